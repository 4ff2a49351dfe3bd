using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GlmDerive.LinearAlgebra;

/// <summary>The sums of four vectors' lanes, side by side.</summary>
internal static class LaneSums
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Of(
        Vector512<double> a,
        Vector512<double> b,
        Vector512<double> c,
        Vector512<double> d
    ) =>
        Of(
            a.GetLower() + a.GetUpper(),
            b.GetLower() + b.GetUpper(),
            c.GetLower() + c.GetUpper(),
            d.GetLower() + d.GetUpper()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Of(
        Vector512<float> a,
        Vector512<float> b,
        Vector512<float> c,
        Vector512<float> d
    ) =>
        Of(
            a.GetLower() + a.GetUpper(),
            b.GetLower() + b.GetUpper(),
            c.GetLower() + c.GetUpper(),
            d.GetLower() + d.GetUpper()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Of(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d) =>
        Vector<double>.Count == 4
            ? Of(a.AsVector256(), b.AsVector256(), c.AsVector256(), d.AsVector256())
            : Vector256.Create(Vector.Sum(a), Vector.Sum(b), Vector.Sum(c), Vector.Sum(d));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Of(Vector<float> a, Vector<float> b, Vector<float> c, Vector<float> d) =>
        Vector<double>.Count == 4
            ? Of(a.AsVector256(), b.AsVector256(), c.AsVector256(), d.AsVector256())
            : Vector256.Create(Vector.Sum(a), Vector.Sum(b), Vector.Sum(c), (double)Vector.Sum(d));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Of(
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Of(Vector256<float> a, Vector256<float> b, Vector256<float> c, Vector256<float> d)
    {
        if (!Avx.IsSupported)
        {
            return Vector256.Create(Vector256.Sum(a), Vector256.Sum(b), Vector256.Sum(c), (double)Vector256.Sum(d));
        }

        Vector256<float> halves = Avx.HorizontalAdd(Avx.HorizontalAdd(a, b), Avx.HorizontalAdd(c, d));
        return Avx.ConvertToVector256Double(halves.GetLower() + halves.GetUpper());
    }
}
