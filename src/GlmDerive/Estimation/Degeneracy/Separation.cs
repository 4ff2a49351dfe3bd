using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Degeneracy;

/// <summary>
/// The rows that some direction of the coefficients fits ever better while it fits no row worse. The likelihood then
/// has a supremum and no maximum.
/// </summary>
internal abstract class Separation(SeparatedRows rows, List<NullDirection> free) : Recession(free)
{
    public SeparatedRows Rows => rows;
}
