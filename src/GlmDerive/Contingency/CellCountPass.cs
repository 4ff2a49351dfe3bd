using GlmDerive.Designs;
using GlmDerive.Partitions;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Contingency;

/// <summary>Counts the rows in each combination of a design's factors, the first varying fastest.</summary>
internal sealed record CellCountPass(Design Design, int[] LevelCounts) : IPass<Totals>
{
    /// <summary>A table may have a million cells, which each chunk clears and merges.</summary>
    private const int MostChunks = 4;

    public PassExtent Extent => new(Design.SourceColumns, DesignBlock.Capacity) { MostChunks = MostChunks };

    public Totals NewSums() => new(LevelCounts.Aggregate(1, (cells, levels) => cells * levels));

    public IBlockSummer<Totals> Open(Partition partition) =>
        new Counter(Design.Bind(partition).OpenReader(), LevelCounts);

    private sealed class Counter(IBlockReader reader, int[] levelCounts) : IBlockSummer<Totals>
    {
        public void Add(int start, int count, Totals sums)
        {
            DesignBlock block = reader.Read(start, count);
            for (int row = 0; row < block.Count; row++)
            {
                int cell = 0;
                for (int d = levelCounts.Length - 1; d >= 0; d--)
                {
                    cell = (cell * levelCounts[d]) + block.Codes[d].Span[row];
                }

                sums[cell]++;
            }
        }

        public void Dispose() => reader.Dispose();
    }
}
