using GlmDerive.Reports.Documents;
using GlmDerive.Summaries;
using static GlmDerive.Foundation.Figures;
using static GlmDerive.Reports.Documents.Numerals;

namespace GlmDerive.Reports.Sections;

/// <summary>The coefficients as a table and a forest plot.</summary>
internal static class CoefficientSection
{
    /// <summary>A table that is longer than a printed page moves to the end.</summary>
    private const int MaxRowsInPlace = 50;

    /// <summary>Of a table that has moved, so many rows stay to show what it is like.</summary>
    private const int PreviewRows = 20;

    public static IEnumerable<Block> Of(FitAnalysis analysis)
    {
        Row[] rows = Rows(analysis);
        if (rows.Length == 0)
        {
            return [];
        }

        bool isLong = rows.Length > MaxRowsInPlace;
        Prose? preview = isLong
            ? Prose.Of(
                $"These are the first {Count(PreviewRows)} of {Count(rows.Length)}; a later section has the full table."
            )
            : null;
        return
        [
            new Heading(1, "Coefficients"),
            new Paragraph(
                Prose.Join(
                    " ",
                    Method(analysis),
                    Prose.Optional(analysis.RatioNote),
                    Prose.Optional(Caveats.OfIntervals(analysis)),
                    ReferenceLevels.Describe(analysis),
                    preview
                )
            ),
            Table(analysis, isLong ? rows[..PreviewRows] : rows),
            .. ForestPlot.Of(analysis, Array.ConvertAll(rows, row => row.Interval)),
        ];
    }

    /// <summary>A table too long to stand before the plots.</summary>
    public static IEnumerable<Block> Appendix(FitAnalysis analysis)
    {
        Row[] rows = Rows(analysis);
        if (rows.Length > MaxRowsInPlace)
        {
            yield return new Heading(1, "The full table of coefficients");
            yield return new Paragraph(
                Listings.Omission(rows.Length, "coefficients")
                    ?? $"All {Count(rows.Length)}, in the order of the formula."
            );
            yield return Table(analysis, [.. rows.Take(Listings.MaxRows)]);
        }
    }

    private static Row[] Rows(FitAnalysis analysis) =>
        [
            .. analysis.Coefficients.Zip(
                analysis.Intervals ?? analysis.Fitted.WaldIntervals(analysis.Level),
                (coefficient, interval) => new Row(coefficient, interval)
            ),
        ];

    private static Prose Method(FitAnalysis analysis)
    {
        string errors = analysis.StandardErrors ?? "from the expected information";
        string intervals = analysis.HasProfileIntervals ? "come from the profile likelihood" : "are Wald’s";
        string ratio = analysis.Exponentiates ? ", and a ratio is the exponential of an estimate" : "";
        string precision = analysis.Options.Penalty is null
            ? $"Standard errors are {errors}, and the intervals {intervals}."
            : "A penalty leaves them no valid standard errors.";
        return $"Estimates are on the scale of the link{ratio}. {precision}";
    }

    private static Grid Table(FitAnalysis analysis, Row[] rows)
    {
        string interval = $"{Percent(analysis.Level)} interval";
        GridColumn[] scale = analysis.Exponentiates
            ?
            [
                GridColumn.Numbers(
                    "Ratio",
                    rows.Select(row =>
                        Significant(row.Coefficient.Limit is { } limit ? Math.Exp(Limit(limit)) : row.Interval.Ratio)
                    )
                ),
                GridColumn.Numbers(
                    interval,
                    rows.Select(row => Listings.Range(row.Interval.RatioLower, row.Interval.RatioUpper))
                ),
            ]
            : [];
        GridColumn[] bounds = analysis.Exponentiates
            ? []
            :
            [
                GridColumn.Numbers(
                    interval,
                    rows.Select(row => Listings.Range(row.Interval.Lower, row.Interval.Upper))
                ),
            ];
        GridColumn[] columns =
        [
            GridColumn.Names("Coefficient", rows.Select(row => Listings.Name(row.Coefficient.Name))),
            .. scale,
            GridColumn.Numbers("Estimate", rows.Select(row => Estimate(row.Coefficient))),
            .. bounds,
            GridColumn.Numbers("Std. error", rows.Select(row => Significant(row.Coefficient.StandardError))),
            GridColumn.Numbers(analysis.Statistic, rows.Select(row => Significant(row.Coefficient.Statistic, 3))),
            GridColumn.Numbers("p-value", rows.Select(row => Probability(row.Coefficient.PValue))),
        ];
        return new Grid(
            analysis.Options.Penalty is null
                ? columns
                : Array.FindAll(columns, column => column.Cells.Any(cell => cell != None))
        );
    }

    private static string Estimate(Coefficient coefficient) =>
        coefficient switch
        {
            { Limit: CoefficientLimit.Undetermined } => "undetermined",
            { Limit: { } limit } => Significant(Limit(limit)),
            { Estimate: null } => "aliased",
            _ => Significant(coefficient.Estimate),
        };

    private static double Limit(CoefficientLimit limit) =>
        limit switch
        {
            CoefficientLimit.PositiveInfinity => double.PositiveInfinity,
            CoefficientLimit.NegativeInfinity => double.NegativeInfinity,
            _ => double.NaN,
        };

    private sealed record Row(Coefficient Coefficient, IntervalEstimate Interval);
}
