using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace GlmDerive.IO.Csv;

/// <summary>
/// The bytes up to the next delimiter or line end, in one vector. Most cells are read from it, with no branch that
/// depends on their length.
/// </summary>
internal readonly struct ShortCell
{
    /// <summary>The bytes that must lie ahead, which the caller checks.</summary>
    public const int Window = 16;

    private readonly Vector128<byte> text;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ShortCell(ReadOnlySpan<byte> bytes, int position, CellEnds ends) =>
        (text, Length) = (
            Vector128.LoadUnsafe(ref MemoryMarshal.GetReference(bytes), (uint)position),
            ends.LengthAt(position)
        );

    /// <summary><see cref="Window"/> if the cell is longer, and then nothing else may be asked of it.</summary>
    public int Length { get; }

    /// <summary>The cell, filled up with line ends.</summary>
    public Vector128<byte> Key
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            Vector128.ConditionalSelect(
                Vector128.LessThan(Vector128<sbyte>.Indices, Vector128.Create((sbyte)Length)).AsByte(),
                text,
                Vector128.Create((byte)'\n')
            );
    }

    /// <summary>
    /// It is a whole cell, and not an empty one: it starts with no padding, and has no quotes or just a pair around it.
    /// </summary>
    public bool IsPlain
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            (Vector128.Equals(text, Vector128.Create(CsvField.Quote)).ExtractMostSignificantBits() & Bits) is var quotes
            && (quotes == 0 ? Length > 0 && text.ToScalar() > ' ' : Length > 2 && quotes == (1 | (1u << (Length - 1))));
    }

    /// <summary>Each power of ten and its negative, so that one division also gives the sign.</summary>
    private static ReadOnlySpan<double> Divisors =>
        [
            1e0,
            -1e0,
            1e1,
            -1e1,
            1e2,
            -1e2,
            1e3,
            -1e3,
            1e4,
            -1e4,
            1e5,
            -1e5,
            1e6,
            -1e6,
            1e7,
            -1e7,
            1e8,
            -1e8,
            1e9,
            -1e9,
            1e10,
            -1e10,
            1e11,
            -1e11,
            1e12,
            -1e12,
            1e13,
            -1e13,
            1e14,
            -1e14,
            1e15,
            -1e15,
        ];

    private uint Bits => (1u << Length) - 1;

    /// <summary>
    /// Reads a number such as <c>-12.345</c>. It has at most 15 digits, so one division rounds it correctly.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryReadNumber(Vector128<byte> marks, out double value)
    {
        var figures = text - Vector128.Create((byte)'0');
        var isDigit = Vector128.Equals(Vector128.Min(figures, Vector128.Create((byte)9)), figures);
        var digitBits = isDigit.ExtractMostSignificantBits() & Bits;
        var markBits = Vector128.Equals(text, marks).ExtractMostSignificantBits() & Bits;
        var negative = Vector128.Equals(text, Vector128.Create((byte)'-')).ExtractMostSignificantBits() & 1;
        if ((digitBits | (markBits & (0 - markBits)) | negative) != Bits || digitBits == 0)
        {
            value = double.NaN;
            return false;
        }

        // Move the digits to the right end, and close the gap at the mark. An index below 0 gives 0 on x64 and Arm
        // alike.
        var afterMark = BitOperations.Log2((markBits << 1) | 1);
        var sources = Vector128<sbyte>.Indices + Vector128.Create((sbyte)(Length - Window));
        sources += Vector128.LessThan(sources, Vector128.Create((sbyte)afterMark));
        var digits = Vector128.ShuffleNative(figures & isDigit, sources.AsByte());

        // Each multiplication joins neighbours: into pairs, fours and eights.
        var pairs = (digits.AsUInt16() * ((10 << 8) + 1)) >> 8;
        var fours = ((pairs.AsUInt32() * ((100 << 16) + 1)) >> 16).AsUInt64();
        const ulong JoinFours = (10_000UL << 32) + 1;
        var whole = (long)((((fours[0] * JoinFours) >> 32) * 100_000_000) + ((fours[1] * JoinFours) >> 32));
        var decimals = BitOperations.PopCount(digitBits & (0 - markBits));
        value = whole / Divisors[((decimals << 1) | (int)negative) & ((2 * Window) - 1)];
        return true;
    }
}
