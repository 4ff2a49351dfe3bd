using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GlmDerive.LinearAlgebra;

/// <summary>The vector operations of a dot product, so that it is written once for every width and precision.</summary>
internal interface IPack<T>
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

/// <summary>AVX2, SSE, Arm's Neon, or no intrinsics at all.</summary>
internal readonly struct PortablePack : IPack<Vector<double>>
{
    public static int Count => Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Load(ref readonly double source, nuint offset) => Vector.LoadUnsafe(in source, offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> MultiplyAdd(Vector<double> left, Vector<double> right, Vector<double> addend) =>
        Vector.MultiplyAddEstimate(left, right, addend);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Sums(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d) =>
        LaneSums.Of(a, b, c, d);
}

/// <summary>AVX-512.</summary>
internal readonly struct WidePack : IPack<Vector512<double>>
{
    public static int Count => Vector512<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Load(ref readonly double source, nuint offset) =>
        Vector512.LoadUnsafe(in source, offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> MultiplyAdd(
        Vector512<double> left,
        Vector512<double> right,
        Vector512<double> addend
    ) => Vector512.MultiplyAddEstimate(left, right, addend);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Sums(
        Vector512<double> a,
        Vector512<double> b,
        Vector512<double> c,
        Vector512<double> d
    ) => LaneSums.Of(a, b, c, d);
}

/// <summary>Floats at the width of <see cref="PortablePack"/>.</summary>
internal readonly struct PortableSingles : IPack<Vector<float>>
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
        LaneSums.Of(a, b, c, d);
}

/// <summary>Floats at the width of <see cref="WidePack"/>.</summary>
internal readonly struct WideSingles : IPack<Vector512<float>>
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
    ) => LaneSums.Of(a, b, c, d);
}
