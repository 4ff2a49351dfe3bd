using GlmDerive.Foundation;
using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using GlmDerive.Summaries;
using static GlmDerive.Foundation.Figures;
using static GlmDerive.Reports.Documents.Numerals;

namespace GlmDerive.Reports.Sections;

/// <summary>The coefficients as a table and a forest plot, the tests of terms, and the user's own estimates.</summary>
internal static class CoefficientSection
{
    private const int MostListed = 1000;
    private const int MostInPlace = 50;
    private const int FirstFew = 20;
    private const int MostPlotted = 50;
    private const int MostInOnePanel = 15;
    private const int LongestName = 120;

    public static IEnumerable<Block> Of(FitAnalysis analysis)
    {
        GlmFit fit = analysis.Fit;
        if (fit.Coefficients.Count == 0)
        {
            yield break;
        }

        Row[] rows = Rows(analysis);
        Prose? more =
            rows.Length > MostInPlace
                ? Prose.Of(
                    $"These are the first {Count(FirstFew)} of {Count(rows.Length)}; "
                        + $"a later section has the full table."
                )
                : null;
        yield return new Heading(1, "Coefficients");
        yield return new Paragraph(Prose.Join(" ", Method(analysis), References(fit), more));
        yield return Table(analysis, more is null ? rows : rows[..FirstFew]);
        if (
            Forest(
                analysis,
                [.. rows.Skip(fit.Design.Layout.HasIntercept ? 1 : 0).Where(row => row.Interval.Estimate is not null)]
            ) is
            { Charts.Count: > 0 } forest
        )
        {
            yield return forest;
        }

        if (analysis.Terms is { Count: > 0 } terms)
        {
            yield return new Heading(2, "Tests of terms");
            yield return new Paragraph(
                Prose.Join(
                    " ",
                    Prose.Of(
                        $"Each term that no interaction contains is dropped in turn. "
                            + $"A small p-value says that the fit is worse without it."
                    ),
                    Omission(terms.Count, "terms")
                )
            );
            yield return Table(fit, [.. terms.Take(MostListed)]);
        }

        if (analysis.Estimates is { Count: > 0 } estimates)
        {
            yield return new Heading(2, "Further estimates");
            yield return new Paragraph(
                $"Functions of the coefficients, with standard errors by the delta method and Wald intervals."
            );
            yield return new Grid([
                GridColumn.Names("Expression", estimates.Select(estimate => estimate.Name)),
                GridColumn.Numbers("Estimate", estimates.Select(estimate => Significant(estimate.Estimate))),
                GridColumn.Numbers("Std. error", estimates.Select(estimate => Significant(estimate.StandardError))),
                GridColumn.Numbers(
                    $"{Percent(analysis.Level)} interval",
                    estimates.Select(estimate => Range(estimate.Lower, estimate.Upper))
                ),
            ]);
        }
    }

    /// <summary>A table too long to stand before the plots.</summary>
    public static IEnumerable<Block> Appendix(FitAnalysis analysis)
    {
        Row[] rows = Rows(analysis);
        if (rows.Length > MostInPlace)
        {
            yield return new Heading(1, "The full table of coefficients");
            yield return new Paragraph(
                Omission(rows.Length, "coefficients") ?? $"All {Count(rows.Length)}, in the order of the formula."
            );
            yield return Table(analysis, [.. rows.Take(MostListed)]);
        }
    }

    private static Row[] Rows(FitAnalysis analysis) =>
        [
            .. analysis.Fit.Coefficients.Zip(
                analysis.Intervals ?? analysis.Fit.Intervals(IntervalMethod.Wald, analysis.Level),
                (coefficient, interval) => new Row(coefficient, interval)
            ),
        ];

    private static Prose? Omission(int count, string what) =>
        count > MostListed
            ? Prose.Of(
                $"The first {Count(MostListed)} of {Count(count)} {what} are listed; the fit’s JSON has them all."
            )
            : null;

    private static Prose Method(FitAnalysis analysis)
    {
        GlmFit fit = analysis.Fit;
        Prose errors =
            fit.Options.Cluster is { } cluster
                ? Prose.Of(
                    $"allow for dependence within the {Count(fit.Design.ClusterCount)} clusters of {new Code(cluster)}"
                )
            : fit.Options.Covariance is not (CovarianceKind.Expected or CovarianceKind.Observed)
                ? Prose.Of($"are sandwich estimates ({fit.Options.Covariance.ToString()})")
            : fit.Linear.ShapeRoot is not null
                ? Prose.Of(
                    $"come from the joint observed information of the coefficients and {new Code(fit.Nuisance!.Name)}"
                )
            : Prose.Of(
                $"come from the "
                    + $"{(fit.Options.Covariance == CovarianceKind.Observed ? "observed" : "expected")} information"
            );
        string intervals = analysis is { Intervals: not null, Method: IntervalMethod.Profile }
            ? "come from the profile likelihood"
            : "are Wald’s";
        string ratio = analysis.Exponentiates ? ", and a ratio is the exponential of an estimate" : "";
        return $"Estimates are on the scale of the link{ratio}. "
            + $"Standard errors {errors}, and the intervals {intervals}.";
    }

    private static Prose? References(GlmFit fit)
    {
        string[] names = fit.Design.Layout.ColumnNames;
        HashSet<string> parts = [.. names.SelectMany(name => name.Split(':').Append(name))];
        Prose[] references =
        [
            .. fit
                .Design.Encoding.Plan.Factors.Where(factor =>
                    factor.Levels is [var first, var second, ..]
                    && !parts.Contains(factor.Label + first)
                    && parts.Contains(factor.Label + second)
                )
                .Select(factor => Prose.Of($"{new Code(factor.Levels[0])} for {new Code(factor.Label)}")),
        ];
        return references.Length == 0
            ? null
            : Prose.Of($"A factor’s levels are compared with its reference level: {Prose.List(references, most: 12)}.");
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
                    rows.Select(row => Range(row.Interval.RatioLower, row.Interval.RatioUpper))
                ),
            ]
            : [];
        GridColumn[] bounds = analysis.Exponentiates
            ? []
            : [GridColumn.Numbers(interval, rows.Select(row => Range(row.Interval.Lower, row.Interval.Upper)))];
        return new Grid([
            GridColumn.Names("Coefficient", rows.Select(row => PlainText.Shorten(row.Coefficient.Name, LongestName))),
            .. scale,
            GridColumn.Numbers("Estimate", rows.Select(row => Estimate(row.Coefficient))),
            .. bounds,
            GridColumn.Numbers("Std. error", rows.Select(row => Significant(row.Coefficient.StandardError))),
            GridColumn.Numbers(
                analysis.Fit.DispersionIsEstimated ? "t" : "z",
                rows.Select(row => Significant(row.Coefficient.Statistic, 3))
            ),
            GridColumn.Numbers("p-value", rows.Select(row => Probability(row.Coefficient.PValue))),
        ]);
    }

    private static Grid Table(GlmFit fit, TermTest[] terms) =>
        new([
            GridColumn.Names("Term", terms.Select(term => PlainText.Shorten(term.Name, LongestName))),
            GridColumn.Numbers("df", terms.Select(term => Count(term.DegreesOfFreedom))),
            GridColumn.Numbers("Deviance without it", terms.Select(term => Significant(term.Deviance, 5))),
            GridColumn.Numbers(
                fit.DispersionIsEstimated ? "F" : "χ²",
                terms.Select(term => Significant(term.Statistic))
            ),
            GridColumn.Numbers("p-value", terms.Select(term => Probability(term.PValue))),
        ]);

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

    private static string Range(double? lower, double? upper) =>
        (lower, upper) switch
        {
            (null, null) => None,
            (null, _) => $"up to {Significant(upper)}",
            (_, null) => $"{Significant(lower)} and above",
            _ => $"{Significant(lower)} to {Significant(upper)}",
        };

    /// <summary>One panel, or two on the same scale.</summary>
    private static Gallery Forest(FitAnalysis analysis, Row[] finite)
    {
        HashSet<Row> clearest =
        [
            .. finite.OrderByDescending(row => Math.Abs(row.Coefficient.Statistic ?? 0)).Take(MostPlotted),
        ];
        IntervalEstimate[] shown = [.. finite.Where(clearest.Contains).Select(row => row.Interval)];
        double Scaled(double value) => analysis.Exponentiates ? Math.Exp(value) : value;
        double[] values =
        [
            .. shown
                .SelectMany(row => (double?[])[row.Estimate, row.Lower, row.Upper])
                .OfType<double>()
                .Append(0)
                .Select(Scaled),
        ];
        Axis axis = analysis.Exponentiates
            ? Axis.Logarithmic("Ratio", values, isNarrow: true)
            : Axis.Linear("Estimate", values, isNarrow: true);

        Plot Panel(IntervalEstimate[] rows)
        {
            var plot = new Plot(axis, Axis.Levels([.. rows.Select(row => row.Name)]));
            plot.Guide(new Dot(Scaled(0), -1), new Dot(Scaled(0), rows.Length));
            foreach (
                (int i, IntervalEstimate row) in rows.Index()
                    .Where(row => (row.Item.Lower ?? row.Item.Upper) is not null)
            )
            {
                plot.Bar(
                    new Dot(Scaled(row.Lower ?? double.NegativeInfinity), i),
                    new Dot(Scaled(row.Upper ?? double.PositiveInfinity), i)
                );
            }

            plot.Points(rows.Select((row, i) => new Dot(Scaled(row.Estimate!.Value), i)));
            return plot;
        }

        string choice =
            finite.Length > shown.Length
                ? $" These are the {Count(shown.Length)} of {Count(finite.Length)} that lie the most "
                    + $"standard errors from no effect."
                : "";
        Prose caption =
            $"Each {(analysis.Exponentiates ? "ratio" : "estimate")} with its {Percent(analysis.Level)} "
            + $"interval. One that crosses the dashed line is compatible with no effect. "
            + $"A numeric term’s size depends on its unit.{choice}";
        int half = (shown.Length + 1) / 2;
        return new Gallery(
            shown.Length == 0 ? []
            : shown.Length <= MostInOnePanel ? [new Chart("Forest plot", Panel(shown), caption)]
            :
            [
                new Chart("Forest plot", Panel(shown[..half]), caption),
                new Chart("Forest plot, continued", Panel(shown[half..]), null),
            ]
        );
    }

    private sealed record Row(Coefficient Coefficient, IntervalEstimate Interval);
}
