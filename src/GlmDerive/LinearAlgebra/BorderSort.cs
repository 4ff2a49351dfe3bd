using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GlmDerive.LinearAlgebra;

/// <summary>The key is a core's place times the block's size, plus the place in the block.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct KeyedEntry(int Key, double Value);

/// <summary>Sorts by block the entries of a sparse matrix that lie between an eliminated block and the core.</summary>
internal sealed class BorderSort(Elimination layout, Parallelism parallelism)
{
    /// <summary>Sorts one block's entries, and counts the core's columns that they meet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int SortAndCount(Span<KeyedEntry> entries, int size)
    {
        const int Few = 64;
        if (entries.Length > Few)
        {
            entries.Sort(static (a, b) => a.Key.CompareTo(b.Key));
        }

        for (int i = 1; entries.Length <= Few && i < entries.Length; i++)
        {
            (KeyedEntry entry, int place) = (entries[i], i);
            for (; place > 0 && entries[place - 1].Key > entry.Key; place--)
            {
                entries[place] = entries[place - 1];
            }

            entries[place] = entry;
        }

        (int count, int end) = (0, 0);
        foreach ((int key, _) in entries)
        {
            (count, end) = key < end ? (count, end) : (count + 1, size == 1 ? key + 1 : ((key / size) + 1) * size);
        }

        return count;
    }

    /// <summary>
    /// Sets apart the entries within a block or the core, and sorts the others into a pooled array. Each thread takes a
    /// run of the entries, and has its own places in every block, so their order is that of one thread.
    /// </summary>
    public (int[] Starts, KeyedEntry[] Sorted, EntryList[] Within) Distribute(EntryList entries)
    {
        const int MostRuns = 4,
            LeastSegmentsToRun = 16;
        int runs = Math.Clamp(
            entries.SegmentCount / LeastSegmentsToRun,
            1,
            Math.Clamp(parallelism.Threads, 1, MostRuns)
        );
        IEnumerable<int> Segments(int run) =>
            Enumerable.Range(0, entries.SegmentCount).Where(segment => segment * runs / entries.SegmentCount == run);
        int[][] places = [.. Enumerable.Range(0, runs).Select(_ => new int[layout.BlockCount])];
        EntryList[] within = [.. places.Select(_ => new EntryList())];
        parallelism.Run(runs, true, run =>
        {
            foreach (int segment in Segments(run))
            {
                Count(entries.Segment(segment), places[run], within[run]);
            }
        });
        var starts = new int[layout.BlockCount + 1];
        for (int block = 0, next = 0; block < layout.BlockCount; starts[++block] = next)
        {
            foreach (int[] own in places)
            {
                (own[block], next) = (next, checked(next + own[block]));
            }
        }

        KeyedEntry[] sorted = ArrayPool<KeyedEntry>.Shared.Rent(starts[^1]);
        parallelism.Run(runs, true, run =>
        {
            foreach (int segment in Segments(run))
            {
                Scatter(entries.Segment(segment), places[run], sorted);
            }
        });
        return (starts, sorted, within);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(Span<MatrixEntry> entries, int[] counts, EntryList within)
    {
        int[] blockOf = layout.BlockOf;
        foreach ((int i, int j, double value) in entries)
        {
            if (blockOf[i] != blockOf[j])
            {
                counts[Math.Max(blockOf[i], blockOf[j])]++;
            }
            else
            {
                within.Add(i, j, value);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(Span<MatrixEntry> entries, int[] next, KeyedEntry[] sorted)
    {
        (int[] blockOf, int[] place) = (layout.BlockOf, layout.Place);
        bool areSingle = layout.LargestBlock == 1;
        foreach ((int i, int j, double value) in entries)
        {
            (int first, int second) = (blockOf[i], blockOf[j]);
            if (first != second)
            {
                (int block, int own, int other) = first > second ? (first, i, j) : (second, j, i);
                sorted[next[block]++] = new(
                    areSingle ? place[other] : (place[other] * layout.Members(block).Length) + place[own],
                    value
                );
            }
        }
    }
}
