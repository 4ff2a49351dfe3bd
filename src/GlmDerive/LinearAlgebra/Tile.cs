using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GlmDerive.LinearAlgebra;

/// <summary>
/// The dot products of three vectors with four, whose twelve sums stay in registers. Cross products and factorisations
/// are made of these.
/// </summary>
internal static unsafe class Tile
{
    public const int Rows = 3;
    public const int Columns = 4;

    /// <summary>For doubles, whose number is a multiple of <see cref="Columns"/>, at the machine's best width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply(double** left, double** right, nuint length, double* upcoming, Vector256<double>* sums)
    {
        if (!Vector512.IsHardwareAccelerated)
        {
            Multiply<PortablePack, Vector<double>>(left, right, length, upcoming, sums);
            return;
        }

        nuint whole = length - (length % Spans.Lanes);
        Multiply<WidePack, Vector512<double>>(left, right, whole, upcoming, sums);
        for (int k = 0; whole < length && k < Rows; k++)
        {
            Vector256<double> rest = Vector256.Load(left[k] + whole);
            sums[k] += LaneSums.Of(
                rest * Vector256.Load(right[0] + whole),
                rest * Vector256.Load(right[1] + whole),
                rest * Vector256.Load(right[2] + whole),
                rest * Vector256.Load(right[3] + whole)
            );
        }
    }

    /// <param name="left">Three vectors.</param>
    /// <param name="right">Four vectors.</param>
    /// <param name="length">Their length, a multiple of the pack's.</param>
    /// <param name="upcoming">
    /// As many numbers, which are drawn into the cache meanwhile. They are not read, so any address will do.
    /// </param>
    /// <param name="sums">Three results, each with the products of one of <paramref name="left"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Multiply<TPack, T>(
        double** left,
        double** right,
        nuint length,
        double* upcoming,
        Vector256<double>* sums
    )
        where TPack : IPack<T>
        where T : struct
    {
        double* a0 = left[0],
            a1 = left[1],
            a2 = left[2],
            b0 = right[0],
            b1 = right[1],
            b2 = right[2],
            b3 = right[3];
        T s00 = default,
            s01 = default,
            s02 = default,
            s03 = default;
        T s10 = default,
            s11 = default,
            s12 = default,
            s13 = default;
        T s20 = default,
            s21 = default,
            s22 = default,
            s23 = default;
        for (nuint i = 0; i < length; i += (nuint)TPack.Count)
        {
            T x0 = TPack.Load(in *a0, i),
                x1 = TPack.Load(in *a1, i),
                x2 = TPack.Load(in *a2, i);
            T y = TPack.Load(in *b0, i);
            s00 = TPack.MultiplyAdd(x0, y, s00);
            s10 = TPack.MultiplyAdd(x1, y, s10);
            s20 = TPack.MultiplyAdd(x2, y, s20);
            y = TPack.Load(in *b1, i);
            s01 = TPack.MultiplyAdd(x0, y, s01);
            s11 = TPack.MultiplyAdd(x1, y, s11);
            s21 = TPack.MultiplyAdd(x2, y, s21);
            y = TPack.Load(in *b2, i);
            s02 = TPack.MultiplyAdd(x0, y, s02);
            s12 = TPack.MultiplyAdd(x1, y, s12);
            s22 = TPack.MultiplyAdd(x2, y, s22);
            y = TPack.Load(in *b3, i);
            s03 = TPack.MultiplyAdd(x0, y, s03);
            s13 = TPack.MultiplyAdd(x1, y, s13);
            s23 = TPack.MultiplyAdd(x2, y, s23);
            if (Sse.IsSupported)
            {
                Sse.Prefetch1(upcoming + (i * (nuint)TPack.Density));
                if (TPack.Count * TPack.Density > Spans.Lanes)
                {
                    Sse.Prefetch1(upcoming + (i * (nuint)TPack.Density) + Spans.Lanes);
                }
            }
        }

        sums[0] = TPack.Sums(s00, s01, s02, s03);
        sums[1] = TPack.Sums(s10, s11, s12, s13);
        sums[2] = TPack.Sums(s20, s21, s22, s23);
    }
}
