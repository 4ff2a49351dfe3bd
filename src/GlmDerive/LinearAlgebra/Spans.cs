using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace GlmDerive.LinearAlgebra;

/// <summary>Vectorised arithmetic on spans. The first span of each method sets the length.</summary>
internal static class Spans
{
    /// <summary>The longest vector, in numbers. Padded buffers are a multiple of it.</summary>
    public const int Lanes = 8;

    public static int Padded(int length) => (length + Lanes - 1) / Lanes * Lanes;

    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
        Vector512.IsHardwareAccelerated ? Wide.Loops.Dot(x, y) : Loops.Dot(x, y);

    /// <summary>sum += factor·(x − centre).</summary>
    public static void AddScaled(Span<double> sum, double factor, ReadOnlySpan<double> x, double centre = 0)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Wide.Loops.AddScaled(sum, factor, x, centre);
        }
        else
        {
            Loops.AddScaled(sum, factor, x, centre);
        }
    }

    /// <summary>sum += factor·|x − centre|.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddSizes(Span<double> sum, double factor, ReadOnlySpan<double> x, double centre)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= sum.Length; i += Vector<double>.Count)
        {
            Vector<double> sizes = Vector.Abs(new Vector<double>(x[i..]) - new Vector<double>(centre));
            (new Vector<double>(sum[i..]) + (factor * sizes)).CopyTo(sum[i..]);
        }

        for (; i < sum.Length; i++)
        {
            sum[i] += factor * Math.Abs(x[i] - centre);
        }
    }

    /// <summary>product = x·y. The product may be x or y.</summary>
    public static void Multiply(Span<double> product, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Wide.Loops.Multiply(product, x, y);
        }
        else
        {
            Loops.Multiply(product, x, y);
        }
    }

    /// <summary>Σ (x − centre)·y.</summary>
    public static double CentredDot(ReadOnlySpan<double> x, double centre, ReadOnlySpan<double> y) =>
        Vector512.IsHardwareAccelerated ? Wide.Loops.CentredDot(x, centre, y) : Loops.CentredDot(x, centre, y);

    /// <summary>Four <see cref="CentredDot"/> at once, each times its column's factor.</summary>
    public static Vector256<double> DotFour(
        ReadOnlySpan<double> y,
        ScaledColumn a,
        ScaledColumn b,
        ScaledColumn c,
        ScaledColumn d
    ) => Vector512.IsHardwareAccelerated ? Wide.Loops.DotFour(y, a, b, c, d) : Loops.DotFour(y, a, b, c, d);

    /// <summary>
    /// Four <see cref="AddScaled"/> at once, which also lets memory deliver four columns side by side.
    /// </summary>
    public static void AddFour(Span<double> sum, ScaledColumn a, ScaledColumn b, ScaledColumn c, ScaledColumn d)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Wide.Loops.AddFour(sum, a, b, c, d);
        }
        else
        {
            Loops.AddFour(sum, a, b, c, d);
        }
    }

    /// <summary>
    /// product = (x − centre)·factors; and from the same reading of x, Σ (x − centre)·y and Σ (x − centre)⁴·factors².
    /// </summary>
    public static (double Dot, double Fourths) MultiplyAndDot(
        Span<double> product,
        ReadOnlySpan<double> x,
        double centre,
        ReadOnlySpan<double> factors,
        ReadOnlySpan<double> y
    ) =>
        Vector512.IsHardwareAccelerated
            ? Wide.Loops.MultiplyAndDot(product, x, centre, factors, y)
            : Loops.MultiplyAndDot(product, x, centre, factors, y);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(Span<double> x, double factor)
    {
        Span<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(x);
        foreach (ref Vector<double> vector in vectors)
        {
            vector *= factor;
        }

        foreach (ref double value in x[(vectors.Length * Vector<double>.Count)..])
        {
            value *= factor;
        }
    }

    /// <summary>x /= y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Divide(Span<double> x, ReadOnlySpan<double> y)
    {
        Span<Vector<double>> xs = MemoryMarshal.Cast<double, Vector<double>>(x);
        ReadOnlySpan<Vector<double>> ys = MemoryMarshal.Cast<double, Vector<double>>(y[..x.Length]);
        for (int i = 0; i < xs.Length; i++)
        {
            xs[i] /= ys[i];
        }

        for (int i = xs.Length * Vector<double>.Count; i < x.Length; i++)
        {
            x[i] /= y[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Shift(Span<double> x, double amount)
    {
        Span<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(x);
        foreach (ref Vector<double> vector in vectors)
        {
            vector += new Vector<double>(amount);
        }

        foreach (ref double value in x[(vectors.Length * Vector<double>.Count)..])
        {
            value += amount;
        }
    }

    /// <summary>(x, y) = (cosine·x + sine·y, cosine·y − sine·x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Rotate(Span<double> x, Span<double> y, double cosine, double sine)
    {
        Span<Vector<double>> xs = MemoryMarshal.Cast<double, Vector<double>>(x),
            ys = MemoryMarshal.Cast<double, Vector<double>>(y[..x.Length]);
        for (int i = 0; i < xs.Length; i++)
        {
            (xs[i], ys[i]) = ((cosine * xs[i]) + (sine * ys[i]), (cosine * ys[i]) - (sine * xs[i]));
        }

        for (int i = xs.Length * Vector<double>.Count; i < x.Length; i++)
        {
            (x[i], y[i]) = ((cosine * x[i]) + (sine * y[i]), (cosine * y[i]) - (sine * x[i]));
        }
    }

    /// <summary>The sum, and the sum of the absolute values.</summary>
    public static (double Sum, double Magnitude) Total(ReadOnlySpan<double> x) =>
        Vector512.IsHardwareAccelerated ? Wide.Loops.Total(x) : Loops.Total(x);

    /// <summary>The least and the greatest of numbers that are not NaN.</summary>
    public static (double Least, double Greatest) Range(ReadOnlySpan<double> x) =>
        Vector512.IsHardwareAccelerated ? Wide.Loops.Range(x) : Loops.Range(x);

    /// <summary>roots = √max(sign·x, 0). True if some x has the other sign.</summary>
    public static bool RootOfPart(Span<double> roots, ReadOnlySpan<double> x, double sign) =>
        Vector512.IsHardwareAccelerated ? Wide.Loops.RootOfPart(roots, x, sign) : Loops.RootOfPart(roots, x, sign);
}
