using GlmDerive.Designs;

namespace GlmDerive.Fitting.Rows;

/// <summary>Sums over some rows, which can take in the sums over the rows that follow.</summary>
internal interface IRowSums<in TSelf>
{
    void Add(RowBlock block);

    void Merge(TSelf later);
}

/// <summary>
/// The one way that rows are read. Each batch is cut into chunks that depend on its size alone, and their sums are
/// merged in order, so any number of threads gives the same bits.
/// </summary>
internal static class Sweep
{
    private const int LeastBlocksInChunk = 8;

    public static T Sum<T>(this Observations observations, Func<T> create)
        where T : class, IRowSums<T>
    {
        T? total = null;
        long firstRow = 0;
        foreach (IDesignBatch batch in observations.Design.Rows.Batches(observations.Cancellation))
        {
            total = new BatchSweep<T>(observations, batch, firstRow, create, total).Run();
            firstRow += batch.RowCount;
            if (observations.Thinning > 1 && firstRow * observations.Thinning >= observations.Design.RowCount)
            {
                break;
            }
        }

        return total ?? create();
    }

    private sealed class BatchSweep<T>(
        Observations observations,
        IDesignBatch batch,
        long firstRow,
        Func<T> create,
        T? total
    )
        where T : class, IRowSums<T>
    {
        private readonly int blockSpacing = DesignBlock.Capacity * observations.BlockStride;
        private T?[] finished = [];
        private int blocks;
        private int merged;

        public T? Run()
        {
            blocks = (int)(((long)batch.RowCount + blockSpacing - 1) / blockSpacing);
            // Each chunk clears and merges a p × p matrix, so wide designs get fewer.
            int mostChunks = observations.Layout.ColumnCount > 200 ? 16 : 64;
            finished = new T?[Math.Clamp(blocks / LeastBlocksInChunk, 1, mostChunks)];
            var readers = new RowBlock?[Math.Min(observations.Threads, finished.Length)];
            try
            {
                Workers.Run(
                    finished.Length,
                    readers.Length,
                    (chunk, worker) =>
                        Finish(chunk, SumChunk(readers[worker] ??= new RowBlock(observations, batch, firstRow), chunk))
                );
                return total;
            }
            finally
            {
                Array.ForEach(readers, reader => reader?.Dispose());
            }
        }

        private T SumChunk(RowBlock block, int chunk)
        {
            T sums = create();
            long end = (long)blocks * (chunk + 1) / finished.Length;
            for (long index = (long)blocks * chunk / finished.Length; index < end; index++)
            {
                observations.Cancellation.ThrowIfCancellationRequested();
                int start = (int)(index * blockSpacing);
                if (block.Read(start, Math.Min(DesignBlock.Capacity, batch.RowCount - start)))
                {
                    sums.Add(block);
                }
            }

            return sums;
        }

        private void Finish(int chunk, T sums)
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
