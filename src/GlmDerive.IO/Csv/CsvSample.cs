using GlmDerive.IO.Sources;
using GlmDerive.Tables;

namespace GlmDerive.IO.Csv;

/// <summary>The first records of a file that are not blank, cut at the delimiter that suits them best.</summary>
internal sealed class CsvSample
{
    private const int Wanted = 100;
    private const int Enough = 30;
    private const int EnoughBytes = 1 << 22;

    private CsvSample(byte delimiter, List<CsvRecord> records)
    {
        (Delimiter, Records) = (delimiter, records);
        foreach (var width in records.ConvertAll(record => record.Cells.Length))
        {
            if (
                width != Width
                && records.FindAll(record => record.Cells.Length == width).Count is var count
                && (count > Agreeing || (count == Agreeing && Width == 1))
            )
            {
                (Width, Agreeing) = (width, count);
            }
        }
    }

    public byte Delimiter { get; }

    public List<CsvRecord> Records { get; }

    /// <summary>The commonest number of cells.</summary>
    public int Width { get; }

    private int Agreeing { get; }

    public static CsvSample Take(DataFile file, string linePrefix, ReadOptions options)
    {
        for (var size = 1 << 16; ; size *= 4)
        {
            var head = file.Head(size);
            var isWhole = head.Length == file.Length;

            byte[] bytes = isWhole
                ? [.. head, (byte)'\n']
                : head[..(head.AsSpan().LastIndexOfAny((byte)'\n', (byte)'\r') + 1)];
            var sample = Choose(bytes, options);
            if (sample.Records.Count >= Enough || (sample.Records.Count > 0 && (isWhole || size >= EnoughBytes)))
            {
                return sample;
            }

            if (isWhole || size >= DataLimits.RecordBytes)
            {
                throw new GlmInputException(
                    options.HeaderRow is { } row
                        ? $"{file.Name} has no rows from {row} on. Choose another with --header-row."
                    : !isWhole
                        ? $"{linePrefix} 1 is longer than the limit of {DataLimits.RecordBytes >> 20} MB. "
                            + "Check that the file is a table, with a line for each row."
                    : bytes.AsSpan().Count(CsvField.Quote) % 2 == 1
                        ? $"{linePrefix} 1: a quote is never closed. Close it, or remove it."
                    : $"{file.Name} is empty: it has no rows and no header."
                );
            }
        }
    }

    private static CsvSample Choose(byte[] bytes, ReadOptions options)
    {
        var (start, line) = (bytes is [0xEF, 0xBB, 0xBF, ..] ? 3 : 0, 1L);
        var delimiter = (byte?)options.Delimiter;
        if (
            bytes.AsSpan(start).TrimStart(CsvField.Quote) is { Length: > 4 } declared
            && System.Text.Ascii.EqualsIgnoreCase(declared[..4], "sep="u8)
            && ",;\t| :"u8.Contains(declared[4])
        )
        {
            delimiter ??= declared[4];
            (start, line) = (NextLine(bytes, start), 2);
        }

        for (; line < options.HeaderRow && start < bytes.Length; line++)
        {
            start = NextLine(bytes, start);
        }

        if (delimiter is { } given)
        {
            return Cut(bytes, start, line, given);
        }

        // Commas come last, since they also stand in numbers and names.
        CsvSample? best = null;
        foreach (var candidate in "\t;|,"u8)
        {
            if (
                bytes.AsSpan(start).Contains(candidate)
                && Cut(bytes, start, line, candidate) is { Width: > 1 } sample
                && (best is null || sample.IsBetterThan(best))
            )
            {
                best = sample;
            }
        }

        if (best is { Delimiter: (byte)',' } && best.IsOneColumnOfNumbers())
        {
            return Cut(bytes, start, line, (byte)';');
        }

        return best
            ?? (
                Cut(bytes, start, line, (byte)' ') is { Width: > 1 } spaced && spaced.SuitsSpaces()
                    ? spaced
                    : Cut(bytes, start, line, (byte)',')
            );
    }

    private static int NextLine(byte[] bytes, int start) =>
        CsvField.AfterLineEnd(bytes, start + bytes.AsSpan(start).IndexOfAny((byte)'\n', (byte)'\r'));

    private static CsvSample Cut(byte[] bytes, int start, long line, byte delimiter)
    {
        var records = new List<CsvRecord>();
        while (
            start < bytes.Length
            && records.Count < Wanted
            && CsvRecord.Read(bytes, start, line, delimiter) is { } record
        )
        {
            (start, line) = (record.End, record.NextLine);
            if (!record.IsBlank)
            {
                records.Add(record);
            }
        }

        return new CsvSample(delimiter, records);
    }

    /// <summary>
    /// A delimiter that is missing from the header, as a comma in every decimal is, loses to one that is there.
    /// </summary>
    private bool IsBetterThan(CsvSample other) =>
        HasWordyRecord() != other.HasWordyRecord() ? HasWordyRecord()
        : FirstCut() != other.FirstCut() && Math.Abs(Agreeing - other.Agreeing) <= 1
            ? FirstCut() < other.FirstCut() && Agreeing >= other.Agreeing
        : Agreeing > other.Agreeing;

    private long FirstCut() => Records.Find(record => record.Cells.Length == Width)!.Line;

    /// <summary>The first record of about the full width could be a header.</summary>
    private bool HasWordyRecord() =>
        Records.Find(record => record.Cells.Length >= Math.Max(2, Width - 1)) is { } first
        && !Array.Exists(first.Cells, cell => cell.Length > 0 && char.IsAsciiDigit(cell[0]));

    private bool IsOneColumnOfNumbers() =>
        Records[0].Cells.Length == 1
        && Records
            .Skip(1)
            .All(record =>
                string.Join(',', record.Cells) is var cell
                && (NumberText.MayBeNumber(cell) || CellText.IsMissingNumber(cell))
            );

    /// <summary>
    /// A column of names with spaces in them is one column, so spaces delimit only a regular table with numbers in it.
    /// </summary>
    private bool SuitsSpaces() =>
        Records[0].Cells.Length > 1
        && Agreeing >= Records.Count - 1
        && Array.Exists(Records[^1].Cells, cell => NumberText.MayBeNumber(cell));
}
