using GlmDerive.Foundation;

namespace GlmDerive.Summaries;

/// <summary>How a fit's standard errors were found.</summary>
internal static class FitRemarks
{
    /// <summary>Where the standard errors come from; null for the usual source.</summary>
    public static string? StandardErrors(GlmFit fit) =>
        fit.Options.Cluster is { } cluster
            ? $"robust, by the {Figures.Count(fit.Design.ClusterCount, "cluster")} of {cluster}"
        : fit.Options.IsRobust ? $"robust ({fit.Options.Covariance})"
        : fit.Linear.ShapeRoot is not null ? $"from the observed information, jointly with {fit.Nuisance!.Name}"
        : fit.Options.Covariance == CovarianceKind.Observed ? "from the observed information"
        : null;
}
