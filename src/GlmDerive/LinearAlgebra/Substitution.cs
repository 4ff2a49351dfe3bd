using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GlmDerive.LinearAlgebra;

/// <summary>Forward substitution of three rows at a time, which is nearly all the work of a Cholesky factorisation and of its inverse.</summary>
internal static unsafe class Substitution
{
    /// <summary>The rows that stay in cache while every earlier row passes them once.</summary>
    private const int Band = 24;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Triangle Cholesky(Triangle symmetric, double negligible)
    {
        Triangle lower = symmetric.Copy();
        int order = lower.Order;
        var reciprocals = new double[order];
        double** rows = stackalloc double*[Band];
        fixed (double* entries = lower.Entries)
        {
            for (int top = 0; top < order; top += Band)
            {
                int count = Math.Min(Band, order - top);
                for (int i = 0; i < count; i++)
                {
                    rows[i] = entries + Triangle.Start(top + i);
                }

                Solve(entries, reciprocals, rows, count, 0, top);
                for (int j = top; j < top + count; j++)
                {
                    Span<double> pivotRow = lower.Row(j);
                    double pivot = pivotRow[j] - Spans.Dot(pivotRow[..j], pivotRow);
                    bool positive = pivot > negligible * Math.Abs(pivotRow[j]) && double.IsFinite(pivot);
                    pivotRow[j] = positive ? Math.Sqrt(pivot) : 0;
                    reciprocals[j] = positive ? 1 / pivotRow[j] : 0;
                    SolveOne(entries, reciprocals[j], rows + (j + 1 - top), top + count - j - 1, 0, j);
                }
            }
        }

        return lower;
    }

    /// <summary>L⁻ᵀ by rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[][] InverseRoot(Triangle lower)
    {
        int order = lower.Order;
        var root = new double[order][];
        double[] reciprocals = new double[order], band = new double[Math.Min(Band, order) * order];
        for (int j = 0; j < order; j++)
        {
            reciprocals[j] = 1 / lower[j, j];
        }

        double** rows = stackalloc double*[Band];
        fixed (double* entries = lower.Entries, first = band)
        {
            for (int top = 0; top < order; top += Band)
            {
                int count = Math.Min(Band, order - top);
                Array.Clear(band);
                for (int i = 0; i < count; i++)
                {
                    rows[i] = first + (i * order);
                    rows[i][top + i] = 1;
                }

                Solve(entries, reciprocals, rows, count, top, order);
                for (int i = 0; i < count; i++)
                {
                    root[top + i] = band[(i * order)..((i + 1) * order)];
                }
            }
        }

        return root;
    }

    /// <summary>Replaces each row b by L⁻¹b between two columns. It must be 0 before the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Solve(double* lower, double[] reciprocals, double** rows, int count, int from, int to)
    {
        double** pivots = stackalloc double*[Tile.Columns], shifted = stackalloc double*[Tile.Rows];
        Vector256<double>* sums = stackalloc Vector256<double>[Tile.Rows];
        int j = from;
        for (; j + Tile.Columns <= to && Tile.Columns % Vector<double>.Count == 0; j += Tile.Columns)
        {
            for (int k = 0; k < Tile.Columns; k++)
            {
                pivots[k] = lower + Triangle.Start(j + k) + from;
            }

            int done = j - from;
            double* second = pivots[1] + done, third = pivots[2] + done, fourth = pivots[3] + done;
            for (int i = 0; i < count; i += Tile.Rows)
            {
                for (int k = 0; k < Tile.Rows; k++)
                {
                    shifted[k] = rows[Math.Min(i + k, count - 1)] + from;
                }

                Tile.Multiply<PortablePack, Vector<double>>(shifted, pivots, (nuint)done, fourth + done, sums);
                for (int k = 0; k < Math.Min(Tile.Rows, count - i); k++)
                {
                    double* x = shifted[k] + done, sum = (double*)(sums + k);
                    double x0 = x[0] = (x[0] - sum[0]) * reciprocals[j];
                    double x1 = x[1] = (x[1] - sum[1] - (second[0] * x0)) * reciprocals[j + 1];
                    double x2 = x[2] = (x[2] - sum[2] - (third[0] * x0) - (third[1] * x1)) * reciprocals[j + 2];
                    x[3] = (x[3] - sum[3] - (fourth[0] * x0) - (fourth[1] * x1) - (fourth[2] * x2)) * reciprocals[j + 3];
                }
            }
        }

        for (; j < to; j++)
        {
            SolveOne(lower, reciprocals[j], rows, count, from, j);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SolveOne(double* lower, double reciprocal, double** rows, int count, int from, int column)
    {
        var pivotRow = new ReadOnlySpan<double>(lower + Triangle.Start(column) + from, column - from);
        for (int i = 0; i < count; i++)
        {
            rows[i][column] = (rows[i][column] - Spans.Dot(pivotRow, new ReadOnlySpan<double>(rows[i] + from, pivotRow.Length))) * reciprocal;
        }
    }
}
