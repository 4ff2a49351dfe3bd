using GlmDerive.Partitions;

namespace GlmDerive.Designs.Reading;

/// <summary>A source's rows as blocks of a design.</summary>
/// <param name="encoding">The design.</param>
/// <param name="contents">What each block holds.</param>
/// <param name="data">The rows.</param>
/// <param name="binding">Where the inputs are among their columns.</param>
/// <param name="expectedRows">The rows that an earlier pass counted, if there was one.</param>
internal sealed class EncodedRows(
    DesignEncoding encoding,
    BlockContents contents,
    IRowSource data,
    InputBinding binding,
    long? expectedRows
) : IDesignSource
{
    private IDesignBatch[]? inMemory;

    public DesignLayout Layout => encoding.Layout;

    public IEnumerable<IDesignBatch> Batches(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return data is Table table ? inMemory ?? Hold(new Partition(table, 0, 0)) : Stream(cancellation);
    }

    public IDesignBatch Bind(Partition partition) =>
        ReferenceEquals(partition.Table, data)
            ? (inMemory ?? Hold(partition))[0]
            : new TableBatch(encoding, contents, partition, binding, isReadAgain: false);

    /// <summary>Only the rows of a fit are read more than once.</summary>
    private IDesignBatch[] Hold(Partition partition) =>
        inMemory = [new TableBatch(encoding, contents, partition, binding, isReadAgain: expectedRows is not null)];

    private IEnumerable<IDesignBatch> Stream(CancellationToken cancellation)
    {
        var (index, count) = (0, 0L);
        foreach (var table in data.ReadBatches(binding.SourceColumns, cancellation))
        {
            cancellation.ThrowIfCancellationRequested();
            yield return Bind(new Partition(table, index++, count));
            count += table.RowCount;
        }

        if (count != (expectedRows ?? count))
        {
            throw new GlmInputException(
                "data-changed",
                $"{data.Name} gave {expectedRows} rows at first, and now {count}. "
                    + "A fit reads its rows several times, and they must stay the same."
            );
        }
    }
}
