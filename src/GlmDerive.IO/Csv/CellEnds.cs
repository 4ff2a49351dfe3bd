using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace GlmDerive.IO.Csv;

/// <summary>
/// A bit for each byte of a chunk, set at delimiters and line ends. With it the start of the next cell waits only for a
/// shift and a count, so the processor reads several cells at once.
/// </summary>
internal readonly struct CellEnds
{
    private readonly byte[] bits;

    /// <summary>Marks the ends in some bytes, taking over the memory of an earlier chunk's marks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CellEnds(ReadOnlySpan<byte> bytes, Delimiter delimiter, CellEnds earlier)
    {
        var length = (bytes.Length / 8) + (2 * sizeof(uint));
        bits = earlier.bits is { } old && old.Length >= length ? old : new byte[length + (length / 8)];
        var (first, other) = (Vector256.Create(delimiter.Byte), Vector256.Create(delimiter.OtherByte));
        var position = 0;
        for (; position <= bytes.Length - Vector256<byte>.Count; position += Vector256<byte>.Count)
        {
            var text = Vector256.Create(bytes[position..]);
            var ends =
                Vector256.Equals(text, first)
                | Vector256.Equals(text, other)
                | Vector256.Equals(text, Vector256.Create((byte)'\n'))
                | Vector256.Equals(text, Vector256.Create((byte)'\r'));
            BinaryPrimitives.WriteUInt32LittleEndian(bits.AsSpan(position / 8), ends.ExtractMostSignificantBits());
        }

        var rest = 0u;
        for (var i = position; i < bytes.Length; i++)
        {
            rest |= delimiter.EndsCell(bytes[i]) ? 1u << (i - position) : 0;
        }

        BinaryPrimitives.WriteUInt32LittleEndian(bits.AsSpan(position / 8), rest);
    }

    /// <summary>
    /// The bytes from a place in the chunk to the next end, or <see cref="ShortCell.Window"/> if there are more. The
    /// place is not checked.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int LengthAt(int position)
    {
        var ahead =
            Unsafe.ReadUnaligned<uint>(
                ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(bits), (uint)position / 8)
            ) >> (position & 7);
        return BitOperations.TrailingZeroCount(ahead | (1u << ShortCell.Window));
    }
}
