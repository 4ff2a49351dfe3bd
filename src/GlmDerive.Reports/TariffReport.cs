using GlmDerive.Foundation;
using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using GlmDerive.Reports.Sections;
using GlmDerive.Tariffs;
using static GlmDerive.Foundation.Figures;
using static GlmDerive.Reports.Documents.Numerals;

namespace GlmDerive.Reports;

/// <summary>
/// A tariff as one page: its table, each factor's actual and expected rates over its exposure, and its lift.
/// </summary>
public sealed class TariffReport
{
    /// <summary>With more, a plot is taller than a screen.</summary>
    private const int MaxLevels = 30;

    /// <summary>
    /// The share of a plot that the longest bar of exposure takes, and of a level's row that a bar takes.
    /// </summary>
    private const double BarReach = 0.35,
        BarWidth = 0.7;

    private static readonly string[] Legend = ["Expected", "Actual"];

    private readonly Tariff tariff;

    private TariffReport(Tariff tariff) => this.tariff = tariff;

    /// <summary>Makes the report.</summary>
    public static TariffReport Of(Tariff tariff) => new(tariff ?? throw new ArgumentNullException(nameof(tariff)));

    /// <summary>The page, which has no script and fetches nothing.</summary>
    public string ToHtml() =>
        Html.Write(
            new Document(
                "Tariff",
                [
                    .. tariff.Warnings.Select(warning => new Notice($"Warning ({warning.Code}).", warning.Message)),
                    new Facts([
                        ("Base rate", Significant(tariff.BaseRate, 6)),
                        ("Rows", Count(tariff.Validation.Observations)),
                        ("Actual/expected", Decimals(tariff.Validation.Actual / tariff.Validation.Expected, 4)),
                        ("Gini", Decimals(tariff.Validation.Gini, 4)),
                    ]),
                    new Heading(1, "Actual and expected"),
                    new Paragraph(
                        $"The lines are amounts for a unit of exposure. The grey bars show how the exposure "
                            + $"is shared; they have no scale."
                    ),
                    new Gallery([
                        .. tariff.Rows.GroupBy(row => row.Term).Where(term => term.Count() > 1).Select(OfTerm),
                        Lift(),
                    ]),
                    new Heading(1, "Relativities"),
                    .. Table([.. tariff.Rows.Take(Listings.MaxRows)]),
                ]
            )
        );

    /// <summary>The base rate and the table of relativities.</summary>
    public string ToMarkdown() => Markdown.Write(Table(tariff.Rows));

    /// <summary>Writes the page whole or not at all.</summary>
    /// <exception cref="GlmInputException">The file cannot be written.</exception>
    public void Save(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        AtomicFile.WriteText(path, writer => writer.Write(ToHtml()), default);
    }

    private static Chart OfTerm(IGrouping<string, TariffRow> term)
    {
        TariffRow[] shown = [.. term.Intersect(term.OrderByDescending(row => row.Exposure).Take(MaxLevels))];
        Axis rates = Axis.Linear(
            "For a unit of exposure",
            shown.SelectMany(row => (double[])[row.Actual / row.Exposure, row.Expected / row.Exposure]).Append(0),
            isNarrow: true
        );
        var plot = new Plot(rates, Axis.Levels([.. shown.Select(row => row.Level)]), Legend);
        double unit = BarReach * (rates.End - rates.Start) / shown.Max(row => row.Exposure);
        foreach ((int i, TariffRow row) in shown.Index())
        {
            plot.Box(
                new Dot(rates.Start, i - (BarWidth / 2)),
                new Dot(rates.Start + (unit * row.Exposure), i + (BarWidth / 2))
            );
        }

        Draw(
            plot,
            [.. shown.Select((row, i) => new Dot(row.Expected / row.Exposure, i))],
            [.. shown.Select((row, i) => new Dot(row.Actual / row.Exposure, i))]
        );
        return new(
            term.Key,
            plot,
            shown.Length < term.Count()
                ? Prose.Of($"The {Count(shown.Length)} levels of most exposure, of {Count(term.Count())}.")
                : null
        );
    }

    private static void Draw(Plot plot, params Dot[][] lines)
    {
        foreach ((int series, Dot[] line) in lines.Index())
        {
            plot.Line(line, series);
            plot.Points(line, series);
        }
    }

    private Chart Lift()
    {
        IReadOnlyList<ValidationGroup> deciles = tariff.Validation.Deciles;
        Dot[] expected = [.. deciles.Select(group => new Dot(group.Decile, group.Expected / group.Exposure))],
            actual = [.. deciles.Select(group => new Dot(group.Decile, group.Actual / group.Exposure))];
        var plot = new Plot(
            Axis.Linear("Tenth of the exposure, by rate", [1, 10], whole: true),
            Axis.Linear("For a unit of exposure", expected.Concat(actual).Select(dot => dot.Y).Append(0)),
            Legend
        );
        Draw(plot, expected, actual);
        return new(
            "Lift",
            plot,
            $"The steeper the lines, the better the rates tell risks apart; the closer, the better they are calibrated."
        );
    }

    private Block[] Table(IReadOnlyList<TariffRow> rows) =>
        [
            new Paragraph(
                Prose.Join(
                    " ",
                    Prose.Of(
                        $"The base rate is {Significant(tariff.BaseRate, 6)}. The intervals are Wald’s, at "
                            + $"{Percent(tariff.Level)}."
                    ),
                    Prose.Optional(rows.Any(row => row.IsPerUnit) ? TariffText.PerUnitNote : null),
                    rows.Count < tariff.Rows.Count
                        ? Prose.Of($"The first {Count(rows.Count)} of {Count(tariff.Rows.Count)} rows are listed.")
                        : null
                )
            ),
            new Grid([
                .. TariffText
                    .Columns(rows)
                    .Select((column, place) => new GridColumn(column.Heading, column.Cells, HoldsNumbers: place > 1)),
            ]),
        ];
}
