namespace GlmDerive.ModelValidation;

/// <summary>A response beside its prediction.</summary>
/// <param name="Response">y.</param>
/// <param name="Weight">The user's weight, times the trials of <c>cbind</c>.</param>
/// <param name="Count">That, times any trials that a symbol gives.</param>
/// <param name="Offset">The offset.</param>
/// <param name="Expected">E[Y].</param>
/// <param name="Rate">E[Y] without the offset, if exp(offset) multiplies it; otherwise NaN.</param>
/// <param name="Variance">Var[Y] under the model. Where T(y) is not y, the squared error stands in for it.</param>
internal readonly record struct ScoredRow(
    double Response,
    double Weight,
    double Count,
    double Offset,
    double Expected,
    double Rate,
    double Variance
)
{
    public bool HasRate => Rate > 0;

    /// <param name="byRate">The row is ranked by its rate, and exp(offset) is part of its exposure.</param>
    public TieGroup Ranked(bool byRate) =>
        new(
            byRate ? Rate : Expected,
            Rows: 1,
            Exposure: byRate ? Count * Math.Exp(Offset) : Count,
            Actual: Count * Response,
            Expected: Count * Expected,
            Variance: Count * Count * Variance
        );
}
