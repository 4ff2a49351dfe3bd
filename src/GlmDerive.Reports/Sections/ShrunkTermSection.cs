using GlmDerive.Inference;
using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using GlmDerive.Summaries;
using static GlmDerive.Foundation.Figures;
using static GlmDerive.Reports.Documents.Numerals;

namespace GlmDerive.Reports.Sections;

/// <summary>A fit's smooths and random effects, as tables and plots.</summary>
internal static class ShrunkTermSection
{
    /// <summary>With more, the levels' names would not fit on a screen; and more intervals would merge.</summary>
    private const int MaxLevelsNamed = 30,
        MaxLevelsDrawn = 200;

    /// <param name="analysis">The fit.</param>
    /// <param name="covariatesOf">The columns, with the terms of one part of the formula.</param>
    public static IEnumerable<Block> Of(FitAnalysis analysis, Func<int, Covariates> covariatesOf) =>
        analysis.Fitted.Terms is not { Method: not null } terms
            ? []
            :
            [
                new Heading(
                    1,
                    terms.Smooths.Count == 0 ? "Random effects"
                        : terms.RandomEffects.Count == 0 ? "Smooths"
                        : "Smooths and random effects"
                ),
                .. Tables(analysis),
                new Paragraph(
                    $"Each plot shows a term’s share of the linear predictor, with {Percent(analysis.Level)} intervals."
                ),
                new Gallery([
                    .. SmoothPlots.Of(analysis, covariatesOf),
                    .. terms
                        .RandomEffects.Where(effect => effect.StandardDeviation > 0)
                        .Select(effect => Levels(effect, analysis.Level)),
                ]),
            ];

    public static IEnumerable<Block> Tables(FitAnalysis analysis)
    {
        if (analysis.Fitted.Terms?.Smooths is { Count: > 0 } smooths)
        {
            yield return new Grid([
                GridColumn.Names("Smooth", smooths.Select(smooth => smooth.Name)),
                GridColumn.Numbers("edf", smooths.Select(smooth => Decimals(smooth.EffectiveDegreesOfFreedom, 2))),
                GridColumn.Numbers(
                    analysis.Fitted.TestDegreesOfFreedom is null ? "χ²" : "F",
                    smooths.Select(smooth => Significant(smooth.Statistic, 3))
                ),
                GridColumn.Numbers("p-value", smooths.Select(smooth => Probability(smooth.PValue))),
            ]);
        }

        if (analysis.Fitted.Terms?.RandomEffects is { Count: > 0 } effects)
        {
            GridColumn correlations = GridColumn.Numbers(
                "Correlations",
                effects.Select(effect => string.Join(", ", effect.Correlations.Select(value => Decimals(value, 2))))
            );
            yield return new Grid([
                GridColumn.Names("Group", effects.Select(effect => effect.Group)),
                GridColumn.Names("Random effect", effects.Select(effect => effect.Term)),
                GridColumn.Numbers("Levels", effects.Select(effect => Count(effect.LevelCount))),
                GridColumn.Numbers("Std. dev.", effects.Select(effect => Significant(effect.StandardDeviation, 3))),
                .. correlations.Cells.Any(cell => cell != "") ? [correlations] : (GridColumn[])[],
            ]);
        }
    }

    private static Chart Levels(RandomEffect effect, double level)
    {
        LevelEffect[] all = [.. effect.Levels.OrderBy(each => each.Estimate)];
        int count = Math.Min(all.Length, MaxLevelsDrawn);
        (double quantile, bool areNamed) = (Distributions.Quantile(level, null), count <= MaxLevelsNamed);
        int[] ranks = [.. Enumerable.Range(0, count).Select(i => (int)((long)i * (all.Length - 1) / (count - 1)))];
        double Bound(int rank, int side) => all[rank].Estimate + (side * quantile * all[rank].StandardError ?? 0);
        Axis values = Axis.Linear(
            "Effect",
            ranks.SelectMany(rank => (double[])[Bound(rank, -1), Bound(rank, 1)]),
            isNarrow: areNamed
        );
        Plot plot = areNamed
            ? new(values, Axis.Levels([.. all.Select(each => each.Level)]))
            : new(Axis.Linear("Rank", [1, all.Length], whole: true), values);
        Dot At(double rank, double value) => areNamed ? new(value, rank) : new(rank + 1, value);
        plot.Guide(At(-all.Length, 0), At(2 * all.Length, 0));
        foreach (int rank in ranks)
        {
            plot.Allowance(At(rank, Bound(rank, -1)), At(rank, Bound(rank, 1)));
        }

        plot.Points(ranks.Select(rank => At(rank, all[rank].Estimate)), radius: areNamed ? 3.4 : 1.7);
        return new(
            $"{effect.Term} by {effect.Group}",
            plot,
            count < all.Length
                ? Prose.Of($"{Count(count)} of the {Count(all.Length)} levels, evenly spread through their order.")
                : null
        );
    }
}
