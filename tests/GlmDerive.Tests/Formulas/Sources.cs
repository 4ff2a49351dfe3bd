using GlmDerive.Designs;
using GlmDerive.Foundation;
using GlmDerive.Partitions;
using GlmDerive.Tables;

namespace GlmDerive.Tests.Formulas;

/// <summary>A table as a stream of batches.</summary>
internal sealed class Batched(Table table, int batchRows) : IRowSource
{
    public string Name => table.Name;

    public IReadOnlyList<string> ColumnNames => table.ColumnNames;

    public IEnumerable<Table> ReadBatches(
        IReadOnlyList<string> columns,
        CancellationToken cancellationToken = default
    ) =>
        Enumerable
            .Range(0, table.RowCount)
            .Chunk(batchRows)
            .Select(rows => RowSelection.Of(new Table(columns.Select(name => table[name])), rows, 0));
}

/// <summary>
/// Runs passes as a cluster would: the pass goes out as bytes, and each partition's sums come back so.
/// </summary>
internal sealed class RemoteExecutor(IRowSource data) : IExecutor
{
    public List<string> Passes { get; } = [];

    public int MostBytes { get; private set; }

    public TSums Run<TSums>(IPass<TSums> pass, CancellationToken cancellation)
        where TSums : class, ISums<TSums>
    {
        Passes.Add(pass.GetType().Name);
        var sent = (IPass<TSums>)PassCodec.Read(PassCodec.Write(pass, []), []);
        var total = pass.NewSums();
        foreach (var batch in data.ReadBatches(pass.Extent.Columns, cancellation))
        {
            var received = pass.NewSums();
            received.Transfer(
                Archive.Reading(Archive.Write(new LocalExecutor(batch, 1).Run(sent, cancellation).Transfer))
            );
            total.Merge(received);
            MostBytes = Math.Max(MostBytes, Archive.Write(total.Transfer).Length);
        }

        return total;
    }
}

internal static class Sources
{
    public const double NA = double.NaN;

    public static DesignRequest Plain { get; } = new([], null);

    public static Column Numbers(string name, params double[] values) => Column.FromNumbers(name, values);

    /// <summary>The cells are parted by |.</summary>
    public static Column Texts(string name, string cells) => Column.FromText(name, cells.Split('|'));

    /// <summary>What some member of each block holds, over all the rows.</summary>
    public static double[] All(IDesignSource rows, Func<DesignBlock, ReadOnlyMemory<double>> member) =>
        [.. rows.Blocks(default).SelectMany(block => member(block).ToArray())];
}
