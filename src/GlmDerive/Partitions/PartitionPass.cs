namespace GlmDerive.Partitions;

/// <summary>A pass that takes each partition whole, on one thread.</summary>
internal abstract class PartitionPass<TSums>(string[] columns) : IPass<TSums>
    where TSums : class, ISums<TSums>
{
    public PassExtent Extent => new(columns, int.MaxValue);

    public abstract TSums NewSums();

    public IBlockSummer<TSums> Open(Partition partition) => new Summer(this, partition);

    protected abstract void Add(Partition partition, TSums sums);

    private sealed class Summer(PartitionPass<TSums> pass, Partition partition) : IBlockSummer<TSums>
    {
        public void Add(int start, int count, TSums sums) => pass.Add(partition, sums);

        public void Dispose() { }
    }
}
