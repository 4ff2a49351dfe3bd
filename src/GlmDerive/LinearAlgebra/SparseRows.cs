using System.Runtime.CompilerServices;

namespace GlmDerive.LinearAlgebra;

/// <summary>A sparse matrix by compressed rows.</summary>
/// <param name="Starts">Where each row begins among the entries, and then where the last ends.</param>
/// <param name="Indices">Each entry's column.</param>
/// <param name="Values">Each entry.</param>
internal sealed record SparseRows(int[] Starts, int[] Indices, double[] Values)
{
    public int Count => Starts.Length - 1;

    public static SparseRows Diagonal(double[] entries) =>
        new([.. Enumerable.Range(0, entries.Length + 1)], [.. Enumerable.Range(0, entries.Length)], entries);

    /// <param name="count">The rows.</param>
    /// <param name="fill">Adds the entries of one row to an empty one.</param>
    public static SparseRows Of(int count, Action<int, SparseVector> fill)
    {
        var starts = new int[count + 1];
        SparseVector all = new(),
            row = new();
        for (int i = 0; i < count; i++)
        {
            row.Clear();
            fill(i, row);
            all.Add(row.Indices, row.Values);
            starts[i + 1] = all.Count;
        }

        return new(starts, [.. all.Indices], [.. all.Values]);
    }

    /// <summary>For one that was read from a file.</summary>
    public bool IsWellFormed(int rows, int columns) =>
        Count == rows
        && Starts[0] == 0
        && Starts.SequenceEqual(Starts.Order())
        && Starts[^1] == Indices.Length
        && Values.Length == Indices.Length
        && Array.TrueForAll(Indices, index => index < columns);

    public ReadOnlySpan<int> IndicesOf(int row) => Indices.AsSpan(Starts[row], Starts[row + 1] - Starts[row]);

    public ReadOnlySpan<double> ValuesOf(int row) => Values.AsSpan(Starts[row], Starts[row + 1] - Starts[row]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Multiply(ReadOnlySpan<double> x)
    {
        var product = new double[Count];
        for (int row = 0, k = 0; row < product.Length; row++)
        {
            for (; k < Starts[row + 1]; k++)
            {
                product[row] += Values[k] * x[Indices[k]];
            }
        }

        return product;
    }

    /// <summary>For a square matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] MultiplyTransposed(ReadOnlySpan<double> x)
    {
        var product = new double[Count];
        for (int row = 0, k = 0; row < product.Length; row++)
        {
            for (; k < Starts[row + 1]; k++)
            {
                product[Indices[k]] += Values[k] * x[row];
            }
        }

        return product;
    }
}
