using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GlmDerive.Foundation;

namespace GlmDerive.LinearAlgebra;

internal record struct MatrixEntry(int Row, int Column, double Value);

/// <summary>Entries of a sparse matrix in the order of their coming. A place may repeat. None is ever copied.</summary>
internal sealed class EntryList
{
    private const int ShortestSegment = 256,
        LongestSegment = 1 << 16;

    private readonly List<MatrixEntry[]> segments = [];
    private readonly List<int> counts = [];
    private MatrixEntry[] last = [];
    private int used;

    public int SegmentCount => segments.Count;

    public Span<MatrixEntry> Segment(int index) =>
        segments[index].AsSpan(0, index < counts.Count ? counts[index] : used);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, int column, double value)
    {
        if (used == last.Length)
        {
            Open(GC.AllocateUninitializedArray<MatrixEntry>(Math.Clamp(2 * used, ShortestSegment, LongestSegment)), 0);
        }

        last[used++] = new(row, column, value);
    }

    /// <summary>Takes over a later list, which must not be used again.</summary>
    public void Append(EntryList later)
    {
        for (int index = 0; index < later.SegmentCount; index++)
        {
            Open(later.segments[index], later.Segment(index).Length);
        }
    }

    /// <summary>Gives the rows and the columns new numbers, and drops an entry if either is negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Renumber(int[] rows, int firstRow, int[] columns, int firstColumn)
    {
        for (int index = 0; index < SegmentCount; index++)
        {
            Span<MatrixEntry> segment = Segment(index);
            int kept = 0;
            foreach ((int row, int column, double value) in segment)
            {
                if (rows[row] >= 0 && columns[column] >= 0)
                {
                    segment[kept++] = new(firstRow + rows[row], firstColumn + columns[column], value);
                }
            }

            (index < counts.Count ? ref CollectionsMarshal.AsSpan(counts)[index] : ref used) = kept;
        }
    }

    public void Transfer(Archive archive)
    {
        for (int index = 0, count = archive.Value(SegmentCount); index < count; index++)
        {
            MatrixEntry[] segment = archive.Values<MatrixEntry>(archive.IsReading ? default : Segment(index));
            if (archive.IsReading)
            {
                Open(segment, segment.Length);
            }
        }
    }

    private void Open(MatrixEntry[] segment, int count)
    {
        if (segments.Count > 0)
        {
            counts.Add(used);
        }

        segments.Add(segment);
        (last, used) = (segment, count);
    }
}
