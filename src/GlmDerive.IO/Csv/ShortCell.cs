using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GlmDerive.IO.Csv;

/// <summary>
/// The bytes up to the next delimiter or line end, in one vector. Most cells are read from it, with no branch that
/// depends on their length.
/// </summary>
internal readonly struct ShortCell
{
    /// <summary>The bytes that must lie ahead.</summary>
    public const int Window = 16;

    private readonly Vector128<byte> text;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ShortCell(ReadOnlySpan<byte> window, Vector128<byte> delimiters)
    {
        text = Vector128.Create(window);
        var ends =
            Vector128.Equals(text, delimiters)
            | Vector128.Equals(text, Vector128.Create((byte)'\n'))
            | Vector128.Equals(text, Vector128.Create((byte)'\r'));
        Length = BitOperations.TrailingZeroCount(ends.ExtractMostSignificantBits() | (1u << Window));
    }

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

    private uint Bits => (1u << Length) - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Contains(byte value) =>
        (Vector128.Equals(text, Vector128.Create(value)).ExtractMostSignificantBits() & Bits) != 0;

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
        uint negative = Unsafe.BitCast<bool, byte>(text.ToScalar() == '-');
        if ((digitBits | (markBits & (0 - markBits)) | negative) != Bits || digitBits == 0)
        {
            value = double.NaN;
            return false;
        }

        // Move the digits to the right end, and close the gap at the mark. An index below 0 gives 0.
        var afterMark = BitOperations.Log2((markBits << 1) | 1);
        var sources = Vector128<sbyte>.Indices + Vector128.Create((sbyte)(Length - Window));
        sources += Vector128.LessThan(sources, Vector128.Create((sbyte)afterMark));
        var digits = Vector128.Shuffle(figures & isDigit, sources.AsByte());

        // Each multiplication joins neighbours: into pairs, fours and eights.
        var pairs = (digits.AsUInt16() * ((10 << 8) + 1)) >> 8;
        var fours = ((pairs.AsUInt32() * ((100 << 16) + 1)) >> 16).AsUInt64();
        const ulong JoinFours = (10_000UL << 32) + 1;
        var whole = (long)((((fours[0] * JoinFours) >> 32) * 100_000_000) + ((fours[1] * JoinFours) >> 32));
        value = PlainNumber.Signed(whole / PlainNumber.PowersOfTen[markBits == 0 ? 0 : Length - afterMark], negative);
        return true;
    }
}
