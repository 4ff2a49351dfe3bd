namespace GlmDerive.LinearAlgebra;

/// <summary>Arithmetic on vectors of coefficients, which leaves its arguments as they are.</summary>
internal static class Vectors
{
    /// <summary>x + factor·y.</summary>
    public static double[] Sum(ReadOnlySpan<double> x, double factor, ReadOnlySpan<double> y)
    {
        double[] sum = [.. x];
        Spans.AddScaled(sum, factor, y);
        return sum;
    }

    public static double[] Difference(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => Sum(x, -1, y);

    public static double[] Scaled(double factor, ReadOnlySpan<double> x)
    {
        double[] scaled = [.. x];
        Spans.Scale(scaled, factor);
        return scaled;
    }

    public static double Length(ReadOnlySpan<double> x) => Math.Sqrt(Spans.Dot(x, x));

    /// <summary>A fixed vector in general position: no simple relation holds among its entries.</summary>
    public static double[] Generic(int length) =>
        [.. Enumerable.Range(1, length).Select(k => 2 + Math.Sin((double)k * k))];

    public static double[] Unit(int length, int index)
    {
        var unit = new double[length];
        unit[index] = 1;
        return unit;
    }
}
