using GlmDerive.Foundation;
using GlmDerive.Inference;
using GlmDerive.Models;

namespace GlmDerive.Comparing;

/// <summary>Decides which tests hold between two GLMs, and makes them.</summary>
internal static class DevianceTests
{
    public static NestedTests? Between(Comparison comparison, Candidate first, Candidate second)
    {
        (Candidate small, Candidate large) =
            first.Contents.Estimable.Length <= second.Contents.Estimable.Length ? (first, second) : (second, first);
        int degrees = large.Contents.Estimable.Length - small.Contents.Estimable.Length;
        bool shareDistribution = ShareDistribution(small.AsGlm, large.AsGlm);
        if (!shareDistribution || degrees == 0)
        {
            return comparison.Untested(
                first,
                second,
                shareDistribution ? "have equally many coefficients" : "differ in family, link or a symbol that was set"
            );
        }

        var pair = new NestedPair(small, large);
        if (
            small.Data is not null && large.Data is not null
                ? !pair.IsNestedInRows(comparison.Cancellation)
                : !pair.IsNestedByName
        )
        {
            return comparison.NotSeenToBeNested(first, second);
        }

        comparison.Note(
            small.AsGlm.Firth || large.AsGlm.Firth,
            "penalised",
            "Firth's estimates do not maximise the likelihood, so only the Wald test is given. For a "
                + $"penalised likelihood ratio, use {Advice.Option("GlmFit.TestTerms", "fit --terms")}."
        );
        comparison.NoteCaveats(small, large);

        // As in R's anova, the largest model gives the dispersion for every pair.
        ModelContents scale = comparison
            .Models.Select(model => model.Contents)
            .OfType<ModelContents>()
            .Where(model => ShareDistribution(model, large.AsGlm))
            .MinBy(model => model.ResidualDegreesOfFreedom)!;
        return Tests(small.AsGlm, large.AsGlm, pair, scale, degrees);
    }

    public static TestStatistic? Ratio(ModelContents small, ModelContents large, ModelContents scale, int degrees) =>
        Statistic(
            EstimatesShape(large)
                ? 2 * (large.LogLikelihood - small.LogLikelihood)
                : (small.Deviance - large.Deviance) / scale.Dispersion,
            degrees,
            scale
        );

    private static bool EstimatesShape(ModelContents model) =>
        model.Symbols.Any(symbol => symbol.Source == SymbolSource.Estimated) && !model.DispersionIsEstimated;

    private static NestedTests Tests(
        ModelContents small,
        ModelContents large,
        NestedPair pair,
        ModelContents scale,
        int degrees
    )
    {
        bool isPenalised = small.Firth || large.Firth,
            isRegular = small.IsRegular && large.IsRegular;

        bool hasScoreTest = !isPenalised && isRegular && !(EstimatesShape(large) && large.Formulas.ShapeIsEntangled);
        return new NestedTests(degrees)
        {
            AreF = scale.TestDegreesOfFreedom is not null,
            LikelihoodRatio = isPenalised ? null : Ratio(small, large, scale, degrees),
            Score = hasScoreTest ? Statistic(pair.Score / scale.Dispersion, degrees, scale) : null,
            Wald = isRegular
                ? Statistic(
                    pair.Wald(),
                    degrees,
                    large.DispersionIsMaximumLikelihood == scale.DispersionIsMaximumLikelihood ? large : scale
                )
                : null,
        };
    }

    /// <summary>The two differ in nothing but their linear predictors.</summary>
    public static bool ShareDistribution(ModelContents first, ModelContents second) =>
        Wording.Agree(first.Family.Declaration, second.Family.Declaration)
        && Wording.Agree(first.Link, second.Link)
        && Settings(first).SetEquals(Settings(second));

    private static HashSet<(string, SymbolSource, double, string?)> Settings(ModelContents model) =>
        [
            .. model.Symbols.Select(
                (symbol, s) =>
                    (
                        model.Family.Symbols[s].Name,
                        symbol.Source,
                        symbol.Source == SymbolSource.Set ? symbol.Value : 0,
                        symbol.Column
                    )
            ),
        ];

    private static TestStatistic? Statistic(double? chiSquare, int degrees, ModelContents scale)
    {
        if (chiSquare is not { } value || !double.IsFinite(value))
        {
            return null;
        }

        value = Math.Max(value, 0);
        return scale.TestDegreesOfFreedom is not null
            ? new TestStatistic(
                value / degrees,
                Distributions.FTail(value / degrees, degrees, scale.ResidualDegreesOfFreedom)
            )
            : new TestStatistic(value, Distributions.ChiSquareTail(value, degrees));
    }
}
