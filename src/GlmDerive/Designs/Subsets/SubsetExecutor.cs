using GlmDerive.Partitions;

namespace GlmDerive.Designs.Subsets;

/// <summary>Shows each pass only a subset's rows, which are chosen wherever the partitions are.</summary>
internal sealed class SubsetExecutor(IExecutor all, RowSelector selector) : IExecutor
{
    public TSums Run<TSums>(IPass<TSums> pass, CancellationToken cancellation)
        where TSums : class, ISums<TSums> => all.Run(new SubsetPass<TSums>(pass, selector), cancellation);

    private sealed record Selection(Partition Partition, int[] Rows);

    private sealed class SubsetPass<TSums>(IPass<TSums> pass, RowSelector selector) : IPass<TSums>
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
            return new Selection(new Partition(table, partition.Index, partition.FirstRow), rows);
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
