using GlmDerive.Foundation;

namespace GlmDerive.Partitions;

/// <summary>
/// Spares an executor of remote rows the passes that read only a sample. The first pass brings one here, of a size that
/// does not grow with the rows.
/// </summary>
/// <param name="remote">Runs passes over all the rows.</param>
/// <param name="name">What messages call them.</param>
/// <param name="columns">Every column that a pass may read.</param>
/// <param name="rows">How many there are.</param>
/// <param name="threads">For the passes over the sample.</param>
internal sealed class SamplingExecutor(IExecutor remote, string name, string[] columns, long rows, int threads)
    : IExecutor
{
    public int PassesAtOnce => remote.PassesAtOnce;

    public HeldSample? Sample { get; private set; }

    public TSums Run<TSums>(IPass<TSums> pass, CancellationToken cancellation)
        where TSums : class, ISums<TSums>
    {
        int thinning = pass.Extent.Thinning;
        if (Sample is null && thinning == 1)
        {
            int stride = HeldSample.StrideFor(rows, columns.Length);
            var both = remote.Run(new WithSample<TSums>(pass, columns, stride), cancellation);
            Sample = both.Drawn.Hold(name, stride);
            return both.Sums;
        }

        return thinning > 1 && thinning >= Sample?.Stride
            ? LocalExecutor.Sum(pass, Sample.Partition, thinning / Sample.Stride, null, threads, cancellation)
            : remote.Run(pass, cancellation);
    }

    private sealed record SumsAndSample<TSums>(TSums Sums, DrawnRows Drawn) : ISums<SumsAndSample<TSums>>
        where TSums : class, ISums<TSums>
    {
        public void Merge(SumsAndSample<TSums> later)
        {
            Sums.Merge(later.Sums);
            Drawn.Merge(later.Drawn);
        }

        public void Transfer(Archive archive)
        {
            Sums.Transfer(archive);
            Drawn.Transfer(archive);
        }
    }

    private sealed class WithSample<TSums>(IPass<TSums> pass, string[] columns, int stride)
        : IPass<SumsAndSample<TSums>>
        where TSums : class, ISums<TSums>
    {
        public PassExtent Extent => pass.Extent with { Columns = [.. columns.Union(pass.Extent.Columns)] };

        public SumsAndSample<TSums> NewSums() => new(pass.NewSums(), new DrawnRows(columns));

        public IBlockSummer<SumsAndSample<TSums>> Open(Partition partition) =>
            new Summer(pass.Open(partition), partition, stride);

        private sealed class Summer(IBlockSummer<TSums> summer, Partition partition, int stride)
            : IBlockSummer<SumsAndSample<TSums>>
        {
            public void Add(int start, int count, SumsAndSample<TSums> sums)
            {
                summer.Add(start, count, sums.Sums);
                sums.Drawn.Draw(partition, start, count, stride);
            }

            public void Dispose() => summer.Dispose();
        }
    }
}
