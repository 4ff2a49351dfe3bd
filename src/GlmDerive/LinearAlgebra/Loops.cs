using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace GlmDerive.LinearAlgebra;

/// <summary>factor·(values − centre).</summary>
internal readonly ref struct ScaledColumn(double factor, ReadOnlySpan<double> values, double centre)
{
    public double Factor => factor;

    public ReadOnlySpan<double> Values { get; } = values;

    public double Centre => centre;
}

/// <summary>The loops of <see cref="Spans"/> for one width of vector.</summary>
internal static class Loops<TPack, T>
    where TPack : IPack<T>
    where T : struct
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ref double a = ref MemoryMarshal.GetReference(x),
            b = ref MemoryMarshal.GetReference(y[..x.Length]);
        nuint i = 0,
            step = (nuint)TPack.Count,
            length = (nuint)x.Length;
        double sum = 0;
        if (length >= step)
        {
            T even = default,
                odd = default;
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
        ref double a = ref MemoryMarshal.GetReference(x),
            b = ref MemoryMarshal.GetReference(y[..x.Length]);
        nuint i = 0,
            step = (nuint)TPack.Count,
            length = (nuint)x.Length;
        T even = default,
            odd = default,
            centres = TPack.Splat(centre);
        for (; i + (2 * step) <= length; i += 2 * step)
        {
            even = TPack.MultiplyAdd(TPack.Subtract(TPack.Load(in a, i), centres), TPack.Load(in b, i), even);
            odd = TPack.MultiplyAdd(
                TPack.Subtract(TPack.Load(in a, i + step), centres),
                TPack.Load(in b, i + step),
                odd
            );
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
        ref double target = ref MemoryMarshal.GetReference(sum),
            source = ref MemoryMarshal.GetReference(x[..sum.Length]);
        nuint i = 0,
            step = (nuint)TPack.Count,
            length = (nuint)sum.Length;
        T factors = TPack.Splat(factor),
            centres = TPack.Splat(centre);
        for (; i + step <= length; i += step)
        {
            TPack.Store(
                TPack.MultiplyAdd(TPack.Subtract(TPack.Load(in source, i), centres), factors, TPack.Load(in target, i)),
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
            step = (nuint)TPack.Count,
            length = (nuint)product.Length;
        for (; i + step <= length; i += step)
        {
            TPack.Store(TPack.Multiply(TPack.Load(in a, i), TPack.Load(in b, i)), ref target, i);
        }

        for (; i < length; i++)
        {
            Unsafe.Add(ref target, i) = Unsafe.Add(ref a, i) * Unsafe.Add(ref b, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddFour(Span<double> sum, ScaledColumn a, ScaledColumn b, ScaledColumn c, ScaledColumn d)
    {
        int whole = sum.Length / TPack.Count * TPack.Count;
        ref double target = ref MemoryMarshal.GetReference(sum);
        ref double xa = ref MemoryMarshal.GetReference(a.Values[..whole]),
            xb = ref MemoryMarshal.GetReference(b.Values[..whole]);
        ref double xc = ref MemoryMarshal.GetReference(c.Values[..whole]),
            xd = ref MemoryMarshal.GetReference(d.Values[..whole]);
        T fa = TPack.Splat(a.Factor),
            fb = TPack.Splat(b.Factor),
            fc = TPack.Splat(c.Factor),
            fd = TPack.Splat(d.Factor);
        T ca = TPack.Splat(a.Centre),
            cb = TPack.Splat(b.Centre),
            cc = TPack.Splat(c.Centre),
            cd = TPack.Splat(d.Centre);
        for (nuint i = 0; i < (nuint)whole; i += (nuint)TPack.Count)
        {
            T total = TPack.MultiplyAdd(TPack.Subtract(TPack.Load(in xa, i), ca), fa, TPack.Load(in target, i));
            total = TPack.MultiplyAdd(TPack.Subtract(TPack.Load(in xb, i), cb), fb, total);
            total = TPack.MultiplyAdd(TPack.Subtract(TPack.Load(in xc, i), cc), fc, total);
            TPack.Store(TPack.MultiplyAdd(TPack.Subtract(TPack.Load(in xd, i), cd), fd, total), ref target, i);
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
    public static Vector256<double> DotFour(
        ReadOnlySpan<double> y,
        ScaledColumn a,
        ScaledColumn b,
        ScaledColumn c,
        ScaledColumn d
    )
    {
        int whole = y.Length / TPack.Count * TPack.Count;
        ref double common = ref MemoryMarshal.GetReference(y);
        ref double xa = ref MemoryMarshal.GetReference(a.Values[..whole]),
            xb = ref MemoryMarshal.GetReference(b.Values[..whole]);
        ref double xc = ref MemoryMarshal.GetReference(c.Values[..whole]),
            xd = ref MemoryMarshal.GetReference(d.Values[..whole]);
        T ca = TPack.Splat(a.Centre),
            cb = TPack.Splat(b.Centre),
            cc = TPack.Splat(c.Centre),
            cd = TPack.Splat(d.Centre);
        (T sa, T sb, T sc, T sd) = (default, default, default, default);
        for (nuint i = 0; i < (nuint)whole; i += (nuint)TPack.Count)
        {
            T amounts = TPack.Load(in common, i);
            sa = TPack.MultiplyAdd(TPack.Subtract(TPack.Load(in xa, i), ca), amounts, sa);
            sb = TPack.MultiplyAdd(TPack.Subtract(TPack.Load(in xb, i), cb), amounts, sb);
            sc = TPack.MultiplyAdd(TPack.Subtract(TPack.Load(in xc, i), cc), amounts, sc);
            sd = TPack.MultiplyAdd(TPack.Subtract(TPack.Load(in xd, i), cd), amounts, sd);
        }

        Vector256<double> sums = TPack.Sums(sa, sb, sc, sd),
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
            step = (nuint)TPack.Count,
            length = (nuint)product.Length;
        T even = default,
            odd = default,
            evenFourths = default,
            oddFourths = default,
            centres = TPack.Splat(centre);
        for (; i + (2 * step) <= length; i += 2 * step)
        {
            T value = TPack.Subtract(TPack.Load(in a, i), centres),
                scaled = TPack.Multiply(value, TPack.Load(in f, i));
            TPack.Store(scaled, ref target, i);
            even = TPack.MultiplyAdd(value, TPack.Load(in b, i), even);
            scaled = TPack.Multiply(scaled, value);
            evenFourths = TPack.MultiplyAdd(scaled, scaled, evenFourths);

            value = TPack.Subtract(TPack.Load(in a, i + step), centres);
            scaled = TPack.Multiply(value, TPack.Load(in f, i + step));
            TPack.Store(scaled, ref target, i + step);
            odd = TPack.MultiplyAdd(value, TPack.Load(in b, i + step), odd);
            scaled = TPack.Multiply(scaled, value);
            oddFourths = TPack.MultiplyAdd(scaled, scaled, oddFourths);
        }

        var sums = TPack.Sums(even, odd, evenFourths, oddFourths);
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
}
