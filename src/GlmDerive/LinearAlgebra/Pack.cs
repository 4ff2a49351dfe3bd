using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GlmDerive.LinearAlgebra;

/// <summary>The vector operations of a dot product, so that it is written once for every width and precision.</summary>
internal interface IProductPack<T>
    where T : struct
{
    /// <summary>The doubles that take the room of one vector.</summary>
    static abstract int Count { get; }

    /// <summary>The numbers in the room of one double.</summary>
    static virtual int Density => 1;

    static abstract T Load(ref readonly double source, nuint offset);

    static abstract T MultiplyAdd(T left, T right, T addend);

    /// <summary>The four sums side by side.</summary>
    static abstract Vector256<double> Sums(T a, T b, T c, T d);
}

/// <summary>The other vector operations of the matrix kernels, on doubles.</summary>
internal interface IPack<T> : IProductPack<T>
    where T : struct
{
    static abstract T Splat(double value);

    static abstract void Store(T value, ref double destination, nuint offset);

    static abstract T Subtract(T left, T right);

    static abstract T Multiply(T left, T right);

    static abstract double Sum(T value);
}

/// <summary>AVX-512, which <see cref="Vector{T}"/> does not use unasked.</summary>
internal readonly struct WidePack : IPack<Vector512<double>>
{
    public static int Count => Vector512<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Splat(double value) => Vector512.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Load(ref readonly double source, nuint offset) =>
        Vector512.LoadUnsafe(in source, offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector512<double> value, ref double destination, nuint offset) =>
        value.StoreUnsafe(ref destination, offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Subtract(Vector512<double> left, Vector512<double> right) => left - right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Multiply(Vector512<double> left, Vector512<double> right) => left * right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> MultiplyAdd(
        Vector512<double> left,
        Vector512<double> right,
        Vector512<double> addend
    ) => Vector512.MultiplyAddEstimate(left, right, addend);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Vector512<double> value) =>
        Vector128.Sum(
            (value.GetLower() + value.GetUpper()).GetLower() + (value.GetLower() + value.GetUpper()).GetUpper()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Sums(
        Vector512<double> a,
        Vector512<double> b,
        Vector512<double> c,
        Vector512<double> d
    ) =>
        PortablePack.Sums(
            a.GetLower() + a.GetUpper(),
            b.GetLower() + b.GetUpper(),
            c.GetLower() + c.GetUpper(),
            d.GetLower() + d.GetUpper()
        );
}

/// <summary>AVX2, SSE, Arm's Neon, or no intrinsics at all.</summary>
internal readonly struct PortablePack : IPack<Vector<double>>
{
    public static int Count => Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Splat(double value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Load(ref readonly double source, nuint offset) => Vector.LoadUnsafe(in source, offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector<double> value, ref double destination, nuint offset) =>
        value.StoreUnsafe(ref destination, offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Subtract(Vector<double> left, Vector<double> right) => left - right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Multiply(Vector<double> left, Vector<double> right) => left * right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> MultiplyAdd(Vector<double> left, Vector<double> right, Vector<double> addend) =>
        Vector.MultiplyAddEstimate(left, right, addend);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Vector<double> value) => Vector.Sum(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Sums(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d) =>
        Count == 4
            ? Sums(a.AsVector256(), b.AsVector256(), c.AsVector256(), d.AsVector256())
            : Vector256.Create(Sum(a), Sum(b), Sum(c), Sum(d));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Sums(
        Vector256<double> a,
        Vector256<double> b,
        Vector256<double> c,
        Vector256<double> d
    )
    {
        if (!Avx.IsSupported)
        {
            return Vector256.Create(Vector256.Sum(a), Vector256.Sum(b), Vector256.Sum(c), Vector256.Sum(d));
        }

        Vector256<double> first = Avx.UnpackLow(a, b) + Avx.UnpackHigh(a, b),
            second = Avx.UnpackLow(c, d) + Avx.UnpackHigh(c, d);
        return Avx.Permute2x128(first, second, 0x21) + Avx.Blend(first, second, 0b1100);
    }
}
