using GlmDerive.Designs.Factors;
using GlmDerive.Partitions;

namespace GlmDerive.Designs.Reading;

/// <summary>What a block holds besides the predictors and the offset.</summary>
/// <param name="WithResponse">The response, if the formula has one.</param>
/// <param name="FirstExtra">The input of the first extra column; the others follow it.</param>
/// <param name="ExtraCount">The number of extra columns.</param>
/// <param name="Cluster">The factor that numbers the clusters.</param>
/// <param name="Suspects">The inputs that may hold a missing or infinite value.</param>
internal sealed record BlockContents(
    bool WithResponse,
    int FirstExtra,
    int ExtraCount,
    Factor? Cluster,
    int[] Suspects
);

/// <summary>A source's rows as blocks of a design.</summary>
/// <param name="encoding">The design.</param>
/// <param name="rows">The rows.</param>
/// <param name="contents">What each block holds.</param>
/// <param name="expectedRows">The rows that an earlier pass counted, if there was one.</param>
internal sealed class EncodedRows(DesignEncoding encoding, InputRows rows, BlockContents contents, long? expectedRows)
    : IDesignSource
{
    private IDesignBatch[]? inMemory;
    private OffsetStore? offsets;

    public DesignLayout Layout => encoding.Layout;

    public IEnumerable<IDesignBatch> Batches(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return rows.Data is Table table ? inMemory ??= [Hold(table)] : Stream(cancellation);
    }

    public IDesignBatch Bind(Partition partition) =>
        ReferenceEquals(partition.Table, rows.Data)
            ? (inMemory ??= [Hold(partition.Table)])[0]
            : new TableBatch(partition.Table, partition.FirstRow, rows, OpenReader);

    private TableBatch Hold(Table table)
    {
        // Only the rows of a fit are read more than once.
        var batch = new TableBatch(table, 0, rows, OpenReader);
        offsets = expectedRows is null ? null : OffsetStore.For(encoding.Plan, batch);
        return batch;
    }

    private BlockReader OpenReader(TableBatch batch) =>
        new(encoding, contents, batch.OpenFrame(DesignBlock.Capacity), offsets);

    private IEnumerable<IDesignBatch> Stream(CancellationToken cancellation)
    {
        long count = 0;
        foreach (var batch in rows.Batches(OpenReader, cancellation))
        {
            count += batch.RowCount;
            yield return batch;
        }

        if (count != (expectedRows ?? count))
        {
            throw new GlmInputException(
                $"{rows.Data.Name} gave {expectedRows} rows at first, and now {count}. "
                    + "A fit reads its rows several times, and they must stay the same."
            );
        }
    }
}
