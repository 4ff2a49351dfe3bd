using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GlmDerive.LinearAlgebra;

/// <summary>AᵀA for a panel of columns.</summary>
internal static class CrossProduct
{
    /// <summary>The columns that stay in the second cache while all the earlier ones pass them.</summary>
    private const int Band = 60;

    private const int LeastColumnsToSlowClock = 32;

    /// <summary>The order of a sum that has room for whole tiles.</summary>
    public static int Room(int columns) => columns + Tile.Columns - 1;

    /// <summary>
    /// Adds sign·AᵀA to the lower triangle of a sum whose order is <see cref="Room"/>; the rest of it is left
    /// arbitrary.
    /// </summary>
    /// <param name="panel">A. Each column must be zero from <paramref name="rows"/> to its padded length.</param>
    /// <param name="columns">A's columns.</param>
    /// <param name="rows">A's rows.</param>
    /// <param name="sign">1 or −1.</param>
    /// <param name="sum">The sum, by rows.</param>
    /// <param name="upcoming">
    /// Where the next block's columns probably lie, so that memory delivers them while this one is multiplied.
    /// </param>
    public static void AddLower(
        Panel panel,
        int columns,
        int rows,
        double sign,
        Span<double> sum,
        ReadOnlySpan<nint> upcoming
    )
    {
        if (UsesWideVectors(columns))
        {
            AddLower<WidePack, Vector512<double>>(panel, columns, rows, sign, sum, upcoming);
        }
        else
        {
            AddLower<PortablePack, Vector<double>>(panel, columns, rows, sign, sum, upcoming);
        }
    }

    /// <summary>Adds AᵀA for a panel of <see cref="SinglePrecision"/> columns.</summary>
    public static void AddLowerOfSingles(
        Panel panel,
        int columns,
        int rows,
        Span<double> sum,
        ReadOnlySpan<nint> upcoming
    )
    {
        int doubles = SinglePrecision.Padded(rows) / 2;
        if (UsesWideVectors(columns))
        {
            AddLower<WideSingles, Vector512<float>>(panel, columns, doubles, 1, sum, upcoming);
        }
        else
        {
            AddLower<PortableSingles, Vector<float>>(panel, columns, doubles, 1, sum, upcoming);
        }
    }

    /// <summary>
    /// .NET denies acceleration on the first AVX-512 processors, which slow their clock for it. Many columns repay that.
    /// </summary>
    private static bool UsesWideVectors(int columns) =>
        Vector512.IsHardwareAccelerated || (Avx512F.IsSupported && columns >= LeastColumnsToSlowClock);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe void AddLower<TPack, T>(
        Panel panel,
        int columns,
        int rows,
        double sign,
        Span<double> sum,
        ReadOnlySpan<nint> upcoming
    )
        where TPack : IPack<T>
        where T : struct
    {
        int order = Room(columns),
            last = columns - 1,
            tiles = 0;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(columns, panel.Columns);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Spans.Padded(rows), Panel.Stride);
        ArgumentOutOfRangeException.ThrowIfLessThan(sum.Length, order * order);
        double** left = stackalloc double*[Tile.Rows],
            right = stackalloc double*[Tile.Columns];
        Vector256<double>* products = stackalloc Vector256<double>[Tile.Rows];
        fixed (
            double* first = panel.All,
                total = sum
        )
        {
            for (int top = 0; top < columns; top += Band)
            {
                int bottom = Math.Min(top + Band, columns);
                for (int j = 0; j < bottom; j += Tile.Columns)
                {
                    // A tile that overhangs the edge reads the last column again, and its surplus lands in the sum's
                    // spare room.
                    for (int k = 0; k < Tile.Columns; k++)
                    {
                        right[k] = first + (Math.Min(j + k, last) * Panel.Stride);
                    }

                    for (int i = Math.Max(top, j); i < bottom; i += Tile.Rows, tiles++)
                    {
                        for (int k = 0; k < Tile.Rows; k++)
                        {
                            left[k] = first + (Math.Min(i + k, last) * Panel.Stride);
                        }

                        Tile.Multiply<TPack, T>(
                            left,
                            right,
                            (nuint)Spans.Padded(rows),
                            tiles < upcoming.Length ? (double*)upcoming[tiles] : right[0],
                            products
                        );
                        for (int k = 0; k < Math.Min(Tile.Rows, bottom - i); k++)
                        {
                            double* target = total + ((i + k) * order) + j;
                            (Vector256.Load(target) + (products[k] * sign)).Store(target);
                        }
                    }
                }
            }
        }
    }
}
