using GlmDerive.Algebra;
using GlmDerive.Foundation;

namespace GlmDerive.Reports.Documents;

/// <summary>Writes a document as one HTML page that needs no script and no network.</summary>
internal static class Html
{
    /// <summary>Even if an escape were missed, the page could run nothing and fetch nothing.</summary>
    private const string Policy = "default-src 'none'; style-src 'unsafe-inline'";

    /// <summary>A longer table may break across printed pages, rather than leave one half empty.</summary>
    private const int MaxRowsKeptTogether = 15;

    /// <summary>In characters of displayed mathematics.</summary>
    private const int PhoneWidth = 26;

    /// <summary>In characters of displayed mathematics.</summary>
    private const int PageWidth = 64;

    public static string Write(Document document) =>
        $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{Policy}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{Escape(document.Title)}</title>
            <style>
            {StyleSheet("page.css")}{StyleSheet("plot.css")}</style>
            </head>
            <body>
            <main>
            <h1>{Escape(document.Title)}</h1>
            {string.Join('\n', document.Blocks.Select(Write))}
            </main>
            </body>
            </html>

            """;

    /// <summary>Makes text safe between tags and inside an attribute's double quotes.</summary>
    public static string Escape(string text) =>
        PlainText
            .Lines(text)
            .Replace("&", "&amp;", StringComparison.Ordinal)
            .Replace("<", "&lt;", StringComparison.Ordinal)
            .Replace(">", "&gt;", StringComparison.Ordinal)
            .Replace("\"", "&quot;", StringComparison.Ordinal);

    public static string StyleSheet(string name)
    {
        using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    private static string Write(Block block) =>
        block switch
        {
            Heading heading => $"<h{heading.Level + 1}>{Escape(heading.Text)}</h{heading.Level + 1}>",
            Paragraph paragraph => $"<p>{Write(paragraph.Text)}</p>",
            Bullets bullets => $"<ul>{string.Concat(bullets.Items.Select(item => $"\n<li>{Write(item)}</li>"))}\n</ul>",
            Listing listing => $"<pre>{Escape(listing.Text)}</pre>",
            MathBlock equations => $"""<div class="equations">{string.Concat(equations.Items.Select(Write))}</div>""",
            Grid grid => Write(grid),
            Notice notice => $"""<p class="notice"><strong>{Escape(notice.Label)}</strong> {Escape(notice.Text)}</p>""",
            Facts facts => "<dl>"
                + string.Concat(
                    facts.Items.Select(fact =>
                        $"\n<div><dt>{Escape(fact.Label)}</dt><dd>{Escape(fact.Value)}</dd></div>"
                    )
                )
                + "\n"
                + $"</dl>",
            Gallery gallery => $"""<div class="gallery">{string.Concat(gallery.Charts.Select(Write))}</div>""",
            _ => throw new ArgumentOutOfRangeException(nameof(block)),
        };

    private static string Write(Chart chart) =>
        $"\n<figure><strong>{Escape(chart.Title)}</strong>\n{chart.Plot.ToSvg(chart.Title)}\n"
        + $"<figcaption>{(chart.Caption is null ? "" : Write(chart.Caption))}</figcaption></figure>";

    private static string Write(Grid grid)
    {
        string Row(string tag, Func<GridColumn, string> cell) =>
            "\n<tr>"
            + string.Concat(
                grid.Columns.Select(column =>
                    $"<{tag}{(column.HoldsNumbers ? " class=\"n\"" : "")}>"
                    + $"{BreakableAtColons(Escape(cell(column)))}</{tag}>"
                )
            )
            + "</tr>";

        IEnumerable<string> rows = Enumerable
            .Range(0, grid.Columns[0].Cells.Count)
            .Select(row => Row("td", column => column.Cells[row]));
        return $"""<div class="table{(grid.Columns[0].Cells.Count <= MaxRowsKeptTogether ? " short" : "")}"><table>"""
            + $"<thead>{Row("th", column => column.Heading)}</thead><tbody>{string.Concat(rows)}</tbody></table></div>";
    }

    /// <summary>
    /// Browsers do not break a formula, so each piece is one of its own, and the style sheet wraps them. A phone gets
    /// smaller pieces.
    /// </summary>
    private static string Write(Equation equation)
    {
        static string Display(Notation piece) =>
            $"""<math displaystyle="true">{MathMLPrinter.Instance.Display(piece)}</math>""";

        static string Cut(Notation side, int room) =>
            string.Concat(Equation.Pieces(side, room, Equation.DisplayWidth).Select(Display));

        IEnumerable<string> sides = equation
            .Sides.Select(side => (Wide: Cut(side, PageWidth), Narrow: Cut(side, PhoneWidth)))
            .Select(side =>
                side.Wide == side.Narrow
                    ? $"<span>{side.Wide}</span>"
                    : $"""<span class="wide">{side.Wide}</span><span class="narrow">{side.Narrow}</span>"""
            );
        return $"\n{Display(equation.Left)}<div>{string.Concat(sides)}</div>";
    }

    private static string Write(Prose prose) =>
        prose.Write(
            Escape,
            math => $"<math>{MathMLPrinter.Instance.Inline(math)}</math>",
            code => $"<code>{Escape(code)}</code>"
        );

    /// <summary>An interaction's name may break between its parts.</summary>
    private static string BreakableAtColons(string html) =>
        html.Replace(":", ":<wbr>", StringComparison.Ordinal).Replace("<wbr> ", " ", StringComparison.Ordinal);
}
