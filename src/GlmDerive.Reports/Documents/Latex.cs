using System.Globalization;
using System.Text;
using GlmDerive.Algebra;
using GlmDerive.Foundation;

namespace GlmDerive.Reports.Documents;

/// <summary>
/// Writes a document as a whole LaTeX file. It is pure ASCII and uses only TeX's own fonts, so the smallest
/// installation compiles it.
/// </summary>
internal static class Latex
{
    private const int LineWidth = 78;
    private const string AccentMarks = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030A\u030B\u030C\u0327";
    private const string AccentCommands = "`'^~=u.\"rHvc";

    private static readonly string[] Sections = ["section", "subsection", "subsubsection"];

    public static string Write(Document document) =>
        $$"""
            \documentclass[11pt]{article}
            \usepackage[margin=25mm]{geometry}
            \usepackage{amsmath}
            \setlength{\jot}{6pt}
            \setlength{\parindent}{0pt}
            \setlength{\parskip}{0.6em}
            \setlength{\emergencystretch}{4em}
            \begin{document}

            {\LARGE\bfseries {{Escape(document.Title)}}\par}

            {{Body(document.Blocks)}}

            \end{document}

            """;

    /// <summary>The rows of an environment that aligns them at their first equals signs.</summary>
    public static string Aligned(MathBlock equations)
    {
        int room =
            LineWidth - equations.Items.Select(equation => Equation.DisplayWidth(equation.Left)).DefaultIfEmpty().Max();
        string Math(Notation notation) => LatexPrinter.Instance.Display(notation).Trim();
        return string.Join(
            " \\\\\n",
            equations.Items.SelectMany(equation =>
                equation
                    .Lines(room, Equation.DisplayWidth)
                    .Select(
                        (line, index) =>
                            $"{(index == 0 ? Math(equation.Left) + " " : "")}&"
                            + $"{(Equation.StartsSide(line) ? "" : @"\quad ")}{Math(new Notation.Row(line))}"
                    )
            )
        );
    }

    /// <summary>A display belongs to the paragraph before it; an empty line would leave a gap.</summary>
    public static string Body(IEnumerable<Block> blocks) =>
        string.Concat(
                blocks.Select(block => Write(block) is { } text ? (block is MathBlock ? "\n" : "\n\n") + text : "")
            )
            .TrimStart();

    private static string? Write(Block block) =>
        block switch
        {
            Heading heading => $@"\{Sections[heading.Level - 1]}*{{{Escape(heading.Text)}}}",
            Paragraph paragraph => Write(paragraph.Text),
            Bullets bullets => Environment(
                "itemize",
                string.Join('\n', bullets.Items.Select(item => $@"\item[$\bullet$] {Write(item)}"))
            ),
            MathBlock equations => Environment("align*", Aligned(equations)),
            Grid grid => Write(grid),
            _ => null,
        };

    /// <summary>
    /// A row starts with braces, since a bracket or a star would be taken as an argument of the line break.
    /// </summary>
    private static string Write(Grid grid)
    {
        string[] lines =
        [
            .. grid.Lines.Select(cells =>
                $@"{{}}{string.Join(" & ", cells.Select(cell => Escape(PlainText.Line(cell))))} \\"
            ),
        ];
        string columns = string.Concat(grid.Columns.Select(column => column.HoldsNumbers ? 'r' : 'l'));
        return string.Join(
            '\n',
            [
                $@"\begin{{tabular}}{{{columns}}}",
                @"\hline",
                lines[0],
                @"\hline",
                .. lines[1..],
                @"\hline",
                @"\end{tabular}",
            ]
        );
    }

    private static string Environment(string name, string body) => $"\\begin{{{name}}}\n{body}\n\\end{{{name}}}";

    private static string Write(Prose prose) =>
        prose.Write(Escape, math => $"${LatexPrinter.Instance.Inline(math).Trim()}$");

    private static string Escape(string text) => string.Concat(text.EnumerateRunes().Select(Escape));

    private static string Escape(Rune rune) =>
        rune.Value switch
        {
            '&' or '#' or '%' or '_' => $@"\{rune}",
            '$' or '^' or '~' or '"' or '`' => string.Create(
                CultureInfo.InvariantCulture,
                $@"\texttt{{\symbol{{{rune.Value}}}}}"
            ),
            '’' => "'",
            '‘' => "{}`",
            '“' => "``",
            '”' => "''",
            '–' => "--",
            '—' => "---",
            '\u00A0' => "~",
            'ß' => @"\ss{}",
            'ø' => @"\o{}",
            'æ' => @"\ae{}",
            _ when rune.IsBmp && LatexPrinter.CommandFor((char)rune.Value) is { } command => $"${command.Trim()}$",
            >= ' ' and <= '~' => rune.ToString(),
            _ when Rune.IsLetter(rune)
                    && rune.ToString().Normalize(NormalizationForm.FormD) is [< '\u0080' and var letter, var mark]
                    && AccentMarks.IndexOf(mark) is >= 0 and var accent => $@"\{AccentCommands[accent]}{{{letter}}}",
            _ => string.Create(CultureInfo.InvariantCulture, $"{{[}}U+{rune.Value:X4}]"),
        };
}
