using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Passes;

/// <summary>The fused pass: Xᵀs, XᵀWX if it is asked for, and the totals, while each block is in cache.</summary>
/// <param name="Summands">The s and the W.</param>
/// <param name="Columns">The X.</param>
/// <param name="WithProducts">XᵀWX is wanted.</param>
/// <param name="InSingles">Six digits of it will do.</param>
internal sealed record DesignPass(
    Summands Summands,
    Parametrisation Columns,
    bool WithProducts = true,
    bool InSingles = false
) : RowPass<DesignSums>
{
    public override DesignSums NewSums(Observations observations) =>
        new(Columns, WithProducts, observations.Design.RowCount);

    public override void Add(RowBlock block, DesignSums sums)
    {
        Summands.Fill(block, sums.Totals);
        sums.Add(block, InSingles);
    }
}
