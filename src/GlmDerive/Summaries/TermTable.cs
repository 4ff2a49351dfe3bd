using GlmDerive.Foundation;

namespace GlmDerive.Summaries;

/// <summary>The tests of terms as a reader sees them: each beside the figure that its statistic comes from.</summary>
internal sealed class TermTable(GlmFit fit, IReadOnlyList<TermTest> tests)
{
    /// <summary>
    /// Pearson's χ² and the deviance agree to this share where they are the same sum, as in least squares.
    /// </summary>
    private const double SameSum = 1e-9;

    public IReadOnlyList<TermTest> Tests => tests;

    public string StatisticName => fit.DispersionIsEstimated ? "F" : "χ²";

    /// <summary>
    /// The figure of each reduced fit that explains its statistic; null if there is none to show. Deviances at
    /// different shapes cannot be compared, and they leave out a penalty.
    /// </summary>
    public (string Name, double?[] Values)? Measure =>
        fit.Options.Firth ? null
        : EstimatedShape is null ? ("Deviance", [.. tests.Select(test => test.Deviance)])
        : fit.LogLikelihood is { } full ? ("Log-likelihood", [.. tests.Select(test => full - (test.Statistic / 2))])
        : null;

    /// <summary>
    /// How the statistic follows from the <see cref="Measure"/>; null if it is simply the rise in deviance.
    /// </summary>
    public string? Explanation
    {
        get
        {
            if (fit.Options.Firth)
            {
                return "χ² is twice the fall in the penalised log-likelihood.";
            }

            if (EstimatedShape is { } shape)
            {
                string full = fit.LogLikelihood is null ? "" : $" from {Figures.Criterion(fit.LogLikelihood)}";
                return $"χ² is twice the fall in log-likelihood{full}, with {shape} estimated again in each fit.";
            }

            if (!fit.DispersionIsEstimated)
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

    private string? EstimatedShape =>
        fit is { Nuisance: { IsEstimated: true } shape, DispersionIsEstimated: false } ? shape.Name : null;
}
