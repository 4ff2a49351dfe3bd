using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GlmDerive.IO.Csv;

/// <summary>Reads a whole cell such as <c>-12.345</c> from one vector, with no branch that depends on its length.</summary>
internal readonly struct ShortNumber(byte delimiter, int mark)
{
    /// <summary>The bytes that must lie ahead. The cell must end among them.</summary>
    public const int Window = 16;

    private readonly Vector128<byte> delimiters = Vector128.Create(delimiter);

    // A delimiter never stands inside a cell, so it serves where no mark is allowed.
    private readonly Vector128<byte> marks = Vector128.Create(mark < 0 ? delimiter : (byte)mark);

    /// <summary>Returns the cell's length, or −1 if it is anything else.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Read(ReadOnlySpan<byte> window, out double value)
    {
        var text = Vector128.Create(window);
        var ends = Vector128.Equals(text, delimiters) | Vector128.Equals(text, Vector128.Create((byte)'\n')) | Vector128.Equals(text, Vector128.Create((byte)'\r'));
        var length = BitOperations.TrailingZeroCount(ends.ExtractMostSignificantBits() | (1u << Window));
        var cell = (1u << length) - 1;

        var figures = text - Vector128.Create((byte)'0');
        var isDigit = Vector128.Equals(Vector128.Min(figures, Vector128.Create((byte)9)), figures);
        var digitBits = isDigit.ExtractMostSignificantBits() & cell;
        var markBits = Vector128.Equals(text, marks).ExtractMostSignificantBits() & cell;
        uint negative = Unsafe.BitCast<bool, byte>(window[0] == '-');
        if ((digitBits | (markBits & (0 - markBits)) | negative) != cell || digitBits == 0 || length == Window)
        {
            value = double.NaN;
            return -1;
        }

        // Move the digits to the right end, and close the gap at the mark. An index below 0 gives 0.
        var afterMark = BitOperations.Log2((markBits << 1) | 1);
        var sources = Vector128<sbyte>.Indices + Vector128.Create((sbyte)(length - Window));
        sources += Vector128.LessThan(sources, Vector128.Create((sbyte)afterMark));
        var digits = Vector128.Shuffle(figures & isDigit, sources.AsByte());

        // Each multiplication joins neighbours: into pairs, fours and eights.
        var pairs = (digits.AsUInt16() * ((10 << 8) + 1)) >> 8;
        var fours = ((pairs.AsUInt32() * ((100 << 16) + 1)) >> 16).AsUInt64();
        const ulong JoinFours = (10_000UL << 32) + 1;
        var whole = (long)((((fours[0] * JoinFours) >> 32) * 100_000_000) + ((fours[1] * JoinFours) >> 32));
        value = PlainNumber.Signed(whole / PlainNumber.PowersOfTen[markBits == 0 ? 0 : length - afterMark], negative);
        return length;
    }
}
