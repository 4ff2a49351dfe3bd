using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryRoots(Span<float> roots, ReadOnlySpan<double> x)
    {
        ReadOnlySpan<Vector<double>> source = MemoryMarshal.Cast<double, Vector<double>>(x);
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

    /// <summary>As <see cref="Spans.MultiplyAndDot"/>, with zeros after the last of x. The dot product keeps all its digits.</summary>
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
            half = (nuint)Vector<double>.Count;
        Vector<double> centres = new(centre),
            even = default,
            odd = default;
        Vector<float> squares = default;
        for (; i + (2 * half) <= (nuint)x.Length; i += 2 * half)
        {
            Vector<double> first = Vector.LoadUnsafe(ref a, i) - centres,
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

    /// <summary>Floats at the width of <see cref="LinearAlgebra.PortablePack"/>.</summary>
    internal readonly struct Portable : IProductPack<Vector<float>>
    {
        public static int Count => Vector<double>.Count;

        public static int Density => 2;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<float> Load(ref readonly double source, nuint offset) =>
            Vector.AsVectorSingle(Vector.LoadUnsafe(in source, offset));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<float> MultiplyAdd(Vector<float> left, Vector<float> right, Vector<float> addend) =>
            Vector.MultiplyAddEstimate(left, right, addend);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<double> Sums(Vector<float> a, Vector<float> b, Vector<float> c, Vector<float> d) =>
            Count == 4 && Avx.IsSupported
                ? Sums(a.AsVector256(), b.AsVector256(), c.AsVector256(), d.AsVector256())
                : Vector256.Create(Vector.Sum(a), Vector.Sum(b), Vector.Sum(c), (double)Vector.Sum(d));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<double> Sums(
            Vector256<float> a,
            Vector256<float> b,
            Vector256<float> c,
            Vector256<float> d
        )
        {
            Vector256<float> halves = Avx.HorizontalAdd(Avx.HorizontalAdd(a, b), Avx.HorizontalAdd(c, d));
            return Avx.ConvertToVector256Double(halves.GetLower() + halves.GetUpper());
        }
    }

    /// <summary>Floats at the width of <see cref="WidePack"/>.</summary>
    internal readonly struct Wide : IProductPack<Vector512<float>>
    {
        public static int Count => Vector512<double>.Count;

        public static int Density => 2;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<float> Load(ref readonly double source, nuint offset) =>
            Vector512.LoadUnsafe(in source, offset).AsSingle();

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<float> MultiplyAdd(
            Vector512<float> left,
            Vector512<float> right,
            Vector512<float> addend
        ) => Vector512.MultiplyAddEstimate(left, right, addend);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<double> Sums(
            Vector512<float> a,
            Vector512<float> b,
            Vector512<float> c,
            Vector512<float> d
        ) =>
            Portable.Sums(
                a.GetLower() + a.GetUpper(),
                b.GetLower() + b.GetUpper(),
                c.GetLower() + c.GetUpper(),
                d.GetLower() + d.GetUpper()
            );
    }
}
