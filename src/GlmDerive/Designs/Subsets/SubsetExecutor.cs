using GlmDerive.Foundation;
using GlmDerive.Partitions;

namespace GlmDerive.Designs.Subsets;

/// <summary>
/// Shows each pass only a subset's rows, which are chosen wherever the partitions are. Rows and partitions are numbered
/// as if the source held no others, as <see cref="SubsetRows"/> has them.
/// </summary>
internal sealed class SubsetExecutor : IExecutor
{
    private readonly IExecutor all;
    private readonly RowSelector selector;

    /// <summary>For each of the source's partitions, its number and the rows before it in the subset.</summary>
    private readonly (int Index, long FirstRow)[] numbering;

    /// <summary>Counts the subset's rows, in one pass.</summary>
    public SubsetExecutor(IExecutor all, RowSelector selector, CancellationToken cancellation)
    {
        (this.all, this.selector) = (all, selector);
        List<(int Partition, int Rows)> counts = all.Run(new CountPass(selector), cancellation).Counts;
        numbering = new (int, long)[counts is [.., var last] ? last.Partition + 1 : 0];
        foreach ((int index, (int partition, int rows)) in counts.Index())
        {
            numbering[partition] = (index, RowCount);
            RowCount += rows;
        }
    }

    public long RowCount { get; }

    public int PassesAtOnce => all.PassesAtOnce;

    public TSums Run<TSums>(IPass<TSums> pass, CancellationToken cancellation)
        where TSums : class, ISums<TSums> => all.Run(new SubsetPass<TSums>(pass, selector, numbering), cancellation);

    private sealed record Selection(Partition Partition, int[] Rows);

    /// <summary>Of the partitions that have rows in the subset, in order.</summary>
    private sealed class RowCounts : ISums<RowCounts>
    {
        public List<(int Partition, int Rows)> Counts { get; } = [];

        public void Merge(RowCounts later) => Counts.AddRange(later.Counts);

        public void Transfer(Archive archive) => archive.List(Counts, archive.Value);
    }

    private sealed class CountPass(RowSelector selector) : PartitionPass<RowCounts>(selector.WithItsColumns([]))
    {
        public override RowCounts NewSums() => new();

        protected override void Add(Partition partition, RowCounts sums)
        {
            if (selector.Select(partition).Rows.Length is > 0 and var rows)
            {
                sums.Counts.Add((partition.Index, rows));
            }
        }
    }

    private sealed class SubsetPass<TSums>(
        IPass<TSums> pass,
        RowSelector selector,
        (int Index, long FirstRow)[] numbering
    ) : IPass<TSums>
        where TSums : class, ISums<TSums>
    {
        public PassExtent Extent => pass.Extent with { Columns = selector.WithItsColumns(pass.Extent.Columns) };

        public TSums NewSums() => pass.NewSums();

        public IBlockSummer<TSums> Open(Partition partition)
        {
            var selection = partition.Cached(selector, Select);
            return new Summer<TSums>(pass.Open(selection.Partition), selection.Rows);
        }

        private Selection Select(Partition partition)
        {
            var (table, rows) = selector.Select(partition);
            var (index, firstRow) = numbering.ElementAtOrDefault(partition.Index);
            return new Selection(new Partition(table, index, firstRow), rows);
        }
    }

    private sealed class Summer<TSums>(IBlockSummer<TSums> summer, int[] rows) : IBlockSummer<TSums>
    {
        public void Add(int start, int count, TSums sums)
        {
            var (first, end) = (KeptBefore(start), KeptBefore(start + count));
            if (end > first)
            {
                summer.Add(first, end - first, sums);
            }
        }

        public void Dispose() => summer.Dispose();

        private int KeptBefore(int row) => Array.BinarySearch(rows, row) is var index && index < 0 ? ~index : index;
    }
}
