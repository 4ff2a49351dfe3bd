using GlmDerive.Fitting.Rows;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Sums;

/// <summary>A few totals over the rows, to which a caller adds each block's share.</summary>
internal sealed class PlainSums(int count, Action<RowBlock, double[]> add) : IRowSums<PlainSums>
{
    private readonly double[] totals = new double[count];

    public static double[] Of(Observations observations, int count, Action<RowBlock, double[]> add) =>
        observations.Sum(() => new PlainSums(count, add)).totals;

    public void Add(RowBlock block) => add(block, totals);

    public void Merge(PlainSums later) => Spans.AddScaled(totals, 1, later.totals);
}
