namespace GlmDerive.LinearAlgebra;

/// <summary>A vector as the list of its entries, in any order: a row of a design, or a null direction.</summary>
internal sealed class SparseVector
{
    private int[] indices = [];
    private double[] values = [];

    public int Count { get; private set; }

    public ReadOnlySpan<int> Indices => indices.AsSpan(0, Count);

    public Span<double> Values => values.AsSpan(0, Count);

    /// <summary>It searches the list.</summary>
    public double this[int index] => Indices.IndexOf(index) is >= 0 and var place ? values[place] : 0;

    public static SparseVector Of(ReadOnlySpan<double> dense)
    {
        var vector = new SparseVector();
        for (int index = 0; index < dense.Length; index++)
        {
            if (dense[index] != 0)
            {
                vector.Add(index, dense[index]);
            }
        }

        return vector;
    }

    public static SparseVector Unit(int index)
    {
        var vector = new SparseVector();
        vector.Add(index, 1);
        return vector;
    }

    public void Clear() => Count = 0;

    public void Add(int index, double value)
    {
        if (Count == indices.Length)
        {
            Array.Resize(ref indices, (2 * Count) + 1);
            Array.Resize(ref values, indices.Length);
        }

        (indices[Count], values[Count]) = (index, value);
        Count++;
    }

    public void Add(ReadOnlySpan<int> more, ReadOnlySpan<double> entries, double factor = 1)
    {
        for (int k = 0; k < more.Length; k++)
        {
            Add(more[k], factor * entries[k]);
        }
    }

    public double Dot(ReadOnlySpan<double> dense)
    {
        double sum = 0;
        for (int k = 0; k < Count; k++)
        {
            sum += values[k] * dense[indices[k]];
        }

        return sum;
    }

    /// <summary>The sum of the sizes of the terms of <see cref="Dot"/>, which bounds its rounding.</summary>
    public double DotOfSizes(ReadOnlySpan<double> dense)
    {
        double sum = 0;
        for (int k = 0; k < Count; k++)
        {
            sum += Math.Abs(values[k] * dense[indices[k]]);
        }

        return sum;
    }

    public void AddTo(Span<double> dense, double factor = 1)
    {
        for (int k = 0; k < Count; k++)
        {
            dense[indices[k]] += factor * values[k];
        }
    }

    public double[] ToDense(int length)
    {
        var dense = new double[length];
        AddTo(dense);
        return dense;
    }

    /// <summary>Sorts the entries, and sums those of one index.</summary>
    public void Combine()
    {
        indices.AsSpan(0, Count).Sort(Values);
        int kept = 0;
        for (int k = 0; k < Count; k++)
        {
            bool repeats = kept > 0 && indices[kept - 1] == indices[k];
            (double value, int place) = repeats ? (values[kept - 1] + values[k], kept - 1) : (values[k], kept++);
            (indices[place], values[place]) = (indices[k], value);
        }

        Count = kept;
    }
}
