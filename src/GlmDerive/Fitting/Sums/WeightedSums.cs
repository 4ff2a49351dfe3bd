using GlmDerive.Fitting.Rows;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Sums;

/// <summary>
/// Xᵀs and XᵀWX for whatever a caller puts in each block's <c>Score</c> and <c>Weight</c>, with a few plain totals
/// beside them.
/// </summary>
internal sealed class WeightedSums(Basis basis, int totalCount, WeightedSums.Fill fill) : IRowSums<WeightedSums>
{
    private readonly DesignSums sums = new(basis, withProducts: true);
    private readonly double[] totals = new double[totalCount];

    public delegate void Fill(RowBlock block, double[] totals);

    public static (double[] Score, Triangle Products, double[] Totals) Of(
        Observations observations,
        Basis basis,
        int totalCount,
        Fill fill
    )
    {
        WeightedSums all = observations.Sum(() => new WeightedSums(basis, totalCount, fill));
        (double[] score, Triangle? products) = all.sums.Finish();
        return (score, products!, all.totals);
    }

    public void Add(RowBlock block)
    {
        fill(block, totals);
        sums.Add(block, block.In(basis), block.Terms.Score, block.Terms.Weight);
    }

    public void Merge(WeightedSums later)
    {
        sums.Merge(later.sums);
        Spans.AddScaled(totals, 1, later.totals);
    }
}
