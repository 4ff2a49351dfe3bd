using GlmDerive.Algebra;
using GlmDerive.Foundation;

namespace GlmDerive.Reports.Documents;

/// <summary>
/// Writes a document as CommonMark, with the dollar-sign mathematics that GitHub, pandoc and Jupyter read.
/// </summary>
internal static class Markdown
{
    /// <summary>
    /// What may start markup anywhere in a line, links and mentions that GitHub makes unasked included.
    /// </summary>
    private const string Active = @"\`*_[]<>$|~&#@";

    /// <summary>Blocks without a title, to paste into a document.</summary>
    public static string Write(IEnumerable<Block> blocks) =>
        string.Join("\n\n", blocks.Select(Write).OfType<string>()) + "\n";

    public static string Write(Document document) =>
        string.Join("\n\n", document.Blocks.Select(Write).OfType<string>().Prepend($"# {Escape(document.Title)}"))
        + "\n";

    private static string? Write(Block block) =>
        block switch
        {
            Heading heading => $"{new string('#', heading.Level + 1)} {Escape(heading.Text)}",
            Paragraph paragraph => AtLineStart(Write(paragraph.Text)),
            Bullets bullets => string.Join('\n', bullets.Items.Select(item => $"- {AtLineStart(Write(item))}")),
            MathBlock equations => $"$$\n\\begin{{aligned}}\n{Latex.Aligned(equations)}\n\\end{{aligned}}\n$$",
            Grid grid => Write(grid),
            _ => null,
        };

    private static string Write(Grid grid)
    {
        static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |";
        return string.Join(
            '\n',
            grid.Lines.Select(cells => Line(cells.Select(Escape)))
                .Index()
                .Select(line =>
                    line.Index > 0
                        ? line.Item
                        : $"{line.Item}\n{Line(grid.Columns.Select(column => column.HoldsNumbers ? "---:" : "---"))}"
                )
        );
    }

    private static string Write(Prose prose) =>
        prose.Write(Escape, math => $"${LatexPrinter.Instance.Inline(math).Trim()}$");

    private static string Escape(string text) =>
        string.Concat(PlainText.Line(text).Select(letter => Active.Contains(letter) ? $"\\{letter}" : $"{letter}"));

    /// <summary>Escapes what would open a list or a rule.</summary>
    private static string AtLineStart(string line) =>
        (line = line.TrimStart()).AsSpan().IndexOfAnyExceptInRange('0', '9') switch
        {
            0 when line[0] is '-' or '+' or '=' => $"\\{line}",
            > 0 and var end when line[end] is '.' or ')' => line.Insert(end, "\\"),
            _ => line,
        };
}
