namespace GlmDerive.Optimisation;

/// <summary>The sizes against which a search judges its steps, so that no change of units alters it.</summary>
/// <param name="Rows">The rows that take part.</param>
/// <param name="Dispersion">φ, or a likelihood fit's average weight; null where it is estimated.</param>
/// <param name="MeanScale">
/// μ/(dμ/dη) in a typical row: the change in η that rounding μ is worth, in rounding units.
/// </param>
/// <param name="TailScale">
/// About the change in η over which the rows' weights change by their own size; NaN if there is no such scale.
/// </param>
/// <param name="HasBoundary">η's range has a finite end, near which the weights change without bound.</param>
internal sealed record ProblemScale(long Rows, double? Dispersion, double MeanScale, double TailScale, bool HasBoundary)
{
    /// <summary>
    /// Where there are several predictors, the unit in which each one's η is measured against these scales.
    /// </summary>
    public double[]? Units { get; init; }

    /// <summary>
    /// Where there are several predictors, which are on a scale such as the logarithm or the logit, whose unit is 1.
    /// </summary>
    public bool[]? IsScaleFree { get; init; }

    /// <summary>A change in η that alters a weight by no more than its own size.</summary>
    public double WeightScale => Math.Min(MeanScale, 1);
}
