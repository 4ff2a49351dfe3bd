namespace GlmDerive.Fitting.Rows;

/// <summary>A set of input rows, one bit a row.</summary>
internal sealed class RowSet
{
    private readonly ulong[] bits;

    public RowSet(List<long> rows)
    {
        Count = rows.Count;
        bits = new ulong[Count == 0 ? 0 : (rows.Max() / 64) + 1];
        foreach (long row in rows)
        {
            bits[row / 64] |= 1UL << (int)(row % 64);
        }
    }

    public int Count { get; }

    public bool Contains(long row) => row / 64 < bits.Length && (bits[row / 64] & (1UL << (int)(row % 64))) != 0;
}
