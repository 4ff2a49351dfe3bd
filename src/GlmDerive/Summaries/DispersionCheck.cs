using GlmDerive.Foundation;
using GlmDerive.Inference;
using GlmDerive.ModelValidation;

namespace GlmDerive.Summaries;

/// <summary>What Pearson's χ² says about a fit's dispersion.</summary>
/// <param name="PearsonRatio">χ² over its degrees of freedom.</param>
/// <param name="IsOverdispersed">The dispersion is fixed, and the data plainly vary more than it allows.</param>
/// <param name="Remark">What to make of a large ratio; null if it is not large, or is allowed for.</param>
internal sealed record DispersionCheck(double? PearsonRatio, bool IsOverdispersed = false, string? Remark = null)
{
    /// <summary>At this ratio standard errors are a fifth too small.</summary>
    private const double NotableRatio = 1.5;

    /// <summary>Strict, since the χ² distribution is only rough for small counts.</summary>
    private const double SignificanceLevel = 0.001;

    public static DispersionCheck Of(GlmFit fit)
    {
        long degrees = fit.ResidualDegreesOfFreedom;
        var plain = new DispersionCheck(degrees > 0 ? fit.Pearson / degrees : null);
        bool isEstimated = fit.DispersionIsEstimated;
        double ratio = (isEstimated ? plain.PearsonRatio : plain.PearsonRatio / fit.Dispersion) ?? double.NaN;
        bool isLarge =
            ratio > NotableRatio && Distributions.ChiSquareTail(ratio * degrees, degrees) <= SignificanceLevel;
        if (!isLarge || (isEstimated && fit.Family.HasDensity))
        {
            return plain;
        }

        if (SingleEvents.AreIn(fit.Design, fit.Model.Contents, fit.Options.CancellationToken))
        {
            return plain with { Remark = AboutSingleEvents(fit, ratio) };
        }

        return isEstimated ? plain : plain with { IsOverdispersed = true, Remark = AboutOverdispersion(fit, ratio) };
    }

    private static string AboutSingleEvents(GlmFit fit, double ratio)
    {
        const string Reason = "No row holds more than one event, so Pearson's χ²/df does not measure a dispersion";
        bool widensErrors = fit.DispersionIsEstimated && !fit.Options.IsRobust;
        return widensErrors
            ? $"{Reason}, yet it widens these standard errors by a factor of "
                + $"{Figures.Short(Math.Sqrt(ratio), 2)}. "
                + "Choose a family with a fixed dispersion, or a robust covariance (hc1)."
            : $"{Reason}, and is no reason to widen the standard errors.";
    }

    private static string AboutOverdispersion(GlmFit fit, double ratio)
    {
        string consequence = fit.Options.IsRobust
            ? "The robust standard errors allow for that; profile intervals, deviance tests and AIC are not robust."
            : $"The standard errors are too small by a factor of about {Figures.Short(Math.Sqrt(ratio), 2)}. "
                + "Look for a missing term, choose a family with a free "
                + "dispersion or shape, or use a robust covariance (hc1).";
        return $"The data are overdispersed: they vary {Figures.Short(ratio, 2)} times as much as the "
            + $"{fit.Family.Name} family allows. {consequence}";
    }
}
