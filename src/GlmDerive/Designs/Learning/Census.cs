using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Planning;
using GlmDerive.Designs.Reading;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Learning;

/// <summary>
/// One pass over the rows that counts the complete ones, refuses what is infinite or undefined, and tallies the
/// factors' labels.
/// </summary>
internal sealed class Census(DesignPlan plan, InputRows rows, List<Factor> factors)
{
    private const int RunLength = 4096;
    private const int CellsForThreads = 200_000;

    private readonly int[] allInputs = rows.AllInputs;

    public long TotalRows { get; private set; }

    public long CompleteRows { get; private set; }

    /// <summary>For each input, the cells that are missing, or infinite in a row that is dropped anyway.</summary>
    public long[] MissingCounts { get; } = new long[rows.Inputs.Length];

    public LevelTally[] Tallies { get; } = NewTallies(factors.Count);

    /// <summary>The reader's warnings about the file and about the columns that are used.</summary>
    public List<GlmWarning> Warnings { get; } = [];

    public string? FirstIncompletePlace { get; private set; }

    /// <summary>The first factor with too many levels, which ends the pass.</summary>
    public Factor? Overgrown { get; private set; }

    public void Take(int threads, CancellationToken cancellation)
    {
        foreach (var batch in rows.Batches(null, cancellation))
        {
            NoteWarnings(batch.Table.FileWarnings);
            foreach (var name in rows.SourceNames)
            {
                NoteWarnings(batch.Table[name].Warnings);
            }

            Sweep(batch, (long)batch.RowCount * allInputs.Length < CellsForThreads ? 1 : threads, cancellation);
            for (var f = 0; f < plan.Factors.Count; f++)
            {
                if (Tallies[f].Count > DataLimits.Levels)
                {
                    Overgrown = factors[f];
                    return;
                }
            }
        }
    }

    private static LevelTally[] NewTallies(int count)
    {
        var tallies = new LevelTally[count];
        for (var i = 0; i < count; i++)
        {
            tallies[i] = new LevelTally();
        }

        return tallies;
    }

    private void NoteWarnings(IReadOnlyList<GlmWarning> warnings)
    {
        for (var i = 0; i < warnings.Count; i++)
        {
            if (!Warnings.Contains(warnings[i]))
            {
                Warnings.Add(warnings[i]);
            }
        }
    }

    private void Sweep(TableBatch batch, int threads, CancellationToken cancellation)
    {
        var shares = new Share?[threads];
        try
        {
            Workers.Run(
                (batch.RowCount + RunLength - 1) / RunLength,
                threads,
                (run, worker) =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    var share = shares[worker] ??= new Share(
                        batch.OpenFrame(RunLength),
                        new long[allInputs.Length],
                        NewTallies(factors.Count)
                    );
                    Inspect(share, run * RunLength, Math.Min(RunLength, batch.RowCount - (run * RunLength)));
                }
            );
        }
        finally
        {
            Array.ForEach(shares, share => share?.Frame.Dispose());
        }

        var firstIncomplete = int.MaxValue;
        TotalRows += batch.RowCount;
        foreach (var share in shares)
        {
            if (share is not null)
            {
                Merge(share);
                firstIncomplete = Math.Min(firstIncomplete, share.FirstIncomplete);
            }
        }

        FirstIncompletePlace ??= firstIncomplete < int.MaxValue ? batch.Place(firstIncomplete) : null;
    }

    private void Inspect(Share share, int start, int count)
    {
        var frame = share.Frame;
        frame.LoadComplete(start, count, allInputs, share.MissingCounts);
        share.CompleteRows += frame.Count;
        if (frame.Count < count && share.FirstIncomplete == int.MaxValue)
        {
            var kept = 0;
            while (kept < frame.Count && frame.KeptRows.Span[kept] == start + kept)
            {
                kept++;
            }

            share.FirstIncomplete = start + kept;
        }

        foreach (var variable in plan.Computed)
        {
            variable.Evaluate(frame);
            frame.ScratchUsed = 0;
        }

        for (var f = 0; f < factors.Count; f++)
        {
            // Clusters, which come after the formula's factors, may be as many as the rows.
            if (share.Tallies[f].Count <= DataLimits.Levels || f >= plan.Factors.Count)
            {
                share.Tallies[f].Add(factors[f].Read(frame));
            }
        }
    }

    private void Merge(Share share)
    {
        CompleteRows += share.CompleteRows;
        for (var i = 0; i < MissingCounts.Length; i++)
        {
            MissingCounts[i] += share.MissingCounts[i];
        }

        for (var f = 0; f < Tallies.Length; f++)
        {
            Tallies[f].Merge(share.Tallies[f]);
        }
    }

    /// <summary>What one thread has seen of a batch.</summary>
    private sealed record Share(Frame Frame, long[] MissingCounts, LevelTally[] Tallies)
    {
        public long CompleteRows { get; set; }

        public int FirstIncomplete { get; set; } = int.MaxValue;
    }
}
