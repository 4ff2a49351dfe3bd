namespace GlmDerive.Estimation.Degeneracy;

/// <summary>
/// The directions in which coefficients run off, as the likelihood nears a supremum that it never reaches.
/// </summary>
internal abstract class Recession(List<NullDirection> free)
{
    /// <summary>
    /// The directions that the limit cannot see. A coefficient that changes along any is infinite or undetermined.
    /// </summary>
    public List<NullDirection> Free => free;

    /// <summary>
    /// Whether the limit is best depends on the other coefficients, so a fit that holds one must decide it again.
    /// </summary>
    public bool IsConditional { get; init; }

    /// <summary>By column, where each coefficient runs; null for a finite one.</summary>
    public CoefficientLimit?[] Limits(int columnCount)
    {
        int[] infinite = [.. free.SelectMany(each => each.Direction.Indices.ToArray()).Distinct().Order()];
        var limits = new CoefficientLimit?[columnCount];
        foreach ((int column, CoefficientLimit limit) in infinite.Zip(LimitsOf(infinite)))
        {
            limits[column] = limit;
        }

        return limits;
    }

    protected static CoefficientLimit LimitAlong(double heading) =>
        heading == 0 ? CoefficientLimit.Undetermined
        : heading > 0 ? CoefficientLimit.PositiveInfinity
        : CoefficientLimit.NegativeInfinity;

    protected abstract CoefficientLimit[] LimitsOf(int[] columns);
}
