using GlmDerive.Designs;
using GlmDerive.Partitions;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Passes;

/// <summary>One reading of a fit's rows: a record of what to sum, and at which coefficients.</summary>
internal abstract record RowPass<TSums>
    where TSums : class, ISums<TSums>
{
    public abstract TSums NewSums(Observations observations);

    public abstract void Add(RowBlock block, TSums sums);
}

/// <summary>A pass that needs a GLM's statistic, symbols or range.</summary>
internal abstract record GlmPass<TSums> : RowPass<TSums>
    where TSums : class, ISums<TSums>
{
    public sealed override void Add(RowBlock block, TSums sums) => Add((GlmBlock)block, sums);

    protected abstract void Add(GlmBlock block, TSums sums);
}

/// <summary>A pass together with the rows that it reads, as an executor takes it.</summary>
internal sealed record BoundPass<TSums>(Observations Observations, RowPass<TSums> Pass) : IPass<TSums>
    where TSums : class, ISums<TSums>
{
    /// <summary>Each chunk clears and merges a p × p matrix, so designs wider than this get fewer.</summary>
    private const int ManyColumns = 200;

    /// <summary>A chunk has about a row for each column at least, so that its sums cost less than its rows.</summary>
    private const int LeastBlocks = 8,
        ColumnsToBlock = 400;

    /// <summary>With so many numeric columns, two blocks are already worth a thread.</summary>
    private const int ManyDenseColumns = 100,
        LeastWideBlocks = 2;

    public PassExtent Extent =>
        new(Observations.Design.SourceColumns, DesignBlock.Capacity)
        {
            MostChunks = Observations.Layout.ColumnCount > ManyColumns ? 16 : 64,
            LeastBlocksInChunk = Math.Max(
                Observations.Design.Layout.DenseColumns.Length >= ManyDenseColumns ? LeastWideBlocks : LeastBlocks,
                Observations.Layout.ColumnCount / ColumnsToBlock
            ),
            MostThreads = Observations.Parallelism.Threads,
            Thinning = Observations.Thinning,
        };

    public TSums NewSums() => Pass.NewSums(Observations);

    public IBlockSummer<TSums> Open(Partition partition) =>
        new Summer(
            Pass,
            Observations.OpenBlock(Observations.Design.Bind(partition), partition.Index, partition.FirstRow)
        );

    private sealed class Summer(RowPass<TSums> pass, RowBlock block) : IBlockSummer<TSums>
    {
        public void Add(int start, int count, TSums sums)
        {
            if (block.Read(start, count))
            {
                pass.Add(block, sums);
            }
        }

        public void Dispose() => block.Dispose();
    }
}
