namespace GlmDerive.Families.Densities;

/// <summary>
/// A block's rows without their repeats, for a density that costs far more than a sort. They are in the order of their
/// responses, so that the lanes of a vector have series of about one length.
/// </summary>
internal sealed class DistinctRows : IDisposable
{
    private readonly RowBuffers block;
    private readonly int symbols,
        predictors;

    /// <summary>By row of the block, its place among the packed ones.</summary>
    private readonly int[] places;

    public DistinctRows(RowBuffers block, int symbols, int predictors)
    {
        (this.block, this.symbols, this.predictors) = (block, symbols, predictors);
        (Packed, places) = (new(symbols, predictors), new int[block.Count]);
        int[] order = [.. Enumerable.Range(0, block.Count)];
        Array.Sort(order, Compare);
        int count = 0;
        for (int index = 0; index < order.Length; index++)
        {
            if (index == 0 || Compare(order[index - 1], order[index]) != 0)
            {
                for (int input = 0; input < InputCount; input++)
                {
                    Input(Packed, input)[count] = Input(block, input)[order[index]];
                }

                count++;
            }

            places[order[index]] = count - 1;
        }

        Packed.Count = count;
    }

    public RowBuffers Packed { get; }

    private int InputCount => 1 + predictors + symbols;

    /// <summary>Gives each row of the block its terms. The rest of the last vector repeats the last row.</summary>
    public void CopyTermsBack()
    {
        int count = TermLayout.Count(predictors);
        Span<RowColumn> from = LogTerms.Columns(Packed, predictors, stackalloc RowColumn[count]),
            to = LogTerms.Columns(block, predictors, stackalloc RowColumn[count]);
        for (int term = 0; term < count; term++)
        {
            Span<double> source = Packed[from[term]],
                target = block[to[term]];
            for (int row = 0; row < block.PaddedCount; row++)
            {
                target[row] = source[places[Math.Min(row, places.Length - 1)]];
            }
        }
    }

    public void Dispose() => Packed.Dispose();

    private Span<double> Input(RowBuffers rows, int input) =>
        input == 0 ? rows.Response
        : input <= predictors ? rows.EtaOf(input - 1)
        : rows.Symbol(input - 1 - predictors);

    private int Compare(int row, int other)
    {
        int order = 0;
        for (int input = 0; input < InputCount && order == 0; input++)
        {
            Span<double> values = Input(block, input);
            order = values[row].CompareTo(values[other]);
        }

        return order;
    }
}
