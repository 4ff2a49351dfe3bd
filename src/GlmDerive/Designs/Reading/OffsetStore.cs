using GlmDerive.Designs.Planning;
using GlmDerive.Foundation;

namespace GlmDerive.Designs.Reading;

/// <summary>
/// Keeps the computed offsets of the first part for a table in memory, so that each pass of a fit need not take their
/// logarithms again.
/// </summary>
internal sealed class OffsetStore
{
    /// <summary>Smaller tables are not worth it, and narrower ones would grow by too large a share.</summary>
    private const int FewestRows = 10_000,
        FewestBytesInRow = 8 * sizeof(double);

    private readonly double[] offsets;
    private readonly bool[] isStored;

    private OffsetStore(int rows) =>
        (offsets, isStored) = (LargeArray.Allocate<double>(rows), new bool[rows / DesignBlock.Capacity]);

    /// <summary>A store for the batch, or null if it would not pay.</summary>
    public static OffsetStore? For(PartPlan plan, TableBatch batch) =>
        batch.RowCount >= FewestRows
        && plan.Offsets.Exists(offset => !offset.IsPlain)
        && batch.Columns.OfType<Column>().Sum(column => column.IsText ? sizeof(int) : sizeof(double))
            >= FewestBytesInRow
            ? new OffsetStore(batch.RowCount)
            : null;

    /// <summary>
    /// The offsets of the complete rows among <paramref name="count"/> from <paramref name="start"/>, if they were
    /// stored.
    /// </summary>
    public ReadOnlyMemory<double>? Find(int start, int count, int complete) =>
        IsWholeBlock(start, count) && Volatile.Read(ref isStored[start / DesignBlock.Capacity])
            ? offsets.AsMemory(start, complete)
            : default(ReadOnlyMemory<double>?);

    /// <summary>Threads that store one block at once write the same values.</summary>
    public void Add(int start, int count, ReadOnlySpan<double> values)
    {
        if (IsWholeBlock(start, count))
        {
            values.CopyTo(offsets.AsSpan(start));
            Volatile.Write(ref isStored[start / DesignBlock.Capacity], true);
        }
    }

    private static bool IsWholeBlock(int start, int count) =>
        count == DesignBlock.Capacity && start % DesignBlock.Capacity == 0;
}
