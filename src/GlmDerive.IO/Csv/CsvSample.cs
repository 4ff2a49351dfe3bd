using GlmDerive.IO.Sources;

namespace GlmDerive.IO.Csv;

/// <summary>The first records of a file that are not blank, cut at one delimiter.</summary>
internal sealed class CsvSample
{
    private const int MostRecords = 100;

    private readonly bool startsWithHeader;

    /// <param name="bytes">The head of the file, ending with a line end.</param>
    /// <param name="from">The first line to read.</param>
    /// <param name="delimiter">Where to cut.</param>
    /// <param name="markers">Cells to take as missing.</param>
    public CsvSample(byte[] bytes, TextPosition from, Delimiter delimiter, MissingMarkers markers)
    {
        (Delimiter, startsWithHeader) = (delimiter, from.IsHeader);
        for (
            var (start, line) = (from.Offset, from.Line);
            start < bytes.Length
                && Records.Count < MostRecords
                && CsvRecord.Read(bytes, start, line, delimiter) is { } record;
            (start, line) = (record.End, record.NextLine)
        )
        {
            if (!record.IsBlank)
            {
                Records.Add(record.Masked(markers));
            }
        }

        foreach (var width in Records.ConvertAll(record => record.Cells.Length))
        {
            if (
                width != Width
                && Records.FindAll(record => record.Cells.Length == width).Count is var count
                && (count > RecordsOfWidth || (count == RecordsOfWidth && Width == 1))
            )
            {
                (Width, RecordsOfWidth) = (width, count);
            }
        }
    }

    public Delimiter Delimiter { get; }

    public List<CsvRecord> Records { get; } = [];

    /// <summary>The commonest number of cells.</summary>
    public int Width { get; }

    /// <summary>How many records have that many cells.</summary>
    public int RecordsOfWidth { get; }

    /// <summary>Its header and its kinds of column. There must be a record.</summary>
    public HeaderSearch Search => field ??= new HeaderSearch(Records, Width, startsWithHeader);
}

/// <summary>The start of a line.</summary>
/// <param name="Offset">Its first byte.</param>
/// <param name="Line">Its number, from 1.</param>
/// <param name="IsHeader">The header is known to be the first record from here.</param>
internal sealed record TextPosition(int Offset, long Line, bool IsHeader = false);
