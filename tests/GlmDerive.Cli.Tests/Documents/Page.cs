using System.Globalization;
using System.Xml.Linq;

namespace GlmDerive.Cli.Tests.Documents;

/// <summary>Reads the figures back out of an HTML page, as a reader would.</summary>
internal sealed class Page(string html)
{
    private readonly XElement main = XElement.Parse(
        html[html.IndexOf("<main>", StringComparison.Ordinal)..html.IndexOf("</body>", StringComparison.Ordinal)]
            .Replace("<wbr>", ""),
        LoadOptions.PreserveWhitespace
    );

    public string Html => html;

    public string Text => main.Value;

    public string[] Headings => [.. main.Elements("h2").Select(heading => heading.Value)];

    public string[] PlotTitles => [.. main.Descendants("figure").Select(figure => figure.Element("strong")!.Value)];

    public static double Number(string text) => double.Parse(text.Replace('−', '-'), CultureInfo.InvariantCulture);

    /// <summary>The rows of the last table whose first column has this heading.</summary>
    public string[][] Table(string heading) =>
        [
            .. main.Descendants("table")
                .Last(table => table.Descendants("th").First().Value == heading)
                .Element("tbody")!
                .Elements()
                .Select(row => row.Elements().Select(cell => cell.Value).ToArray()),
        ];

    /// <summary>A plot's points, read off its linear axes by their labels. A level reads as NaN.</summary>
    public (double X, double Y)[] Points(string title) =>
        Read(
            title,
            plot =>
                plot.Descendants("circle").Select(dot => ((double)dot.Attribute("cx")!, (double)dot.Attribute("cy")!))
        );

    /// <summary>The corners of the paths of a class.</summary>
    public (double X, double Y)[] Corners(string title, string style) =>
        Read(title, plot => plot.Elements("path").Where(path => Style(path) == style).SelectMany(Corners));

    private static string Style(XElement element) => ((string?)element.Attribute("class") ?? "").Split(' ')[0];

    private static (double X, double Y)[] Corners(XElement path) =>
        [
            .. path.Attribute("d")!
                .Value.Split(['M', 'L'], StringSplitOptions.RemoveEmptyEntries)
                .Select(pair => pair.Split(' '))
                .Select(pair => (Number(pair[0]), Number(pair[1]))),
        ];

    private (double X, double Y)[] Read(string title, Func<XElement, IEnumerable<(double X, double Y)>> marks)
    {
        XElement plot = main.Descendants("figure")
            .Single(figure => figure.Element("strong")!.Value == title)
            .Element("svg")!;
        var ticks = plot.Elements("path")
            .Where(path => Style(path) == "grid")
            .Select(line =>
                (
                    Ends: Corners(line),
                    Value: double.TryParse(
                        line.ElementsAfterSelf().First().Value.Replace('−', '-'),
                        CultureInfo.InvariantCulture,
                        out double value
                    )
                        ? value
                        : double.NaN
                )
            )
            .ToLookup(
                tick => tick.Ends[0].X == tick.Ends[1].X,
                tick => (At: tick.Ends[0].X == tick.Ends[1].X ? tick.Ends[0].X : tick.Ends[0].Y, tick.Value)
            );
        double Along(bool isX, double at) =>
            (ticks[isX].First(), ticks[isX].Last()) is var (first, last)
                ? double.Lerp(first.Value, last.Value, (at - first.At) / (last.At - first.At))
                : 0;
        return [.. marks(plot.Element("svg")!).Select(mark => (Along(true, mark.X), Along(false, mark.Y)))];
    }
}
