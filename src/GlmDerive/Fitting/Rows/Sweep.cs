using System.Runtime.ExceptionServices;
using GlmDerive.Designs;

namespace GlmDerive.Fitting.Rows;

/// <summary>Sums over some rows, which can take in the sums over the rows that follow.</summary>
internal interface IRowSums<in TSelf>
{
    void Add(RowBlock block);

    void Merge(TSelf later);
}

/// <summary>
/// The one way that rows are read. Each batch is cut into chunks that depend on its size alone, and their sums are merged in order,
/// so any number of threads gives the same bits.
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
        }

        return total ?? create();
    }

    private sealed class BatchSweep<T>(Observations observations, IDesignBatch batch, long firstRow, Func<T> create, T? total)
        where T : class, IRowSums<T>
    {
        private readonly int blockSpacing = DesignBlock.Capacity * observations.BlockStride;
        private readonly Lock gate = new();
        private T?[] finished = [];
        private int blocks;
        private int taken = -1;
        private int merged;
        private (int Chunk, ExceptionDispatchInfo Error)? failure;

        public T? Run()
        {
            blocks = (int)(((long)batch.RowCount + blockSpacing - 1) / blockSpacing);
            // Each chunk clears and merges a p × p matrix, so wide designs get fewer.
            int mostChunks = observations.Layout.ColumnCount > 200 ? 16 : 64;
            finished = new T?[Math.Clamp(blocks / LeastBlocksInChunk, 1, mostChunks)];
            int workers = Math.Min(observations.Threads, finished.Length);
            if (workers == 1)
            {
                Work();
            }
            else
            {
                Parallel.For(0, workers, _ => Work());
            }

            failure?.Error.Throw();
            return total;
        }

        private void Work()
        {
            using var block = new RowBlock(observations, batch, firstRow);
            int chunk;
            while ((chunk = Interlocked.Increment(ref taken)) < finished.Length)
            {
                try
                {
                    Finish(chunk, SumChunk(block, chunk));
                }
                catch (Exception error)
                {
                    Fail(chunk, error);
                }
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
            lock (gate)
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

        /// <summary>Keeps the earliest chunk's error, so that a refusal names the same row on every run.</summary>
        private void Fail(int chunk, Exception error)
        {
            lock (gate)
            {
                Volatile.Write(ref taken, finished.Length);
                if (failure is not { } earlier || chunk < earlier.Chunk)
                {
                    failure = (chunk, ExceptionDispatchInfo.Capture(error));
                }
            }
        }
    }
}
