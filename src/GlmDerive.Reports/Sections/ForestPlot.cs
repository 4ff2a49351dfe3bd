using GlmDerive.Designs;
using GlmDerive.Designs.Planning;
using GlmDerive.Designs.Variables;
using GlmDerive.Formulas;
using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using GlmDerive.Summaries;
using static GlmDerive.Foundation.Figures;

namespace GlmDerive.Reports.Sections;

/// <summary>The coefficients that mean something on their own, each with its interval.</summary>
internal static class ForestPlot
{
    /// <summary>Two panels that fill a printed page.</summary>
    private const int MaxPlotted = 50;

    /// <summary>A taller panel leaves half the page's width empty.</summary>
    private const int MaxInOnePanel = 15;

    /// <summary>A longer list would swamp the caption.</summary>
    private const int MaxTermsNamed = 5;

    /// <summary>One panel, two on the same scale, or none.</summary>
    public static IEnumerable<Block> Of(FitAnalysis analysis, IReadOnlyList<IntervalEstimate> intervals)
    {
        ILookup<bool, DesignTerm> byBasis = analysis
            .Predictors.SelectMany(
                predictor => predictor.Design.Terms.Index(),
                (predictor, term) => (predictor, term.Index, term.Item)
            )
            .Where(term => term.Item.Role == TermRole.Fixed)
            .ToLookup(
                term => HasBasis(analysis.Design.Parts[term.predictor.Part].Plan, term.Index),
                term => term.Item with { FirstColumn = term.predictor.FirstColumn + term.Item.FirstColumn }
            );
        int[] finite =
        [
            .. byBasis[false]
                .SelectMany(term => Enumerable.Range(term.FirstColumn, term.ColumnCount))
                .Select(column => Array.BinarySearch(analysis.Fitted.Reported, column))
                .Where(place => intervals[place].Estimate is not null),
        ];
        IntervalEstimate[] shown =
        [
            .. finite
                .OrderByDescending(column => Math.Abs(analysis.Coefficients[column].Statistic ?? 0))
                .Take(MaxPlotted)
                .Order()
                .Select(column => intervals[column]),
        ];
        if (shown.Length == 0 || analysis.Options.Penalty is not null)
        {
            return [];
        }

        Func<double, double> scaled = analysis.Exponentiates ? Math.Exp : value => value;
        double[] values =
        [
            .. shown
                .SelectMany(row => (double?[])[row.Estimate, row.Lower, row.Upper])
                .OfType<double>()
                .Append(0)
                .Select(scaled),
        ];
        Axis axis = analysis.Exponentiates
            ? Axis.Logarithmic("Ratio", values, isNarrow: true)
            : Axis.Linear("Estimate", values, isNarrow: true);
        int split = shown.Length <= MaxInOnePanel ? shown.Length : (shown.Length + 1) / 2;
        var first = new Chart(
            "Forest plot",
            Panel(shown[..split], axis, scaled),
            Caption(analysis, shown.Length, finite.Length, [.. byBasis[true].DistinctBy(term => term.Name)])
        );
        return
        [
            new Gallery(
                split == shown.Length
                    ? [first]
                    : [first, new Chart("Forest plot, continued", Panel(shown[split..], axis, scaled), null)]
            ),
        ];
    }

    /// <summary>
    /// The coefficients of a spline or a polynomial depend on its basis, and are often so large that they would flatten
    /// all the others.
    /// </summary>
    private static bool HasBasis(PartPlan plan, int term) =>
        plan.Formula.Terms[term].Any(variable => plan.Variables[variable] is NumericVariable { Basis: not null });

    private static Plot Panel(IntervalEstimate[] rows, Axis axis, Func<double, double> scaled)
    {
        var plot = new Plot(axis, Axis.Levels([.. rows.Select(row => row.Name)]));
        plot.Guide(new Dot(scaled(0), -1), new Dot(scaled(0), rows.Length));
        foreach ((int i, IntervalEstimate row) in rows.Index())
        {
            if (row.Lower is not null || row.Upper is not null)
            {
                plot.Bar(
                    new Dot(scaled(row.Lower ?? double.NegativeInfinity), i),
                    new Dot(scaled(row.Upper ?? double.PositiveInfinity), i)
                );
            }
        }

        plot.Points(rows.Select((row, i) => new Dot(scaled(row.Estimate!.Value), i)));
        return plot;
    }

    private static Prose Caption(FitAnalysis analysis, int shown, int finite, DesignTerm[] curves) =>
        Prose.Join(
            " ",
            Prose.Of(
                $"Each {(analysis.Exponentiates ? "ratio" : "estimate")} with its {Percent(analysis.Level)} "
                    + $"interval. One that crosses the dashed line is compatible with no effect. "
                    + $"A numeric term’s size depends on its unit."
            ),
            finite > shown
                ? Prose.Of(
                    $"These are the {Count(shown)} of {Count(finite)} that lie the most standard errors from no effect."
                )
                : null,
            curves.Length > 0
                ? Prose.Of(
                    $"The coefficients of "
                        + $"{Prose.List(curves.Select(term => Prose.Of($"{new Code(term.Name)}")), MaxTermsNamed)} "
                        + $"are left out, since they mean nothing one by one: see the curves under Effects."
                )
                : null
        );
}
