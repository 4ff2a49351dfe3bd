using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Variables;
using GlmDerive.Partitions;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Learning;

/// <summary>
/// Counts the complete rows and each factor's labels among them, and refuses what is infinite or undefined.
/// </summary>
/// <param name="Binding">The inputs.</param>
/// <param name="Filter">What makes a row incomplete.</param>
/// <param name="Computed">The variables that may be undefined, other than factors.</param>
/// <param name="Factors">The factors.</param>
/// <param name="Clusters">More factors, which may have as many levels as there are rows.</param>
/// <param name="Chunks">
/// The separate sums in a partition. Counts are exact, so the result does not depend on it.
/// </param>
internal sealed record LevelCountPass(
    InputBinding Binding,
    RowFilter Filter,
    Variable[] Computed,
    Factor[] Factors,
    Factor[] Clusters,
    int Chunks
) : IPass<LevelCounts>
{
    private const int BlockRows = 4096;

    /// <summary>Fewer cells are not worth a thread.</summary>
    private const int LeastCellsInChunk = 100_000;

    public PassExtent Extent =>
        new(Binding.SourceColumns, BlockRows)
        {
            MostChunks = Chunks,
            LeastBlocksInChunk = 1 + (LeastCellsInChunk / BlockRows / Math.Max(1, Binding.Inputs.Length)),
        };

    public LevelCounts NewSums()
    {
        var tallies = new LevelTally[Factors.Length + Clusters.Length];
        for (var f = 0; f < tallies.Length; f++)
        {
            tallies[f] = new LevelTally(f < Factors.Length ? DataLimits.Levels : int.MaxValue);
        }

        return new LevelCounts(Binding.Inputs.Length + Filter.ByValue.Length, tallies);
    }

    public IBlockSummer<LevelCounts> Open(Partition partition) =>
        new Summer(this, partition, Binding.OpenFrame(partition, BlockRows));

    private sealed class Summer(LevelCountPass pass, Partition partition, Frame frame) : IBlockSummer<LevelCounts>
    {
        public void Add(int start, int count, LevelCounts sums)
        {
            if (start == 0)
            {
                NoteWarnings(sums);
            }

            frame.LoadComplete(start, count, pass.Filter, sums.Missing);
            sums.TotalRows += count;
            sums.CompleteRows += frame.Count;
            sums.FirstIncompletePlace ??=
                frame.Count < count ? partition.Table.Place(FirstDropped(start), partition.FirstRow) : null;
            foreach (var variable in pass.Computed)
            {
                variable.Verify(frame);
                frame.ScratchUsed = 0;
            }

            for (var f = 0; f < sums.Tallies.Length; f++)
            {
                sums.Tallies[f]
                    .Add(
                        (f < pass.Factors.Length ? pass.Factors[f] : pass.Clusters[f - pass.Factors.Length]).Read(frame)
                    );
            }
        }

        public void Dispose() => frame.Dispose();

        private int FirstDropped(int start)
        {
            var kept = 0;
            while (kept < frame.Count && frame.KeptRows.Span[kept] == start + kept)
            {
                kept++;
            }

            return start + kept;
        }

        private void NoteWarnings(LevelCounts sums)
        {
            sums.Note(null, partition.Table.FileWarnings);
            foreach (var input in pass.Binding.Bound)
            {
                sums.Note(pass.Binding.Inputs[input].Name, partition.Table[pass.Binding.SourceNames[input]].Warnings);
            }
        }
    }
}
