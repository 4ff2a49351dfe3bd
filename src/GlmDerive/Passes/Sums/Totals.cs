using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Partitions;

namespace GlmDerive.Passes.Sums;

/// <summary>A few plain sums over the rows.</summary>
internal sealed class Totals(int count) : ISums<Totals>
{
    public double[] Values { get; } = new double[count];

    public ref double this[int index] => ref Values[index];

    public void Merge(Totals later) => Spans.AddScaled(Values, 1, later.Values);

    public void Transfer(Archive archive) => archive.Fill(Values.AsSpan());
}
