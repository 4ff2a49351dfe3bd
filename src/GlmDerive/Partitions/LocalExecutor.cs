namespace GlmDerive.Partitions;

/// <summary>
/// Runs passes on this process's threads. Each partition is cut into chunks that depend on its size alone, and their
/// sums are merged in order, so any number of threads gives the same bits.
/// </summary>
internal sealed class LocalExecutor(IRowSource data, int threads) : IExecutor
{
    private readonly Partition? held = data is Table table ? new Partition(table, 0, 0) : null;

    /// <summary>The rows that the first whole pass over a stream counted.</summary>
    private long? streamedRows;

    /// <summary>Adds every so many blocks of a partition to the sums of the rows before it, if there are any.</summary>
    public static TSums Sum<TSums>(
        IPass<TSums> pass,
        Partition partition,
        int blockStride,
        TSums? total,
        int threads,
        CancellationToken cancellation
    )
        where TSums : class, ISums<TSums> =>
        new Chunks<TSums>(pass, partition, blockStride, total, cancellation).Sum(threads);

    public TSums Run<TSums>(IPass<TSums> pass, CancellationToken cancellation)
        where TSums : class, ISums<TSums>
    {
        cancellation.ThrowIfCancellationRequested();
        int thinning = pass.Extent.Thinning;
        if (held is not null)
        {
            return Sum(pass, held, thinning, null, threads, cancellation);
        }

        // Skipping blocks of a stream would save no reading, so its sample is its first batches.
        TSums? total = null;
        (int index, long rows) = (0, 0);
        foreach (Table batch in data.ReadBatches(pass.Extent.Columns, cancellation))
        {
            total = Sum(pass, new Partition(batch, index++, rows), 1, total, threads, cancellation);
            rows += batch.RowCount;
            if (thinning > 1 && rows * thinning >= streamedRows)
            {
                return total;
            }
        }

        return rows == (streamedRows ??= rows)
            ? total ?? pass.NewSums()
            : throw new GlmInputException(
                "data-changed",
                $"{data.Name} gave {streamedRows} rows at first, and now {rows}. "
                    + "A fit reads its rows several times, and they must stay the same."
            );
    }

    private sealed class Chunks<TSums>(
        IPass<TSums> pass,
        Partition partition,
        int blockStride,
        TSums? total,
        CancellationToken cancellation
    )
        where TSums : class, ISums<TSums>
    {
        private readonly PassExtent extent = pass.Extent;
        private TSums?[] finished = [];
        private int merged;

        private long Spacing => (long)extent.BlockRows * blockStride;

        private long Blocks => (partition.Table.RowCount + Spacing - 1) / Spacing;

        public TSums Sum(int threads)
        {
            finished = new TSums?[Math.Clamp(Blocks / extent.LeastBlocksInChunk, 1, extent.MostChunks)];
            var summers = new IBlockSummer<TSums>?[Math.Min(Math.Min(threads, extent.MostThreads), finished.Length)];
            try
            {
                Workers.Run(finished.Length, summers.Length, (chunk, worker) =>
                    Finish(chunk, SumChunk(summers[worker] ??= pass.Open(partition), chunk))
                );
                return total!;
            }
            finally
            {
                Array.ForEach(summers, summer => summer?.Dispose());
            }
        }

        private TSums SumChunk(IBlockSummer<TSums> summer, int chunk)
        {
            TSums sums = pass.NewSums();
            long end = Blocks * (chunk + 1) / finished.Length;
            for (long block = Blocks * chunk / finished.Length; block < end; block++)
            {
                cancellation.ThrowIfCancellationRequested();
                int start = (int)(block * Spacing);
                summer.Add(start, Math.Min(extent.BlockRows, partition.Table.RowCount - start), sums);
            }

            return sums;
        }

        private void Finish(int chunk, TSums sums)
        {
            lock (finished)
            {
                finished[chunk] = sums;
                for (; merged < finished.Length && finished[merged] is { } next; merged++)
                {
                    finished[merged] = null;
                    total?.Merge(next);
                    total ??= next;
                }
            }
        }
    }
}
