using System.Buffers;

namespace GlmDerive.Families.Densities;

/// <summary>
/// Some rows of a block, packed together so that a density's kernel runs on them alone. What it finds is added to the
/// block's terms.
/// </summary>
internal sealed class RowSelection(RowDensity density, RowBuffers block, bool mayBeRough) : IDisposable
{
    private readonly int[] chosen = ArrayPool<int>.Shared.Rent(RowBuffers.Capacity);
    private readonly RowBuffers packed = new(density.SymbolCount, density.PredictorCount);
    private RowBuffers? second;

    /// <summary>
    /// Room for the block's rows that are to be chosen, of which <see cref="Choose"/> takes the first.
    /// </summary>
    public Span<int> Rows => chosen;

    /// <summary>The logarithms that were found last, in the order of the chosen rows.</summary>
    public ReadOnlySpan<double> Logs => packed.LogDensity[..packed.Count];

    private RowBuffers Second => second ??= new(density.SymbolCount, density.PredictorCount);

    /// <summary>False if that is no row.</summary>
    public bool Choose(int count) => (packed.Count = count) > 0;

    /// <summary>Finds a probability at each chosen row's own value; at 0 if there are no values.</summary>
    public RowSelection Evaluate(Probability which, ReadOnlySpan<double> values)
    {
        Evaluate(which, values, packed);
        return this;
    }

    /// <summary>Takes another probability from the one that was found.</summary>
    public RowSelection Subtract(Probability which, ReadOnlySpan<double> values)
    {
        Evaluate(which, values, Second);
        LogTerms.Subtract(packed, Second, density.PredictorCount);
        return this;
    }

    /// <summary>Takes the probability 1, for another to be subtracted from.</summary>
    public RowSelection Certain()
    {
        LogTerms.Fill(packed, density.PredictorCount, 0);
        return this;
    }

    /// <summary>Adds a multiple of what was found to the chosen rows' terms.</summary>
    public void AddToBlock(double factor = 1)
    {
        int count = TermLayout.Count(density.PredictorCount);
        Span<RowColumn> from = LogTerms.Columns(packed, density.PredictorCount, stackalloc RowColumn[count]),
            to = LogTerms.Columns(block, density.PredictorCount, stackalloc RowColumn[count]);
        ReadOnlySpan<int> rows = chosen.AsSpan(0, packed.Count);
        for (int term = 0; term < count; term++)
        {
            Span<double> source = packed[from[term]][..rows.Length],
                target = block[to[term]];
            for (int index = 0; index < rows.Length; index++)
            {
                target[rows[index]] += factor * source[index];
            }
        }
    }

    public void Dispose()
    {
        ArrayPool<int>.Shared.Return(chosen);
        packed.Dispose();
        second?.Dispose();
    }

    private void Evaluate(Probability which, ReadOnlySpan<double> values, RowBuffers into)
    {
        into.Count = packed.Count;
        if (values.IsEmpty)
        {
            into.Response.Clear();
        }
        else
        {
            Gather(values, into.Response);
        }

        for (int symbol = 0; symbol < density.SymbolCount; symbol++)
        {
            Gather(block.Symbol(symbol), into.Symbol(symbol));
        }

        for (int k = 0; k < density.PredictorCount; k++)
        {
            Gather(block.EtaOf(k), into.EtaOf(k));
        }

        density.Evaluate(which, into, mayBeRough);
    }

    private void Gather(ReadOnlySpan<double> source, Span<double> target)
    {
        ReadOnlySpan<int> rows = chosen.AsSpan(0, packed.Count);
        target = target[..rows.Length];
        for (int index = 0; index < rows.Length; index++)
        {
            target[index] = source[rows[index]];
        }
    }
}
