using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GlmDerive.LinearAlgebra;

/// <summary>
/// Forward substitution of three rows at a time, which is nearly all the work of a Cholesky factorisation and of its
/// inverse.
/// </summary>
internal static unsafe class Substitution
{
    /// <summary>The rows that stay in cache while every earlier row passes them once.</summary>
    private const int Band = 24;

    /// <summary>The bands that threads share out at once.</summary>
    private const int Bands = 4;

    /// <summary>Below this order, waking a thread costs more than it saves.</summary>
    private const int OrderForThreads = 200;

    /// <summary>Turns a symmetric matrix into its factor. Each row has the pivot that counts as 0.</summary>
    public static Triangle Cholesky(Triangle lower, double[] negligible, Parallelism parallelism)
    {
        var reciprocals = new double[lower.Order];
        for (int top = 0; top < lower.Order; top += Bands * Band)
        {
            int done = top,
                bands = Math.Min(Bands, (lower.Order - top + Band - 1) / Band);
            if (done > 0)
            {
                parallelism.Run(bands, done >= OrderForThreads, band =>
                    SolveBand(lower, reciprocals, done + (band * Band), 0, done)
                );
            }

            for (int band = 0; band < bands; band++)
            {
                SolveBand(lower, reciprocals, done + (band * Band), done, done + (band * Band));
                FinishBand(lower, reciprocals, done + (band * Band), negligible);
            }
        }

        return lower;
    }

    /// <summary>L⁻ᵀ by rows.</summary>
    public static double[][] InverseRoot(Triangle lower, Parallelism parallelism)
    {
        int order = lower.Order;
        var root = new double[order][];
        var reciprocals = new double[order];
        for (int j = 0; j < order; j++)
        {
            reciprocals[j] = 1 / lower[j, j];
        }

        parallelism.Run((order + Band - 1) / Band, order >= OrderForThreads, band =>
            InvertBand(lower, reciprocals, band * Band, root)
        );
        return root;
    }

    private static void InvertBand(Triangle lower, double[] reciprocals, int top, double[][] root)
    {
        int order = lower.Order,
            count = Math.Min(Band, order - top);
        var band = new double[count * order];
        double** rows = stackalloc double*[Band];
        fixed (
            double* entries = lower.Entries,
                first = band
        )
        {
            for (int i = 0; i < count; i++)
            {
                rows[i] = first + (i * order);
                rows[i][top + i] = 1;
            }

            Solve(entries, reciprocals, rows, count, top, top, order);
        }

        for (int i = 0; i < count; i++)
        {
            root[top + i] = band[(i * order)..((i + 1) * order)];
        }
    }

    private static void SolveBand(Triangle lower, double[] reciprocals, int top, int begin, int end)
    {
        int count = Math.Min(Band, lower.Order - top);
        double** rows = stackalloc double*[Band];
        fixed (double* entries = lower.Entries)
        {
            for (int i = 0; i < count; i++)
            {
                rows[i] = entries + Triangle.Start(top + i);
            }

            Solve(entries, reciprocals, rows, count, 0, begin, end);
        }
    }

    /// <summary>The band's own triangle, once all to the left of it is solved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FinishBand(Triangle lower, double[] reciprocals, int top, double[] negligible)
    {
        int bottom = Math.Min(top + Band, lower.Order);
        for (int j = top; j < bottom; j++)
        {
            Span<double> pivotRow = lower.Row(j);
            double pivot = pivotRow[j] - Spans.Dot(pivotRow[..j], pivotRow);
            bool positive = pivot > negligible[j] && double.IsFinite(pivot);
            pivotRow[j] = positive ? Math.Sqrt(pivot) : 0;
            reciprocals[j] = positive ? 1 / pivotRow[j] : 0;
            for (int i = j + 1; i < bottom; i++)
            {
                Span<double> row = lower.Row(i);
                row[j] = (row[j] - Spans.Dot(pivotRow[..j], row)) * reciprocals[j];
            }
        }
    }

    /// <summary>
    /// Replaces each row b by L⁻¹b in the columns from <paramref name="begin"/> to <paramref name="to"/>. It must be 0
    /// before <paramref name="from"/>, and solved from there.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Solve(
        double* lower,
        double[] reciprocals,
        double** rows,
        int count,
        int from,
        int begin,
        int to
    )
    {
        double** pivots = stackalloc double*[Tile.Columns],
            shifted = stackalloc double*[Tile.Rows];
        Vector256<double>* sums = stackalloc Vector256<double>[Tile.Rows];
        int j = begin;
        for (; j + Tile.Columns <= to && Tile.Columns % PortablePack.Count == 0; j += Tile.Columns)
        {
            for (int k = 0; k < Tile.Columns; k++)
            {
                pivots[k] = lower + Triangle.Start(j + k) + from;
            }

            int done = j - from;
            double* second = pivots[1] + done,
                third = pivots[2] + done,
                fourth = pivots[3] + done;
            for (int i = 0; i < count; i += Tile.Rows)
            {
                for (int k = 0; k < Tile.Rows; k++)
                {
                    shifted[k] = rows[Math.Min(i + k, count - 1)] + from;
                }

                Tile.Multiply(shifted, pivots, (nuint)done, fourth + done, sums);
                for (int k = 0; k < Math.Min(Tile.Rows, count - i); k++)
                {
                    double* x = shifted[k] + done,
                        sum = (double*)(sums + k);
                    double x0 = x[0] = (x[0] - sum[0]) * reciprocals[j];
                    double x1 = x[1] = (x[1] - sum[1] - (second[0] * x0)) * reciprocals[j + 1];
                    double x2 = x[2] = (x[2] - sum[2] - (third[0] * x0) - (third[1] * x1)) * reciprocals[j + 2];
                    x[3] =
                        (x[3] - sum[3] - (fourth[0] * x0) - (fourth[1] * x1) - (fourth[2] * x2)) * reciprocals[j + 3];
                }
            }
        }

        for (; j < to; j++)
        {
            var pivotRow = new ReadOnlySpan<double>(lower + Triangle.Start(j) + from, j - from);
            for (int i = 0; i < count; i++)
            {
                rows[i][j] =
                    (rows[i][j] - Spans.Dot(pivotRow, new ReadOnlySpan<double>(rows[i] + from, pivotRow.Length)))
                    * reciprocals[j];
            }
        }
    }
}
