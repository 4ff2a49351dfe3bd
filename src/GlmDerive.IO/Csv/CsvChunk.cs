using System.Runtime.CompilerServices;
using GlmDerive.IO.Sources;
using GlmDerive.Tables;

namespace GlmDerive.IO.Csv;

/// <summary>A run of whole records, which a thread can parse without the rest of the file.</summary>
/// <param name="Offset">Its first byte in the file.</param>
/// <param name="Length">Its bytes.</param>
/// <param name="Line">The line on which it starts.</param>
/// <param name="Records">Its records, blank ones included.</param>
internal sealed record CsvChunk(long Offset, int Length, long Line, int Records)
{
    public const int UsualLength = 1 << 18;

    /// <summary>Cuts the file from <paramref name="offset"/> on.</summary>
    public static List<CsvChunk> Cut(
        DataFile file,
        long offset,
        long line,
        Delimiter delimiter,
        string linePrefix,
        CancellationToken cancellation
    )
    {
        var chunks = new List<CsvChunk>();
        var buffer = GC.AllocateUninitializedArray<byte>((int)Math.Min(UsualLength, file.Length) + 1);
        using var stream = file.Open();
        while (offset < file.Length)
        {
            cancellation.ThrowIfCancellationRequested();
            var count = (int)Math.Min(buffer.Length - 1, file.Length - offset);
            var isLast = offset + count == file.Length;
            var bytes = new CsvChunk(offset, count, line, 0).Load(stream, ref buffer);

            // The line end that loading adds is real only at the end of the file, and a \n may yet follow a final \r.
            var length = WholeRecords(
                isLast ? bytes : bytes[..(count - (bytes[count - 1] == '\r' ? 1 : 0))],
                delimiter,
                out var records,
                out var lines
            );
            if (length > 0)
            {
                chunks.Add(new CsvChunk(offset, Math.Min(length, count), line, records));
                (offset, line) = (offset + length, line + lines);
            }
            else if (isLast || count >= DataLimits.RecordBytes)
            {
                throw bytes.Contains(CsvField.Quote) ? UnclosedQuote(linePrefix, line) : LineTooLong(linePrefix, line);
            }
            else
            {
                buffer = GC.AllocateUninitializedArray<byte>((4 * count) + 1);
            }
        }

        return chunks;
    }

    public static GlmInputException UnclosedQuote(string linePrefix, long line) =>
        new("unclosed-quote", $"{linePrefix} {line}: a quote is never closed. Close it, or remove it.");

    public static GlmInputException LineTooLong(string linePrefix, long line) =>
        new(
            "limit-exceeded",
            $"{linePrefix} {line} is longer than the limit of {DataLimits.RecordBytes >> 20} MB. "
                + "Check that the file is a table, with a line for each row."
        );

    /// <summary>The chunk's bytes, ending with a line end even if the file does not.</summary>
    public ReadOnlySpan<byte> Load(Stream stream, ref byte[] buffer)
    {
        if (buffer.Length <= Length)
        {
            buffer = GC.AllocateUninitializedArray<byte>(Length + 1024);
        }

        stream.Position = Offset;
        stream.ReadExactly(buffer, 0, Length);
        buffer[Length] = (byte)'\n';
        return buffer.AsSpan(0, Length > 0 && buffer[Length - 1] is (byte)'\n' or (byte)'\r' ? Length : Length + 1);
    }

    /// <summary>The length of the whole records at the start of some bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int WholeRecords(ReadOnlySpan<byte> bytes, Delimiter delimiter, out int records, out int lines)
    {
        var (length, quotedBreaks, pendingBreaks) = (0, 0, 0);
        for (var position = 0; position < bytes.Length;)
        {
            var quote = bytes[position..].IndexOf(CsvField.Quote) is >= 0 and var ahead
                ? position + ahead
                : bytes.Length;
            if (bytes[position..quote].LastIndexOfAny((byte)'\n', (byte)'\r') is >= 0 and var end)
            {
                (length, quotedBreaks) = (position + end + 1, pendingBreaks);
            }

            var before = quote - 1;
            while (before >= 0 && !delimiter.EndsCell(bytes[before]) && delimiter.IsPadding(bytes[before]))
            {
                before--;
            }

            var opens = quote < bytes.Length && (before < 0 || delimiter.EndsCell(bytes[before]));
            position = 1 + (opens ? CsvField.Closing(bytes, quote, ref pendingBreaks) : quote);
            if (position == 0)
            {
                break;
            }
        }

        lines = CsvField.CountLineEnds(bytes[..length]);
        records = lines - quotedBreaks;
        return length;
    }
}
