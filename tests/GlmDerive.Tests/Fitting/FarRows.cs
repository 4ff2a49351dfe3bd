using GlmDerive.Foundation;
using GlmDerive.Partitions;
using GlmDerive.Tables;

namespace GlmDerive.Tests.Fitting;

/// <summary>A table as a cluster would hold it: in partitions, which passes reach only as bytes.</summary>
internal sealed class FarRows(Table table, Func<IRowSource, IExecutor>? executor = null) : IRemoteRows, IExecutor
{
    private readonly Batches batches = new(table, (table.RowCount / 7) + 1);

    private IExecutor? own;

    public string Name => batches.Name;

    public IReadOnlyList<string> ColumnNames => table.ColumnNames;

    /// <summary>The passes that were sent.</summary>
    public List<PassExtent> Jobs { get; } = [];

    /// <summary>The most batches that one reading has brought back.</summary>
    public int MostBatchesFetched { get; private set; }

    public Header Header => table.Header;

    public IReadOnlyList<string> MissingMarkers => [];

    public IRowSource WithText(IEnumerable<string> columns) => this;

    public HeldRows Hold(string[] columns, CancellationToken cancellation) =>
        new(own ??= executor?.Invoke(batches) ?? this, table.RowCount, table);

    public IEnumerable<Table> ReadBatches(IReadOnlyList<string> columns, CancellationToken cancellationToken = default)
    {
        foreach ((int index, Table batch) in batches.ReadBatches(columns, cancellationToken).Index())
        {
            MostBatchesFetched = Math.Max(MostBatchesFetched, index + 1);
            yield return batch;
        }
    }

    public TSums Run<TSums>(IPass<TSums> pass, CancellationToken cancellation)
        where TSums : class, ISums<TSums>
    {
        Jobs.Add(pass.Extent);
        byte[] bytes = PassCodec.Write(pass, []);
        (TSums total, long firstRow) = (pass.NewSums(), 0);
        foreach ((int index, Table batch) in batches.ReadBatches(pass.Extent.Columns, cancellation).Index())
        {
            var copy = (IPass<TSums>)PassCodec.Read(bytes, []);
            var partition = new Partition(batch, index, firstRow);
            TSums sums = LocalExecutor.Sum(copy, partition, pass.Extent.Thinning, null, 1, cancellation),
                received = pass.NewSums();
            received.Transfer(Archive.Reading(Archive.Write(sums.Transfer)));
            total.Merge(received);
            firstRow += batch.RowCount;
        }

        return total;
    }
}
