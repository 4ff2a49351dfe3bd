using System.Runtime.CompilerServices;

namespace GlmDerive.IO.Csv;

/// <summary>
/// A cell's place in a buffer that ends with a line end. A quote is special only at the start of a cell, so <c>5"
/// pipe</c> is plain text.
/// </summary>
internal struct CsvField
{
    public const byte Quote = (byte)'"';

    /// <summary>The content, without the spaces and quotes around it.</summary>
    public int Start;

    public int Length;

    /// <summary>The delimiter or line end that follows, or the buffer's length if a quote is never closed.</summary>
    public int End;

    public int LineBreaks;

    public bool IsQuoted;

    /// <summary>Text follows the closing quote, so the quotes are part of the content.</summary>
    public bool HasLooseQuote;

    /// <summary>The start of the next line, given the place of a line end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int AfterLineEnd(ReadOnlySpan<byte> bytes, int end) =>
        bytes[end] == '\r' && end + 1 < bytes.Length && bytes[end + 1] == '\n' ? end + 2 : end + 1;

    public static int CountLineEnds(ReadOnlySpan<byte> bytes) =>
        bytes.Count((byte)'\n') + (bytes.Contains((byte)'\r') ? bytes.Count((byte)'\r') - bytes.Count("\r\n"u8) : 0);

    /// <summary>The quote that closes the one at <paramref name="open"/>, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Closing(ReadOnlySpan<byte> bytes, int open, ref int lineBreaks)
    {
        for (var i = open + 1; i < bytes.Length; i++)
        {
            if (bytes[i] == Quote && (++i == bytes.Length || bytes[i] != Quote))
            {
                return i - 1;
            }

            lineBreaks += bytes[i] == '\r' || (bytes[i] == '\n' && bytes[i - 1] != '\r') ? 1 : 0;
        }

        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CsvField Read(ReadOnlySpan<byte> bytes, int position, Delimiter delimiter)
    {
        var field = default(CsvField);
        field.Start = position = delimiter.SkipPadding(bytes, position);
        var closing = -1;
        if (bytes[position] == Quote && (position = closing = Closing(bytes, position, ref field.LineBreaks)) < 0)
        {
            field.End = bytes.Length;
            return field;
        }

        var length = bytes[position..].IndexOfAny(delimiter.Byte, (byte)'\n', (byte)'\r');
        position +=
            delimiter.OtherByte != delimiter.Byte
            && bytes.Slice(position, length).IndexOf(delimiter.OtherByte) is >= 0 and var sooner
                ? sooner
                : length;
        field.End =
            delimiter.Merges && delimiter.SkipPadding(bytes, position) is var next && Delimiter.IsLineEnd(bytes[next])
                ? next
                : position;
        while (position > field.Start && delimiter.IsPadding(bytes[position - 1]))
        {
            position--;
        }

        field.IsQuoted = closing >= 0 && closing == position - 1;
        field.HasLooseQuote = closing >= 0 && !field.IsQuoted;
        field.Start += field.IsQuoted ? 1 : 0;
        field.Length = position - field.Start - (field.IsQuoted ? 1 : 0);
        return field;
    }

    /// <summary>
    /// Decodes the content into a buffer of at least <see cref="Length"/>, making doubled quotes single.
    /// </summary>
    public readonly Span<char> Decode(ReadOnlySpan<byte> bytes, Span<char> buffer, ref bool guessedEncoding)
    {
        var text = buffer[..TextEncodings.Decode(bytes.Slice(Start, Length), buffer, ref guessedEncoding)];
        if (!IsQuoted || !text.Contains('"'))
        {
            return text;
        }

        var length = 0;
        for (var i = 0; i < text.Length; i += text[i] == '"' ? 2 : 1)
        {
            text[length++] = text[i];
        }

        return text[..length];
    }

    public readonly string ToText(ReadOnlySpan<byte> bytes, ref bool guessedEncoding) =>
        new(Decode(bytes, Length <= 256 ? stackalloc char[256] : new char[Length], ref guessedEncoding));
}
