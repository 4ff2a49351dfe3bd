using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using GlmDerive.IO.Sources;

namespace GlmDerive.IO.Csv;

/// <summary>
/// Codes one column's short texts for one thread. A hash table finds them by their bytes, so that a level is decoded
/// once. Cells wait in a short queue while their slots are fetched, since a table of many levels outgrows the
/// processor's cache.
/// </summary>
internal sealed class ShortTextCoder(ColumnSink sink, Delimiter delimiter, int worker)
{
    private const int QueueLength = 64;
    private const int FirstIndexBits = 6;

    /// <summary>Random, so that no file can be made whose texts all collide. The codes do not depend on it.</summary>
    private readonly ulong multiplier = ((ulong)Random.Shared.NextInt64() << 1) | 1;

    private readonly Entry[] queue = new Entry[QueueLength];
    private int queued;

    /// <summary>Open addressing, at most half full. No key is all zeros, so that marks a free slot.</summary>
    private Entry[] slots = new Entry[1 << FirstIndexBits];

    private int shift = 64 - FirstIndexBits;
    private int count;
    private bool guessedEncoding;

    public bool GuessedEncoding => guessedEncoding;

    /// <summary>Gives a row the code of a <see cref="ShortCell.Key"/>, by the next <see cref="Flush"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe void Add(Vector128<byte> key, int row)
    {
        if (Sse.IsSupported)
        {
            // A prefetch cannot fault, so the table need not be pinned.
            Sse.Prefetch0(Unsafe.AsPointer(ref slots[HomeOf(key)]));
        }

        queue[queued] = new Entry(key, row);
        if (++queued == QueueLength)
        {
            Flush();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Flush()
    {
        var codes = sink.Codes!;
        foreach (ref readonly var cell in queue.AsSpan(0, queued))
        {
            ref var slot = ref SlotOf(cell.Key);
            codes[cell.Number] = slot.Key == Vector128<byte>.Zero ? Insert(cell.Key, ref slot) : slot.Number;
        }

        queued = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int HomeOf(Vector128<byte> key)
    {
        const ulong GoldenRatio = 0x9E3779B97F4A7C15;
        var halves = key.AsUInt64();
        var mixed = (halves[0] * multiplier) + (halves[1] * GoldenRatio);
        return (int)(((mixed ^ (mixed >> 32)) * GoldenRatio) >> shift);
    }

    /// <summary>The key's slot, or the free one where it belongs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Entry SlotOf(Vector128<byte> key)
    {
        var index = HomeOf(key);
        while (slots[index].Key != key && slots[index].Key != Vector128<byte>.Zero)
        {
            index = (index + 1) & (slots.Length - 1);
        }

        return ref slots[index];
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int Insert(Vector128<byte> key, ref Entry slot)
    {
        // A key is a cell with line ends after it.
        var bytes = MemoryMarshal.AsBytes(new ReadOnlySpan<Vector128<byte>>(in key));
        var code = sink.NewCode(CsvField.Read(bytes, 0, delimiter).ToText(bytes, ref guessedEncoding), worker);
        slot = new Entry(key, code);
        if (2 * ++count > slots.Length)
        {
            Grow();
        }

        return code;
    }

    private void Grow()
    {
        var old = slots;
        (slots, shift) = (new Entry[2 * old.Length], shift - 1);
        foreach (var entry in old)
        {
            if (entry.Key != Vector128<byte>.Zero)
            {
                SlotOf(entry.Key) = entry;
            }
        }
    }

    /// <summary>A text with its code or, in the queue, its row.</summary>
    [StructLayout(LayoutKind.Sequential, Pack = sizeof(int))]
    private readonly struct Entry(Vector128<byte> key, int number)
    {
        public readonly Vector128<byte> Key = key;
        public readonly int Number = number;
    }
}
