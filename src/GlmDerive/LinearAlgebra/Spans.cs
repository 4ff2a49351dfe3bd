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
        Vector512.IsHardwareAccelerated ? Loops<WidePack, Vector512<double>>.Dot(x, y) : Loops<PortablePack, Vector<double>>.Dot(x, y);

    /// <summary>Σ (x − centre)·y.</summary>
    public static double CentredDot(ReadOnlySpan<double> x, double centre, ReadOnlySpan<double> y) =>
        Vector512.IsHardwareAccelerated
            ? Loops<WidePack, Vector512<double>>.CentredDot(x, centre, y)
            : Loops<PortablePack, Vector<double>>.CentredDot(x, centre, y);

    /// <summary>sum += factor·(x − centre).</summary>
    public static void AddScaled(Span<double> sum, double factor, ReadOnlySpan<double> x, double centre = 0)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Loops<WidePack, Vector512<double>>.AddScaled(sum, factor, x, centre);
        }
        else
        {
            Loops<PortablePack, Vector<double>>.AddScaled(sum, factor, x, centre);
        }
    }

    /// <summary>product = (x − centre)·y. The product may be x or y.</summary>
    public static void Multiply(Span<double> product, ReadOnlySpan<double> x, ReadOnlySpan<double> y, double centre = 0)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Loops<WidePack, Vector512<double>>.Multiply(product, x, y, centre);
        }
        else
        {
            Loops<PortablePack, Vector<double>>.Multiply(product, x, y, centre);
        }
    }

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

    /// <summary>The sum, and the sum of the absolute values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Sum, double Magnitude) Total(ReadOnlySpan<double> x)
    {
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(x);
        Vector<double> sums = default, magnitudes = default;
        foreach (Vector<double> vector in vectors)
        {
            sums += vector;
            magnitudes += Vector.Abs(vector);
        }

        double sum = Vector.Sum(sums), magnitude = Vector.Sum(magnitudes);
        foreach (double value in x[(vectors.Length * Vector<double>.Count)..])
        {
            sum += value;
            magnitude += Math.Abs(value);
        }

        return (sum, magnitude);
    }

    /// <summary>The least and the greatest of numbers that are not NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Least, double Greatest) Range(ReadOnlySpan<double> x)
    {
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(x);
        Vector<double> lows = new(double.PositiveInfinity), highs = new(double.NegativeInfinity);
        foreach (Vector<double> vector in vectors)
        {
            lows = Vector.MinNative(lows, vector);
            highs = Vector.MaxNative(highs, vector);
        }

        double least = double.PositiveInfinity, greatest = double.NegativeInfinity;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            (least, greatest) = (Math.Min(least, lows[lane]), Math.Max(greatest, highs[lane]));
        }

        foreach (double value in x[(vectors.Length * Vector<double>.Count)..])
        {
            (least, greatest) = (Math.Min(least, value), Math.Max(greatest, value));
        }

        return (least, greatest);
    }

    /// <summary>roots = √max(sign·x, 0).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void RootOfPart(Span<double> roots, ReadOnlySpan<double> x, double sign)
    {
        int i = 0;
        for (; i <= roots.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector.SquareRoot(Vector.Max(new Vector<double>(x[i..]) * sign, Vector<double>.Zero)).CopyTo(roots[i..]);
        }

        for (; i < roots.Length; i++)
        {
            roots[i] = Math.Sqrt(Math.Max(sign * x[i], 0));
        }
    }

    private static class Loops<TPack, T>
        where TPack : IPack<T>
        where T : struct
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
        {
            ref double a = ref MemoryMarshal.GetReference(x), b = ref MemoryMarshal.GetReference(y[..x.Length]);
            nuint i = 0, step = (nuint)TPack.Count, length = (nuint)x.Length;
            double sum = 0;
            if (length >= step)
            {
                T even = default, odd = default;
                for (; i + (2 * step) <= length; i += 2 * step)
                {
                    even = TPack.MultiplyAdd(TPack.Load(in a, i), TPack.Load(in b, i), even);
                    odd = TPack.MultiplyAdd(TPack.Load(in a, i + step), TPack.Load(in b, i + step), odd);
                }

                if (i + step <= length)
                {
                    even = TPack.MultiplyAdd(TPack.Load(in a, i), TPack.Load(in b, i), even);
                    i += step;
                }

                sum = TPack.Sum(even) + TPack.Sum(odd);
            }

            for (; i < length; i++)
            {
                sum += Unsafe.Add(ref a, i) * Unsafe.Add(ref b, i);
            }

            return sum;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static double CentredDot(ReadOnlySpan<double> x, double centre, ReadOnlySpan<double> y)
        {
            ref double a = ref MemoryMarshal.GetReference(x), b = ref MemoryMarshal.GetReference(y[..x.Length]);
            nuint i = 0, step = (nuint)TPack.Count, length = (nuint)x.Length;
            T even = default, odd = default, centres = TPack.Splat(centre);
            for (; i + (2 * step) <= length; i += 2 * step)
            {
                even = TPack.MultiplyAdd(TPack.Subtract(TPack.Load(in a, i), centres), TPack.Load(in b, i), even);
                odd = TPack.MultiplyAdd(TPack.Subtract(TPack.Load(in a, i + step), centres), TPack.Load(in b, i + step), odd);
            }

            double sum = TPack.Sum(even) + TPack.Sum(odd);
            for (; i < length; i++)
            {
                sum += (Unsafe.Add(ref a, i) - centre) * Unsafe.Add(ref b, i);
            }

            return sum;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static void AddScaled(Span<double> sum, double factor, ReadOnlySpan<double> x, double centre)
        {
            ref double target = ref MemoryMarshal.GetReference(sum), source = ref MemoryMarshal.GetReference(x[..sum.Length]);
            nuint i = 0, step = (nuint)TPack.Count, length = (nuint)sum.Length;
            T factors = TPack.Splat(factor), centres = TPack.Splat(centre);
            for (; i + step <= length; i += step)
            {
                TPack.Store(TPack.MultiplyAdd(TPack.Subtract(TPack.Load(in source, i), centres), factors, TPack.Load(in target, i)), ref target, i);
            }

            for (; i < length; i++)
            {
                Unsafe.Add(ref target, i) = double.MultiplyAddEstimate(Unsafe.Add(ref source, i) - centre, factor, Unsafe.Add(ref target, i));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static void Multiply(Span<double> product, ReadOnlySpan<double> x, ReadOnlySpan<double> y, double centre)
        {
            ref double target = ref MemoryMarshal.GetReference(product);
            ref double a = ref MemoryMarshal.GetReference(x[..product.Length]), b = ref MemoryMarshal.GetReference(y[..product.Length]);
            nuint i = 0, step = (nuint)TPack.Count, length = (nuint)product.Length;
            T centres = TPack.Splat(centre);
            for (; i + step <= length; i += step)
            {
                TPack.Store(TPack.Multiply(TPack.Subtract(TPack.Load(in a, i), centres), TPack.Load(in b, i)), ref target, i);
            }

            for (; i < length; i++)
            {
                Unsafe.Add(ref target, i) = (Unsafe.Add(ref a, i) - centre) * Unsafe.Add(ref b, i);
            }
        }
    }
}
