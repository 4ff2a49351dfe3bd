using System.Globalization;
using GlmDerive.Designs.Factors;
using GlmDerive.Estimation.Likelihoods;
using GlmDerive.Foundation;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Tables;

namespace GlmDerive.Inference;

/// <summary>Says in words what is irregular about a likelihood fit.</summary>
internal static class LikelihoodWarnings
{
    private const int LevelsShown = 12;

    public static List<GlmWarning> Of(LikelihoodProblem problem, FittedModel fit, double? otherMaximum)
    {
        LikelihoodStructure structure = problem.Observations.Structure;
        int[] atEnds =
        [
            .. Enumerable
                .Range(
                    structure is DensityStructure ? 1 : structure.Parts.Length,
                    structure is DensityStructure ? structure.Parts.Length - 1 : 0
                )
                .Where(k => structure.Parts[k].IsConstant && InterceptOf(k).Limit is not null),
        ];
        Coefficient[] infinite =
        [
            .. fit.Coefficients.Where(c => c.Limit is not null).Except(atEnds.Select(InterceptOf)),
        ];
        GlmWarning?[] own =
        [
            EmptyLevels(structure),
            FitWarnings.Aliased(fit),
            .. atEnds.Select(k =>
                AtEnd(structure.Parts[k].Name, PartFigures.ValueOf(structure, k, InterceptOf(k), fit.Linear).Value)
            ),
            infinite.Length > 0 ? Separated(FitWarnings.Infinite(infinite))
            : fit.Optimum.Separation?.Free.Exists(free => fit.At(free.Column) is null) == true
                ? Separated("some absorbed levels or smooths")
            : null,
            otherMaximum is null ? null : SeveralMaxima(-fit.Optimum.At.Objective / 2, otherMaximum.Value),
            FitWarnings.NoCovariance(fit),
            UnstatedOrder(structure),
            WeightsAsPrecisions(structure),
            .. TermWarnings.Of(fit),
        ];
        return [.. problem.Observations.Design.Warnings, .. own.OfType<GlmWarning>()];

        Coefficient InterceptOf(int k) => fit.At(structure.Parts[k].Layout.FirstColumn)!;
    }

    private static GlmWarning? EmptyLevels(LikelihoodStructure structure) =>
        structure.Choice.EmptyLevels is [_, ..] empty
            ? new(
                "boundary",
                "The response has no rows in "
                    + string.Join(
                        ", ",
                        empty.Select(level => CellText.Quote(structure.Encoding.ResponseLevels![level]))
                    )
                    + ". "
                    + "An empty level has the probability 0 and no coefficient, and the figures are "
                    + "those of the other levels."
            )
            : null;

    private static GlmWarning? UnstatedOrder(LikelihoodStructure structure) =>
        structure.Choice.Categories == CategoryModel.Ordinal
        && structure.Encoding.Plan.Response is Factor { OrderedLabels: null, Levels: { Length: > 2 } levels }
        && !Array.TrueForAll(levels, level => double.TryParse(level, CultureInfo.InvariantCulture, out _))
            ? new(
                "level-order",
                $"The response's levels are taken in alphabetical order: {CellText.List(levels, LevelsShown)}. "
                    + "Give their order with factor(y, levels = c(…))."
            )
            : null;

    /// <summary>R's survreg takes weights as counts of cases, whatever the density.</summary>
    private static GlmWarning? WeightsAsPrecisions(LikelihoodStructure structure) =>
        structure
            is DensityStructure { Density.WeightSymbol: not null, Encoding.IsCensored: true, Choice.Weights: not null }
            ? new(
                "precision-weights",
                $"For {structure.Choice.Title} a weight divides the row's dispersion, as in a GLM. It does not "
                    + "count cases, as it does in R's survreg. For case or sampling weights, declare the density "
                    + "as a distribution."
            )
            : null;

    private static GlmWarning AtEnd(string part, double end) =>
        new(
            "boundary",
            double.IsNaN(end)
                ? $"At this fit the likelihood does not depend on '{part}', so it has no estimate."
                : $"'{part}' runs to {FitWarnings.End(end)}, and the fit reported is that limit. Wald tests "
                    + $"of '{part}' do not hold there; the simpler model that it tends to describes these data as well."
        );

    private static GlmWarning Separated(string infinite) =>
        new(
            "separation",
            "The likelihood is greatest only in a limit, so there is no finite estimate of "
                + $"{infinite}. The other estimates and the log-likelihood are those "
                + "of the limit. A level with no events, no zeros or only zeros is the usual cause: "
                + "merge or remove the levels or terms concerned, or give their part a simpler formula."
        );

    private static GlmWarning SeveralMaxima(double best, double other) =>
        new(
            "several-maxima",
            "The likelihood has more than one maximum: other starts led to a log-likelihood of "
                + $"{Figures.Criterion(other)}. The highest found, {Figures.Criterion(best)}, is reported, "
                + "and there may be a higher one. "
                + $"Try other values for {Estimation.Failure.StartOption}, or a simpler model."
        );
}
