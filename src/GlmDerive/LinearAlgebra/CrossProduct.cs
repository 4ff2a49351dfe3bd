using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace GlmDerive.LinearAlgebra;

/// <summary>AᵀA for a panel of columns, in tiles of 3 × 4 dot products that stay in registers.</summary>
internal static class CrossProduct
{
    private const int TileRows = 3;
    private const int TileColumns = 4;

    /// <summary>The order of a sum that has room for whole tiles.</summary>
    public static int Room(int columns) => columns + TileColumns - 1;

    /// <summary>
    /// Adds sign·AᵀA to the lower triangle of <paramref name="sum"/>, whose order is <see cref="Room"/>; the rest of it is left arbitrary.
    /// Each column must be zero from <paramref name="rows"/> to its padded length.
    /// </summary>
    public static void AddLower(Panel panel, int columns, int rows, double sign, Span<double> sum)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(columns, panel.Columns);
        ArgumentOutOfRangeException.ThrowIfLessThan(sum.Length, Room(columns) * Room(columns));
        if (Vector512.IsHardwareAccelerated)
        {
            AddLower<WidePack, Vector512<double>>(panel.All, columns, (nuint)Spans.Padded(rows), sign, sum);
        }
        else
        {
            AddLower<PortablePack, Vector<double>>(panel.All, columns, (nuint)Spans.Padded(rows), sign, sum);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddLower<TPack, T>(Span<double> panel, int columns, nuint length, double sign, Span<double> sum)
        where TPack : IPack<T>
        where T : struct
    {
        int order = Room(columns), last = columns - 1;
        ref double first = ref MemoryMarshal.GetReference(panel);
        for (int j = 0; j < columns; j += TileColumns)
        {
            // A tile that overhangs the edge reads the last column again, and its surplus lands in the sum's spare room.
            ref double b0 = ref Unsafe.Add(ref first, j * Panel.Stride);
            ref double b1 = ref Unsafe.Add(ref first, Math.Min(j + 1, last) * Panel.Stride);
            ref double b2 = ref Unsafe.Add(ref first, Math.Min(j + 2, last) * Panel.Stride);
            ref double b3 = ref Unsafe.Add(ref first, Math.Min(j + 3, last) * Panel.Stride);
            for (int i = j; i < columns; i += TileRows)
            {
                ref double a0 = ref Unsafe.Add(ref first, i * Panel.Stride);
                ref double a1 = ref Unsafe.Add(ref first, Math.Min(i + 1, last) * Panel.Stride);
                ref double a2 = ref Unsafe.Add(ref first, Math.Min(i + 2, last) * Panel.Stride);
                T s00 = default, s01 = default, s02 = default, s03 = default;
                T s10 = default, s11 = default, s12 = default, s13 = default;
                T s20 = default, s21 = default, s22 = default, s23 = default;
                for (nuint row = 0; row < length; row += (nuint)TPack.Count)
                {
                    T x0 = TPack.Load(in a0, row), x1 = TPack.Load(in a1, row), x2 = TPack.Load(in a2, row);
                    T y = TPack.Load(in b0, row);
                    s00 = TPack.MultiplyAdd(x0, y, s00);
                    s10 = TPack.MultiplyAdd(x1, y, s10);
                    s20 = TPack.MultiplyAdd(x2, y, s20);
                    y = TPack.Load(in b1, row);
                    s01 = TPack.MultiplyAdd(x0, y, s01);
                    s11 = TPack.MultiplyAdd(x1, y, s11);
                    s21 = TPack.MultiplyAdd(x2, y, s21);
                    y = TPack.Load(in b2, row);
                    s02 = TPack.MultiplyAdd(x0, y, s02);
                    s12 = TPack.MultiplyAdd(x1, y, s12);
                    s22 = TPack.MultiplyAdd(x2, y, s22);
                    y = TPack.Load(in b3, row);
                    s03 = TPack.MultiplyAdd(x0, y, s03);
                    s13 = TPack.MultiplyAdd(x1, y, s13);
                    s23 = TPack.MultiplyAdd(x2, y, s23);
                }

                ref double corner = ref Unsafe.Add(ref MemoryMarshal.GetReference(sum), (i * order) + j);
                AddRow<TPack, T>(ref corner, sign, s00, s01, s02, s03);
                AddRow<TPack, T>(ref Unsafe.Add(ref corner, order), sign, s10, s11, s12, s13);
                AddRow<TPack, T>(ref Unsafe.Add(ref corner, 2 * order), sign, s20, s21, s22, s23);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddRow<TPack, T>(ref double target, double sign, T s0, T s1, T s2, T s3)
        where TPack : IPack<T>
        where T : struct
    {
        target += sign * TPack.Sum(s0);
        Unsafe.Add(ref target, 1) += sign * TPack.Sum(s1);
        Unsafe.Add(ref target, 2) += sign * TPack.Sum(s2);
        Unsafe.Add(ref target, 3) += sign * TPack.Sum(s3);
    }
}
