using GlmDerive.IO.Sources;
using GlmDerive.Tables;

namespace GlmDerive.IO.Csv;

/// <summary>Finds out from a file's head where its table starts and what stands between the cells.</summary>
internal sealed class DialectGuess
{
    private const int EnoughRecords = 30;
    private const int EnoughBytes = 1 << 22;

    private readonly byte[] bytes;
    private readonly MissingMarkers markers;
    private readonly Delimiter? given;
    private TextPosition tableStart;

    private DialectGuess(byte[] bytes, bool isFinal, ReadOptions options, MissingMarkers markers)
    {
        (this.bytes, this.markers) = (bytes, markers);
        given = options.Delimiter is { } character ? Delimiter.Of(character) : null;
        tableStart = new TextPosition(bytes is [0xEF, 0xBB, 0xBF, ..] ? 3 : 0, 1);
        if (DeclaredDelimiter() is { } declared)
        {
            given ??= declared;
            tableStart = NextLine(tableStart);
        }

        while (tableStart.Line < options.HeaderRow && tableStart.Offset < bytes.Length)
        {
            tableStart = NextLine(tableStart);
        }

        Sample = options.HeaderRow is null
            ? ChooseBelowComments(isFinal)
            : ChooseFrom(tableStart with { IsHeader = true });
    }

    /// <summary>The first records, cut at the delimiter that suits them best.</summary>
    public CsvSample Sample { get; }

    public static DialectGuess Of(DataFile file, string linePrefix, ReadOptions options, MissingMarkers markers)
    {
        for (var size = 1 << 16; ; size *= 4)
        {
            var head = file.Head(size);
            var isWhole = head.Length == file.Length;
            var isFinal = isWhole || size >= EnoughBytes;
            byte[] bytes = isWhole
                ? [.. head, (byte)'\n']
                : head[..(head.AsSpan().LastIndexOfAny((byte)'\n', (byte)'\r') + 1)];
            var guess = new DialectGuess(bytes, isFinal, options, markers);
            if (guess.Sample.Records.Count >= (isFinal ? 1 : EnoughRecords))
            {
                return guess;
            }

            if (isWhole || size >= DataLimits.RecordBytes)
            {
                throw options.HeaderRow is { } row && bytes.Length > 1
                    ? new GlmInputException(
                        "invalid-option",
                        $"{file.Name} has no rows from {row} on. Choose another with {OptionNames.HeaderRow}."
                    )
                : !isWhole ? CsvChunk.LineTooLong(linePrefix, 1)
                : bytes.AsSpan().Count(CsvField.Quote) % 2 == 1 ? CsvChunk.UnclosedQuote(linePrefix, 1)
                : new GlmInputException(DataFile.EmptyCode, $"{file.Name} is empty: it has no rows and no header.");
            }
        }
    }

    /// <summary>
    /// Other readings of the same header, for a file whose later rows turn out to be lined up by their tabs.
    /// </summary>
    public IEnumerable<CsvSample> Alternatives() =>
        given is null && Sample.Delimiter.Byte == '\t'
            ? new[] { Delimiter.WhiteSpace, Delimiter.TabRuns }
                .Where(other => other != Sample.Delimiter)
                .Select(Cut)
                .Where(sample => sample.Width > 1)
            : [];

    /// <summary>
    /// A delimiter that is missing from the header, as a comma in every decimal is, loses to one that is there.
    /// </summary>
    private static bool IsBetter(CsvSample sample, CsvSample other) =>
        StartsWithNames(sample) != StartsWithNames(other) ? StartsWithNames(sample)
        : FirstFullLine(sample) != FirstFullLine(other) && Math.Abs(sample.RecordsOfWidth - other.RecordsOfWidth) <= 1
            ? FirstFullLine(sample) < FirstFullLine(other) && sample.RecordsOfWidth >= other.RecordsOfWidth
        : sample.RecordsOfWidth > other.RecordsOfWidth;

    private static long FirstFullLine(CsvSample sample) =>
        sample.Records.Find(record => record.Cells.Length == sample.Width)!.Line;

    /// <summary>The first record of about the full width could be a header.</summary>
    private static bool StartsWithNames(CsvSample sample) =>
        sample.Records.Find(record => record.Cells.Length >= Math.Max(2, sample.Width - 1)) is { } first
        && !Array.Exists(first.Cells, cell => cell.Length > 0 && char.IsAsciiDigit(cell[0]));

    private static bool IsOneColumnOfNumbers(CsvSample commas) =>
        commas.Records[0].Cells.Length == 1
        && commas
            .Records.Skip(1)
            .All(record =>
                string.Join(',', record.Cells) is var cell
                && (NumberText.MayBeNumber(cell) || CellText.IsMissingNumber(cell))
            );

    /// <summary>Excel's first line, such as <c>sep=;</c>.</summary>
    private Delimiter? DeclaredDelimiter() =>
        bytes.AsSpan(tableStart.Offset).TrimStart(CsvField.Quote) is { Length: > 4 } declared
        && System.Text.Ascii.EqualsIgnoreCase(declared[..4], "sep="u8)
        && ",;\t| :"u8.Contains(declared[4])
            ? Delimiter.Of((char)declared[4])
            : null;

    /// <summary>
    /// Lines that start with # are comments if a header follows them. If none does, one of them may be the header.
    /// </summary>
    private CsvSample ChooseBelowComments(bool isFinal)
    {
        var (top, below) = (tableStart, tableStart);
        var comments = new List<TextPosition>();
        for (var line = top; line.Offset < bytes.Length; line = NextLine(line))
        {
            var text = Delimiter.WhiteSpace.SkipPadding(bytes, line.Offset);
            if (bytes[text] == '#')
            {
                comments.Add(line);
                below = NextLine(line);
            }
            else if (!Delimiter.IsLineEnd(bytes[text]))
            {
                break;
            }
        }

        var sample = ChooseFrom(below);
        if (comments.Count == 0 || sample.Records.Count == 0)
        {
            return comments.Count > 0 && isFinal ? ChooseFrom(top) : sample;
        }

        for (var i = comments.Count - 1; i >= 0; i--)
        {
            if (AsHeader(comments[i], sample) is { } header)
            {
                return ChooseFrom(header);
            }
        }

        return sample;
    }

    /// <summary>
    /// Where the names start, if this line that starts with # names the columns of the records below.
    /// </summary>
    private TextPosition? AsHeader(TextPosition comment, CsvSample below)
    {
        if (CsvRecord.Read(bytes, comment.Offset, comment.Line, below.Delimiter) is not { } record)
        {
            return null;
        }

        var lacksHeader = below.Search.LooksLikeData(below.Search.Header);

        // NumPy writes "# x y".
        if (lacksHeader && below.Delimiter.Merges && record[0] == "#" && record.Cells.Length == below.Width + 1)
        {
            return new TextPosition(Array.IndexOf(bytes, (byte)'#', comment.Offset) + 1, comment.Line, IsHeader: true);
        }

        var isProse =
            record[0].StartsWith("# ", StringComparison.Ordinal)
            || (below.Delimiter.Merges && record[0] == "#")
            || Array.IndexOf(record.Cells, "") >= 0;
        var mayOutrank = !isProse && (below.Search.NumericColumns == 0 || (record[0] == "#" && below.Width > 1));
        return record.Cells.Length == below.Width && !below.Search.IsAllNumbers(record) && (lacksHeader || mayOutrank)
            ? comment with
            {
                IsHeader = true,
            }
            : null;
    }

    private CsvSample ChooseFrom(TextPosition start)
    {
        tableStart = start;
        if (given is { } delimiter)
        {
            return Cut(delimiter);
        }

        // Commas come last, since they also stand in numbers and names.
        CsvSample? best = null;
        foreach (var candidate in "\t;|,")
        {
            if (
                bytes.AsSpan(start.Offset).Contains((byte)candidate)
                && Cut(Delimiter.Of(candidate)) is { Width: > 1 } sample
                && (best is null || IsBetter(sample, best))
            )
            {
                best = sample;
            }
        }

        return best switch
        {
            null => Cut(Delimiter.WhiteSpace) is var spaced && WhiteSpaceChoice.IsTable(spaced)
                ? spaced
                : Cut(Delimiter.Of(',')),
            { Delimiter.Byte: (byte)'\t' } => WhiteSpaceChoice.Among(best, Cut),
            { Delimiter.Byte: (byte)',' } when IsOneColumnOfNumbers(best) => Cut(Delimiter.Of(';')),
            _ => IsOnlyInCells(best)
            && Cut(Delimiter.WhiteSpace) is var spaced
            && WhiteSpaceChoice.IsRegularWithNumbers(spaced)
                ? spaced
                : best,
        };

        // So it is with decimal commas, or quoted names, in a table that white space splits.
        static bool IsOnlyInCells(CsvSample sample) =>
            sample.Records[0].Cells.Length == 1 && (!StartsWithNames(sample) || sample.Search.NumericColumns == 0);
    }

    private CsvSample Cut(Delimiter delimiter) => new(bytes, tableStart, delimiter, markers);

    private TextPosition NextLine(TextPosition line) =>
        new(
            CsvField.AfterLineEnd(bytes, line.Offset + bytes.AsSpan(line.Offset).IndexOfAny((byte)'\n', (byte)'\r')),
            line.Line + 1
        );
}
