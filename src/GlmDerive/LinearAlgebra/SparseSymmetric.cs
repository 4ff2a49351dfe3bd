using System.Runtime.CompilerServices;

namespace GlmDerive.LinearAlgebra;

/// <summary>A symmetric matrix as its diagonal and a list of other entries, each standing for its mirror too.</summary>
internal sealed class SparseSymmetric : ISymmetricSums
{
    private readonly double[] diagonal;

    public SparseSymmetric(Elimination elimination)
        : this(elimination, new double[elimination.BlockOf.Length], new EntryList()) { }

    private SparseSymmetric(Elimination elimination, double[] diagonal, EntryList others) =>
        (Elimination, this.diagonal, Others) = (elimination, diagonal, others);

    public Elimination Elimination { get; }

    public EntryList Others { get; }

    public int Order => diagonal.Length;

    public double Diagonal(int i) => diagonal[i];

    public void Add(int i, int j, double value)
    {
        if (i == j)
        {
            diagonal[i] += value;
        }
        else if (value != 0)
        {
            Others.Add(i, j, value);
        }
    }

    public void Add(EntryList entries) => Others.Append(entries);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Multiply(ReadOnlySpan<double> x)
    {
        var product = new double[Order];
        Spans.Multiply(product, diagonal, x);
        for (int segment = 0; segment < Others.SegmentCount; segment++)
        {
            foreach ((int i, int j, double value) in Others.Segment(segment))
            {
                product[i] += value * x[j];
                product[j] += value * x[i];
            }
        }

        return product;
    }

    public ISymmetricSums PlusDiagonal(double[] amounts) =>
        new SparseSymmetric(Elimination, Vectors.Sum(diagonal, 1, amounts), Others);

    /// <summary>TᵀAT + diag(<paramref name="added"/>), for a T that mixes no block with another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseSymmetric Transformed(SparseRows transform, double[] added)
    {
        var result = new SparseSymmetric(Elimination, [.. added], new EntryList());
        (int[] starts, int[] indices, double[] values) = transform;
        for (int i = 0; i < Order; i++)
        {
            for (int a = starts[i]; a < starts[i + 1]; a++)
            {
                for (int b = starts[i]; b <= a; b++)
                {
                    result.Add(indices[a], indices[b], values[a] * diagonal[i] * values[b]);
                }
            }
        }

        for (int segment = 0; segment < Others.SegmentCount; segment++)
        {
            foreach ((int i, int j, double value) in Others.Segment(segment))
            {
                for (int a = starts[i]; a < starts[i + 1]; a++)
                {
                    for (int b = starts[j]; b < starts[j + 1]; b++)
                    {
                        double both = indices[a] == indices[b] ? 2 : 1;
                        result.Add(indices[a], indices[b], both * values[a] * value * values[b]);
                    }
                }
            }
        }

        return result;
    }

    /// <summary>The whole matrix by rows, with each place once.</summary>
    public SparseRows ToRows()
    {
        SparseVector[] rows = [.. diagonal.Select(_ => new SparseVector())];
        for (int segment = 0; segment < Others.SegmentCount; segment++)
        {
            foreach ((int i, int j, double value) in Others.Segment(segment))
            {
                rows[i].Add(j, value);
                rows[j].Add(i, value);
            }
        }

        return SparseRows.Of(Order, (i, row) =>
        {
            row.Add(i, diagonal[i]);
            row.Add(rows[i].Indices, rows[i].Values);
            row.Combine();
        });
    }

    public Triangle ToDense()
    {
        var dense = new Triangle(Order);
        dense.Add(Others);
        for (int i = 0; i < Order; i++)
        {
            dense[i, i] = diagonal[i];
        }

        return dense;
    }

    public IInformation Factorise(Parallelism parallelism) => new BlockInformation(this, parallelism);
}
