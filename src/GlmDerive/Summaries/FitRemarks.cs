using GlmDerive.Foundation;
using GlmDerive.Inference;

namespace GlmDerive.Summaries;

/// <summary>What a fit's figures mean, in words.</summary>
internal static class FitRemarks
{
    /// <summary>At this ratio standard errors are a fifth too small.</summary>
    private const double PlainRatio = 1.5;

    private const double PlainPValue = 0.001;

    /// <summary>Pearson's χ² over its degrees of freedom.</summary>
    public static double? PearsonRatio(GlmFit fit) =>
        fit.ResidualDegreesOfFreedom > 0 ? fit.Pearson / fit.ResidualDegreesOfFreedom : null;

    /// <summary>Null unless the dispersion is fixed and the data plainly vary more than it allows.</summary>
    public static string? Overdispersion(GlmFit fit)
    {
        if (
            fit.DispersionIsEstimated
            || PearsonRatio(fit) / fit.Dispersion is not (> PlainRatio and var ratio)
            || Distributions.ChiSquareTail(ratio * fit.ResidualDegreesOfFreedom, fit.ResidualDegreesOfFreedom)
                > PlainPValue
            || HasSingleOutcomes(fit)
        )
        {
            return null;
        }

        return $"The data are overdispersed: they vary {Figures.Short(ratio, 2)} times as much as the "
            + $"{fit.Family.Name} family allows. "
            + (
                IsRobust(fit.Options)
                    ? "The robust standard errors allow for that; profile intervals, tests of terms and AIC do not."
                    : $"The standard errors are too small by a factor of about {Figures.Short(Math.Sqrt(ratio), 2)}. "
                        + "Look for a missing term, choose a family with a free dispersion or shape, or use "
                        + "a robust covariance (hc1)."
            );
    }

    /// <summary>
    /// A warning if exp(β) is no ratio of means, odds or hazards under the fit's link. A user's own link is left to the
    /// user.
    /// </summary>
    public static GlmWarning? NotRatios(GlmFit fit)
    {
        if (!fit.Problem.Observations.Model.StatisticIsResponse && fit.Link is { Name: "log" })
        {
            return new GlmWarning(
                "not-ratios",
                $"These are ratios of the mean of the {fit.Family.Name} family's statistic T(y), and not of "
                    + $"y itself. For ratios of its parameter use --link \"log({fit.Family.ParameterName})\"."
            );
        }

        bool isOnLogScale =
            !fit.Problem.Observations.Model.StatisticIsResponse
            || fit.Design.ResponseName!.StartsWith("log", StringComparison.OrdinalIgnoreCase);
        return
            fit.Link.Plain.Name is "inverse" or "inverse-squared" or "sqrt" or "probit" or "cauchit"
            || (fit.Link.Plain.Name == "identity" && !isOnLogScale)
            ? new GlmWarning(
                "not-ratios",
                $"Under the {fit.Link.Name} link, exp(estimate) is not a ratio of means or of odds. "
                    + "For relativities use --link log, and for odds ratios --link logit."
            )
            : null;
    }

    public static bool IsRobust(FitOptions options) =>
        options.Cluster is not null || options.Covariance >= CovarianceKind.HC0;

    /// <summary>Where the standard errors come from; null for the usual source.</summary>
    public static string? StandardErrors(GlmFit fit) =>
        fit.Options.Cluster is { } cluster
            ? $"robust, by the {Figures.Count(fit.Design.ClusterCount, "cluster")} of {cluster}"
        : IsRobust(fit.Options) ? $"robust ({fit.Options.Covariance})"
        : fit.Linear.ShapeRoot is not null ? $"from the observed information, jointly with {fit.Nuisance!.Name}"
        : fit.Options.Covariance == CovarianceKind.Observed ? "from the observed information"
        : null;

    /// <summary>
    /// A response that is only ever 0 or 1 has the variance that its mean implies, whatever Pearson's χ² says.
    /// </summary>
    private static bool HasSingleOutcomes(GlmFit fit) =>
        !fit.Design.HasFailures
        && fit.Problem.Observations.Model.Support(fit.Problem.Observations.Symbols) is { Lower: 0, Upper: 1 }
        && !fit
            .Design.Rows.Blocks(fit.Options.CancellationToken)
            .Any(block => block.Response.Span.ContainsAnyExcept(0, 1));
}
