using System.Runtime.CompilerServices;

namespace GlmDerive.LinearAlgebra;

/// <summary>
/// The lower triangle of a square matrix, packed by rows: half of a symmetric matrix, or a triangular one.
/// </summary>
internal sealed class Triangle(int order) : ISymmetricSums, ISelectedInverse
{
    private readonly double[] entries = new double[(long)order * (order + 1) / 2];

    public int Order => order;

    public Span<double> Entries => entries;

    /// <summary>The entry of a symmetric matrix; the indices may come in either order.</summary>
    public ref double this[int i, int j] => ref entries[i >= j ? Start(i) + j : Start(j) + i];

    /// <summary>A row as far as the diagonal.</summary>
    public Span<double> Row(int i) => entries.AsSpan(Start(i), i + 1);

    /// <summary>Where a row begins among the <see cref="Entries"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Start(int i) => (int)((long)i * (i + 1) / 2);

    public double At(int i, int j) => this[i, j];

    public double Diagonal(int i) => this[i, i];

    public void Add(int i, int j, double value) => this[i, j] += value;

    public void Add(EntryList more)
    {
        for (int segment = 0; segment < more.SegmentCount; segment++)
        {
            foreach ((int i, int j, double value) in more.Segment(segment))
            {
                this[i, j] += value;
            }
        }
    }

    public double[] Multiply(ReadOnlySpan<double> x)
    {
        var product = new double[order];
        for (int i = 0; i < order; i++)
        {
            product[i] = Spans.Dot(Row(i), x);
            Spans.AddScaled(product.AsSpan(0, i), x[i], Row(i));
        }

        return product;
    }

    public ISymmetricSums PlusDiagonal(double[] amounts)
    {
        var sum = new Triangle(order);
        Entries.CopyTo(sum.Entries);
        for (int i = 0; i < order; i++)
        {
            sum[i, i] += amounts[i];
        }

        return sum;
    }

    public IInformation Factorise(Parallelism parallelism) => CholeskyFactor.Of(this, parallelism);

    public static Triangle Of(int order, Func<int, int, double> entry)
    {
        var matrix = new Triangle(order);
        for (int i = 0; i < order; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                matrix[i, j] = entry(i, j);
            }
        }

        return matrix;
    }

    /// <summary>The rows of a triangular matrix, with their zeros.</summary>
    public double[][] ToSquare() =>
        [.. Enumerable.Range(0, order).Select(double[] (i) => [.. Row(i), .. new double[order - i - 1]])];
}
