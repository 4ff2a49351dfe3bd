namespace GlmDerive.LinearAlgebra;

/// <summary>factor·(values − centre).</summary>
internal readonly ref struct ScaledColumn(double factor, ReadOnlySpan<double> values, double centre)
{
    public double Factor => factor;

    public ReadOnlySpan<double> Values { get; } = values;

    public double Centre => centre;
}
