using GlmDerive.Foundation;
using GlmDerive.Inference;

namespace GlmDerive.Summaries;

/// <summary>The tests of terms as a reader sees them: each beside the figure that its statistic comes from.</summary>
/// <param name="Tests">The tests.</param>
/// <param name="StatisticName">F or χ².</param>
/// <param name="Measure">
/// The figure of each reduced fit that explains its statistic; null if there is none to show.
/// </param>
/// <param name="Explanation">How the statistic follows from that; null if it is simply the rise in deviance.</param>
internal sealed record TermTable(
    IReadOnlyList<TermTest> Tests,
    string StatisticName,
    (string Name, double?[] Values)? Measure,
    string? Explanation
)
{
    /// <summary>
    /// Pearson's χ² and the deviance agree to this share where they are the same sum, as in least squares.
    /// </summary>
    private const double SameSum = 1e-9;

    /// <summary>Deviances at different shapes cannot be compared, and they leave out a penalty.</summary>
    public static TermTable Of(GlmFit fit)
    {
        IReadOnlyList<TermTest> tests = fit.TestTerms();
        if (fit.Optimum.Variances is not null)
        {
            return OfVariances(tests, fit.Fitted, fit.LogLikelihood);
        }

        if (fit.Options.Firth)
        {
            return new(tests, "χ²", null, "χ² is twice the fall in the penalised log-likelihood.");
        }

        return fit is { Nuisance: { IsEstimated: true } shape, DispersionIsEstimated: false }
            ? OfLikelihoodRatios(tests, fit.LogLikelihood, shape.Name)
            : new(
                tests,
                fit.Fitted.TestDegreesOfFreedom is null ? "χ²" : "F",
                ("Deviance", [.. tests.Select(test => test.Deviance)]),
                AboutDispersion(fit)
            );
    }

    public static TermTable Of(LikelihoodFit fit) =>
        fit.Fitted.Optimum.Variances is null
            ? OfLikelihoodRatios(fit.TestTerms(), fit.LogLikelihood, "every part")
            : OfVariances(fit.TestTerms(), fit.Fitted, fit.LogLikelihood);

    private static TermTable OfVariances(IReadOnlyList<TermTest> tests, FittedModel fit, double? logLikelihood) =>
        fit.HasLikelihoodRatios
            ? OfLikelihoodRatios(tests, logLikelihood, "the variances")
            : new(
                tests,
                fit.TestDegreesOfFreedom is null ? "χ²" : "F",
                null,
                "These are Wald's tests, since REML fits with other terms cannot be compared."
            );

    private static TermTable OfLikelihoodRatios(IReadOnlyList<TermTest> tests, double? full, string refitted) =>
        new(
            tests,
            "χ²",
            full is null ? null : ("Log-likelihood", [.. tests.Select(test => full - (test.Statistic / 2))]),
            "χ² is twice the fall in "
                + $"log-likelihood{(full is null ? "" : $" from {Figures.Criterion(full)}")}, with "
                + $"{refitted} estimated again in each fit."
        );

    private static string? AboutDispersion(GlmFit fit)
    {
        if (fit.Fitted.TestDegreesOfFreedom is null)
        {
            return fit.Dispersion == 1
                ? null
                : $"χ² is the rise in deviance over the dispersion, {Figures.Short(fit.Dispersion)}.";
        }

        bool estimatesAgree = Math.Abs(fit.Pearson - fit.Deviance ?? double.NaN) <= SameSum * fit.Deviance;
        return "F is the rise in deviance per degree of freedom, over Pearson's estimate of the dispersion."
            + (estimatesAgree ? "" : " R's anova does the same; its drop1 divides by deviance/df instead.");
    }
}
