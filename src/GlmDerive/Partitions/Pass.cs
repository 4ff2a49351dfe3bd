using GlmDerive.Foundation;

namespace GlmDerive.Partitions;

/// <summary>
/// Sums over some rows, which can take in the sums over the rows that follow, and be written as bytes.
/// </summary>
internal interface ISums<in TSelf>
{
    void Merge(TSelf later);

    /// <summary>Writes these sums, or reads into new ones of the same pass.</summary>
    void Transfer(Archive archive);
}

/// <summary>Adds runs of one partition's rows to sums, on one thread.</summary>
internal interface IBlockSummer<in TSums> : IDisposable
{
    void Add(int start, int count, TSums sums);
}

/// <summary>One reading of the rows, as data: what to sum, and at which values. It holds no delegate.</summary>
internal interface IPass<TSums>
    where TSums : class, ISums<TSums>
{
    PassExtent Extent { get; }

    TSums NewSums();

    IBlockSummer<TSums> Open(Partition partition);
}

/// <summary>What a pass reads, and in what pieces.</summary>
/// <param name="Columns">The columns, as the source spells them.</param>
/// <param name="BlockRows">The most rows in one call of the summer.</param>
internal sealed record PassExtent(string[] Columns, int BlockRows)
{
    /// <summary>
    /// The most separate sums in one partition. Large sums are costly to clear and merge, and ask for fewer.
    /// </summary>
    public int MostChunks { get; init; } = 64;

    /// <summary>The fewest blocks that are worth separate sums.</summary>
    public int LeastBlocksInChunk { get; init; } = 8;

    public int MostThreads { get; init; } = int.MaxValue;

    /// <summary>Reads a sample of about one row in so many, the same on every pass.</summary>
    public int Thinning { get; init; } = 1;
}

/// <summary>Runs passes over the partitions of one source, and merges their sums in the rows' order.</summary>
internal interface IExecutor
{
    /// <summary>Passes that it can run together, from as many threads, for little more than the cost of one.</summary>
    int PassesAtOnce => 1;

    /// <summary>A sample of the rows, if they are elsewhere and one is kept here.</summary>
    HeldSample? Sample => null;

    TSums Run<TSums>(IPass<TSums> pass, CancellationToken cancellation)
        where TSums : class, ISums<TSums>;
}
