namespace GlmDerive.Passes;

/// <summary>Which information a pass sums.</summary>
internal enum Curvature
{
    None,
    Expected,
    Observed,
}

/// <summary>What a pass computes besides the objective and its score.</summary>
/// <param name="Curvature">The information.</param>
/// <param name="WithDeviance">The deviance and Pearson's statistic too.</param>
/// <param name="IsRough">The pass only steers, and bounds no rounding error.</param>
internal readonly record struct Evaluation(Curvature Curvature, bool WithDeviance = false, bool IsRough = false)
{
    /// <summary>All that the results of a fit need.</summary>
    public static Evaluation Final => new(Curvature.Expected, WithDeviance: true);
}
