using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace GlmDerive.LinearAlgebra;

/// <summary>
/// Columns of floats in the room of half as many doubles. Their cross product takes half the time and has six digits,
/// which is enough to steer a search.
/// </summary>
internal static class SinglePrecision
{
    /// <summary>The rows that fill whole vectors of any width.</summary>
    public static int Padded(int rows) => 2 * Spans.Padded((rows + 1) / 2);

    /// <summary>The padded floats of so many rows, at the start of a column.</summary>
    public static Span<float> In(Span<double> column, int rows) =>
        MemoryMarshal.Cast<double, float>(column)[..Padded(rows)];

    /// <summary>roots = √x, and zeros after the last of x. False if some x is negative.</summary>
    public static bool TryRoots(Span<float> roots, ReadOnlySpan<double> x) =>
        Vector512.IsHardwareAccelerated ? Wide.Loops.TryRoots(roots, x) : Loops.TryRoots(roots, x);

    /// <summary>As <see cref="Spans.MultiplyAndDot"/>, with zeros after the last of x. The dot product keeps all its digits.</summary>
    public static (double Dot, double Fourths) MultiplyAndDot(
        Span<float> product,
        ReadOnlySpan<double> x,
        double centre,
        ReadOnlySpan<float> factors,
        ReadOnlySpan<double> y
    ) =>
        Vector512.IsHardwareAccelerated
            ? Wide.Loops.MultiplyAndDot(product, x, centre, factors, y)
            : Loops.MultiplyAndDot(product, x, centre, factors, y);
}
