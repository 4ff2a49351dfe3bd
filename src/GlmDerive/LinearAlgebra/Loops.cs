using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Four = System.Runtime.Intrinsics.Vector256<double>;
using Lanes = System.Numerics.Vector<double>;
using Vector256 = System.Runtime.Intrinsics.Vector256;

namespace GlmDerive.LinearAlgebra;

/// <summary>The loops behind <see cref="Spans"/> and <see cref="SinglePrecision"/>, which describe them.</summary>
/// <remarks>Wide.targets compiles this file a second time, for AVX-512.</remarks>
internal static class Loops
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ref double a = ref MemoryMarshal.GetReference(x),
            b = ref MemoryMarshal.GetReference(y[..x.Length]);
        nuint i = 0,
            step = (nuint)Lanes.Count,
            length = (nuint)x.Length;
        double sum = 0;
        if (length >= step)
        {
            Lanes even = default,
                odd = default;
            for (; i + (2 * step) <= length; i += 2 * step)
            {
                even = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref a, i), Vector.LoadUnsafe(ref b, i), even);
                odd = Vector.MultiplyAddEstimate(
                    Vector.LoadUnsafe(ref a, i + step),
                    Vector.LoadUnsafe(ref b, i + step),
                    odd
                );
            }

            if (i + step <= length)
            {
                even = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref a, i), Vector.LoadUnsafe(ref b, i), even);
                i += step;
            }

            sum = Vector.Sum(even) + Vector.Sum(odd);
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
        ref double a = ref MemoryMarshal.GetReference(x),
            b = ref MemoryMarshal.GetReference(y[..x.Length]);
        nuint i = 0,
            step = (nuint)Lanes.Count,
            length = (nuint)x.Length;
        Lanes even = default,
            odd = default,
            centres = Vector.Create(centre);
        for (; i + (2 * step) <= length; i += 2 * step)
        {
            even = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref a, i) - centres, Vector.LoadUnsafe(ref b, i), even);
            odd = Vector.MultiplyAddEstimate(
                Vector.LoadUnsafe(ref a, i + step) - centres,
                Vector.LoadUnsafe(ref b, i + step),
                odd
            );
        }

        double sum = Vector.Sum(even) + Vector.Sum(odd);
        for (; i < length; i++)
        {
            sum += (Unsafe.Add(ref a, i) - centre) * Unsafe.Add(ref b, i);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> sum, double factor, ReadOnlySpan<double> x, double centre)
    {
        ref double target = ref MemoryMarshal.GetReference(sum),
            source = ref MemoryMarshal.GetReference(x[..sum.Length]);
        nuint i = 0,
            step = (nuint)Lanes.Count,
            length = (nuint)sum.Length;
        Lanes factors = Vector.Create(factor),
            centres = Vector.Create(centre);
        for (; i + step <= length; i += step)
        {
            Vector.StoreUnsafe(
                Vector.MultiplyAddEstimate(
                    Vector.LoadUnsafe(ref source, i) - centres,
                    factors,
                    Vector.LoadUnsafe(ref target, i)
                ),
                ref target,
                i
            );
        }

        for (; i < length; i++)
        {
            Unsafe.Add(ref target, i) = double.MultiplyAddEstimate(
                Unsafe.Add(ref source, i) - centre,
                factor,
                Unsafe.Add(ref target, i)
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(Span<double> product, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ref double target = ref MemoryMarshal.GetReference(product);
        ref double a = ref MemoryMarshal.GetReference(x[..product.Length]),
            b = ref MemoryMarshal.GetReference(y[..product.Length]);
        nuint i = 0,
            step = (nuint)Lanes.Count,
            length = (nuint)product.Length;
        for (; i + step <= length; i += step)
        {
            Vector.StoreUnsafe(Vector.LoadUnsafe(ref a, i) * Vector.LoadUnsafe(ref b, i), ref target, i);
        }

        for (; i < length; i++)
        {
            Unsafe.Add(ref target, i) = Unsafe.Add(ref a, i) * Unsafe.Add(ref b, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddFour(Span<double> sum, ScaledColumn a, ScaledColumn b, ScaledColumn c, ScaledColumn d)
    {
        int whole = sum.Length / Lanes.Count * Lanes.Count;
        ref double target = ref MemoryMarshal.GetReference(sum);
        ref double xa = ref MemoryMarshal.GetReference(a.Values[..whole]),
            xb = ref MemoryMarshal.GetReference(b.Values[..whole]);
        ref double xc = ref MemoryMarshal.GetReference(c.Values[..whole]),
            xd = ref MemoryMarshal.GetReference(d.Values[..whole]);
        Lanes fa = Vector.Create(a.Factor),
            fb = Vector.Create(b.Factor),
            fc = Vector.Create(c.Factor),
            fd = Vector.Create(d.Factor);
        Lanes ca = Vector.Create(a.Centre),
            cb = Vector.Create(b.Centre),
            cc = Vector.Create(c.Centre),
            cd = Vector.Create(d.Centre);
        for (nuint i = 0; i < (nuint)whole; i += (nuint)Lanes.Count)
        {
            Lanes total = Vector.MultiplyAddEstimate(
                Vector.LoadUnsafe(ref xa, i) - ca,
                fa,
                Vector.LoadUnsafe(ref target, i)
            );
            total = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref xb, i) - cb, fb, total);
            total = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref xc, i) - cc, fc, total);
            Vector.StoreUnsafe(Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref xd, i) - cd, fd, total), ref target, i);
        }

        for (int i = whole; i < sum.Length; i++)
        {
            double total = double.MultiplyAddEstimate(
                b.Values[i] - b.Centre,
                b.Factor,
                double.MultiplyAddEstimate(a.Values[i] - a.Centre, a.Factor, sum[i])
            );
            sum[i] = double.MultiplyAddEstimate(
                d.Values[i] - d.Centre,
                d.Factor,
                double.MultiplyAddEstimate(c.Values[i] - c.Centre, c.Factor, total)
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Four DotFour(ReadOnlySpan<double> y, ScaledColumn a, ScaledColumn b, ScaledColumn c, ScaledColumn d)
    {
        int whole = y.Length / Lanes.Count * Lanes.Count;
        ref double common = ref MemoryMarshal.GetReference(y);
        ref double xa = ref MemoryMarshal.GetReference(a.Values[..whole]),
            xb = ref MemoryMarshal.GetReference(b.Values[..whole]);
        ref double xc = ref MemoryMarshal.GetReference(c.Values[..whole]),
            xd = ref MemoryMarshal.GetReference(d.Values[..whole]);
        Lanes ca = Vector.Create(a.Centre),
            cb = Vector.Create(b.Centre),
            cc = Vector.Create(c.Centre),
            cd = Vector.Create(d.Centre);
        (Lanes sa, Lanes sb, Lanes sc, Lanes sd) = (default, default, default, default);
        for (nuint i = 0; i < (nuint)whole; i += (nuint)Lanes.Count)
        {
            Lanes amounts = Vector.LoadUnsafe(ref common, i);
            sa = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref xa, i) - ca, amounts, sa);
            sb = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref xb, i) - cb, amounts, sb);
            sc = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref xc, i) - cc, amounts, sc);
            sd = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref xd, i) - cd, amounts, sd);
        }

        Four sums = LaneSums.Of(sa, sb, sc, sd),
            centres = Vector256.Create(a.Centre, b.Centre, c.Centre, d.Centre);
        for (int i = whole; i < y.Length; i++)
        {
            sums += (Vector256.Create(a.Values[i], b.Values[i], c.Values[i], d.Values[i]) - centres) * y[i];
        }

        return sums * Vector256.Create(a.Factor, b.Factor, c.Factor, d.Factor);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Dot, double Fourths) MultiplyAndDot(
        Span<double> product,
        ReadOnlySpan<double> x,
        double centre,
        ReadOnlySpan<double> factors,
        ReadOnlySpan<double> y
    )
    {
        ref double target = ref MemoryMarshal.GetReference(product),
            a = ref MemoryMarshal.GetReference(x[..product.Length]);
        ref double f = ref MemoryMarshal.GetReference(factors[..product.Length]),
            b = ref MemoryMarshal.GetReference(y[..product.Length]);
        nuint i = 0,
            step = (nuint)Lanes.Count,
            length = (nuint)product.Length;
        Lanes even = default,
            odd = default,
            evenFourths = default,
            oddFourths = default,
            centres = Vector.Create(centre);
        for (; i + (2 * step) <= length; i += 2 * step)
        {
            Lanes value = Vector.LoadUnsafe(ref a, i) - centres,
                scaled = value * Vector.LoadUnsafe(ref f, i);
            Vector.StoreUnsafe(scaled, ref target, i);
            even = Vector.MultiplyAddEstimate(value, Vector.LoadUnsafe(ref b, i), even);
            scaled = scaled * value;
            evenFourths = Vector.MultiplyAddEstimate(scaled, scaled, evenFourths);

            value = Vector.LoadUnsafe(ref a, i + step) - centres;
            scaled = value * Vector.LoadUnsafe(ref f, i + step);
            Vector.StoreUnsafe(scaled, ref target, i + step);
            odd = Vector.MultiplyAddEstimate(value, Vector.LoadUnsafe(ref b, i + step), odd);
            scaled = scaled * value;
            oddFourths = Vector.MultiplyAddEstimate(scaled, scaled, oddFourths);
        }

        Four sums = LaneSums.Of(even, odd, evenFourths, oddFourths);
        double dot = sums[0] + sums[1],
            fourths = sums[2] + sums[3];
        for (; i < length; i++)
        {
            double value = Unsafe.Add(ref a, i) - centre,
                scaled = Unsafe.Add(ref target, i) = value * Unsafe.Add(ref f, i);
            (dot, fourths) = (dot + (value * Unsafe.Add(ref b, i)), fourths + (scaled * value * scaled * value));
        }

        return (dot, fourths);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Sum, double Magnitude) Total(ReadOnlySpan<double> x)
    {
        ReadOnlySpan<Lanes> vectors = MemoryMarshal.Cast<double, Lanes>(x);
        Lanes sums = default,
            magnitudes = default;
        foreach (Lanes vector in vectors)
        {
            sums += vector;
            magnitudes += Vector.Abs(vector);
        }

        double sum = Vector.Sum(sums),
            magnitude = Vector.Sum(magnitudes);
        foreach (double value in x[(vectors.Length * Lanes.Count)..])
        {
            sum += value;
            magnitude += Math.Abs(value);
        }

        return (sum, magnitude);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Least, double Greatest) Range(ReadOnlySpan<double> x)
    {
        ReadOnlySpan<Lanes> vectors = MemoryMarshal.Cast<double, Lanes>(x);
        Lanes lows = Vector.Create(double.PositiveInfinity),
            highs = Vector.Create(double.NegativeInfinity);
        foreach (Lanes vector in vectors)
        {
            lows = Vector.MinNative(lows, vector);
            highs = Vector.MaxNative(highs, vector);
        }

        double least = double.PositiveInfinity,
            greatest = double.NegativeInfinity;
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            (least, greatest) = (Math.Min(least, lows[lane]), Math.Max(greatest, highs[lane]));
        }

        foreach (double value in x[(vectors.Length * Lanes.Count)..])
        {
            (least, greatest) = (Math.Min(least, value), Math.Max(greatest, value));
        }

        return (least, greatest);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool RootOfPart(Span<double> roots, ReadOnlySpan<double> x, double sign)
    {
        ReadOnlySpan<Lanes> source = MemoryMarshal.Cast<double, Lanes>(x[..roots.Length]);
        Span<Lanes> target = MemoryMarshal.Cast<double, Lanes>(roots)[..source.Length];
        Lanes others = default;
        for (int i = 0; i < source.Length; i++)
        {
            Lanes signed = source[i] * sign;
            Lanes isOther = Vector.LessThan<double>(signed, Lanes.Zero);
            target[i] = Vector.SquareRoot(Vector.AndNot(signed, isOther));
            others |= isOther;
        }

        bool anyOther = Vector.AnyWhereAllBitsSet(others);
        for (int i = source.Length * Lanes.Count; i < roots.Length; i++)
        {
            roots[i] = Math.Sqrt(Math.Max(sign * x[i], 0));
            anyOther |= sign * x[i] < 0;
        }

        return anyOther;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryRoots(Span<float> roots, ReadOnlySpan<double> x)
    {
        ReadOnlySpan<Lanes> source = MemoryMarshal.Cast<double, Lanes>(x);
        Span<Vector<float>> target = MemoryMarshal.Cast<float, Vector<float>>(roots)[..(source.Length / 2)];
        Vector<float> least = Vector<float>.Zero;
        for (int i = 0; i < target.Length; i++)
        {
            Vector<float> narrow = Vector.Narrow(source[2 * i], source[(2 * i) + 1]);
            (target[i], least) = (Vector.SquareRoot(narrow), Vector.MinNative(least, narrow));
        }

        bool isNegative = Vector.LessThanAny(least, Vector<float>.Zero);
        for (int i = target.Length * Vector<float>.Count; i < roots.Length; i++)
        {
            roots[i] = i < x.Length ? MathF.Sqrt((float)x[i]) : 0;
            isNegative |= i < x.Length && x[i] < 0;
        }

        return !isNegative;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Dot, double Fourths) MultiplyAndDot(
        Span<float> product,
        ReadOnlySpan<double> x,
        double centre,
        ReadOnlySpan<float> factors,
        ReadOnlySpan<double> y
    )
    {
        ref float target = ref MemoryMarshal.GetReference(product[..x.Length]),
            f = ref MemoryMarshal.GetReference(factors[..x.Length]);
        ref double a = ref MemoryMarshal.GetReference(x),
            b = ref MemoryMarshal.GetReference(y[..x.Length]);
        nuint i = 0,
            half = (nuint)Lanes.Count;
        Lanes centres = Vector.Create(centre),
            even = default,
            odd = default;
        Vector<float> squares = default;
        for (; i + (2 * half) <= (nuint)x.Length; i += 2 * half)
        {
            Lanes first = Vector.LoadUnsafe(ref a, i) - centres,
                second = Vector.LoadUnsafe(ref a, i + half) - centres;
            even = Vector.MultiplyAddEstimate(first, Vector.LoadUnsafe(ref b, i), even);
            odd = Vector.MultiplyAddEstimate(second, Vector.LoadUnsafe(ref b, i + half), odd);
            Vector<float> value = Vector.Narrow(first, second),
                scaled = value * Vector.LoadUnsafe(ref f, i);
            scaled.StoreUnsafe(ref target, i);
            scaled *= value;
            squares = Vector.MultiplyAddEstimate(scaled, scaled, squares);
        }

        double dot = Vector.Sum(even + odd);
        float fourths = Vector.Sum(squares);
        product[x.Length..].Clear();
        for (; i < (nuint)x.Length; i++)
        {
            double value = Unsafe.Add(ref a, i) - centre;
            float narrow = (float)value,
                scaled = Unsafe.Add(ref target, i) = narrow * Unsafe.Add(ref f, i);
            (dot, fourths) = (dot + (value * Unsafe.Add(ref b, i)), fourths + (scaled * narrow * scaled * narrow));
        }

        return (dot, fourths);
    }
}
