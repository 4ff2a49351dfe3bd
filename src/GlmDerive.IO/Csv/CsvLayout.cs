using System.Globalization;
using GlmDerive.IO.Sources;
using GlmDerive.Tables;

namespace GlmDerive.IO.Csv;

/// <summary>
/// What a file's first records show: where the header and the data start, the columns' names, and the decimal mark.
/// </summary>
internal sealed class CsvLayout
{
    public CsvLayout(CsvSample sample, string file, string linePrefix, ReadOptions options, bool hasPointNumbers)
    {
        (File, Delimiter, Search) = (file, sample.Delimiter, sample.Search);
        (KeepsEmptyRows, Markers) = (options.KeepEmptyRows, new MissingMarkers(options.Missing));
        var header = Search.Header;
        if (header.Cells.Length > DataLimits.Columns)
        {
            throw new GlmInputException(
                "limit-exceeded",
                $"{file} has more than the limit of {CellText.Count(DataLimits.Columns)} columns. "
                    + "Check that each row is a line and each variable a column."
            );
        }

        if (Search.HasTitles)
        {
            Warnings.Add(
                new GlmWarning(
                    "header-row",
                    $"{linePrefix} {header.Line} was taken as the header, and what stands above it was "
                        + $"skipped. Choose another with {OptionNames.HeaderRow}."
                )
            );
        }

        if (header.GuessedEncoding)
        {
            Warnings.Add(TextEncodings.Guessed(file));
        }

        var before = Search.Units ?? header;
        if (Search.Units is not null)
        {
            Warnings.Add(
                new GlmWarning(
                    "units-row",
                    $"{linePrefix} {before.Line} holds no numbers, so it was "
                        + "taken as units or notes on the header, and skipped."
                )
            );
        }

        (HeaderLine, DataStart, DataLine) = (header.Line, before.End, before.NextLine);
        Columns = new CsvColumns(
            file,
            HasRowNames(header) ? ["", .. header.Written] : header.Written,
            Rows,
            Warnings,
            name => ExplainAbsence(name, header, sample.Records) ?? ExplainJoinedNames(name, header)
        );
        Convention = FindConvention(options.DecimalMark, hasPointNumbers);
    }

    public string File { get; }

    public Delimiter Delimiter { get; }

    public HeaderSearch Search { get; }

    public MissingMarkers Markers { get; }

    public bool KeepsEmptyRows { get; }

    public long HeaderLine { get; }

    public long DataStart { get; }

    public long DataLine { get; }

    /// <summary>The first rows of data.</summary>
    public List<CsvRecord> Rows => Search.Rows;

    public CsvColumns Columns { get; }

    public DecimalConvention Convention { get; }

    public List<GlmWarning> Warnings { get; } = [];

    /// <summary>
    /// What to do about a column that is not there, if the first lines suggest that the header or the delimiter was
    /// misjudged.
    /// </summary>
    private static string? ExplainAbsence(string name, CsvRecord header, List<CsvRecord> records) =>
        records
            .Take(HeaderSearch.RecordsSearched)
            .FirstOrDefault(record => record != header && record.Cells.Contains(name, StringComparer.OrdinalIgnoreCase))
            is { } other
            ? $"If the header is on line {other.Line}, which has that name, and not on line {header.Line}, "
                + $"use {OptionNames.HeaderRowOf(other.Line)}."
        : header.Cells.Any(cell =>
            cell.Split(header.Cells.Length == 1 ? [',', ';', '|', ':', ' '] : [',', ';', '|', ':'])
                is { Length: > 1 } parts
            && parts.Any(part => part.Trim(' ', '"').Equals(name, StringComparison.OrdinalIgnoreCase))
        )
            ? $"If its cells are not split as they should be, use {OptionNames.Delimiter}."
        : Array.TrueForAll(header.Cells, cell => NumberText.MayBeNumber(cell))
            ? "It seems to have no header: add a first line that names the columns."
        : null;

    private string? ExplainJoinedNames(string name, CsvRecord header) =>
        Delimiter == Delimiter.WhiteSpace
        && Array.Find(header.Cells, cell => cell.Split(' ').Contains(name)) is { } joined
            ? $"{CellText.Quote(joined)} is one name, held together by quotes or by a no-break space. "
                + "If it is several, put plain spaces between them."
            : null;

    /// <summary>
    /// R's write.table gives the row names no header cell. They are distinct, and either not numbers or rising whole
    /// ones.
    /// </summary>
    private bool HasRowNames(CsvRecord header)
    {
        var rows = Rows.TrueForAll(row => row.Cells.Length == header.Cells.Length + 1) ? Rows : Search.Body;
        if (
            header.Cells.Length < 2
            || rows.Count < 2
            || !rows.TrueForAll(row => row.Cells.Length == header.Cells.Length + 1 && row[0].Length > 0)
            || rows.TrueForAll(row => row.Cells[^1].Length == 0)
        )
        {
            return false;
        }

        // Between commas, rising numbers with gaps could be the whole parts of decimals.
        var numbers = rows.ConvertAll(row =>
            int.TryParse(row[0], CultureInfo.InvariantCulture, out var number) ? number : 0
        );
        var isNumbering = numbers
            .Select((number, i) => Delimiter.Byte == ',' ? number == i + 1 : number > (i > 0 ? numbers[i - 1] : 0))
            .All(holds => holds);
        var found = Search.IsNumeric(0)
            ? isNumbering || rows.TrueForAll(row => row.StartsQuoted)
            : rows.DistinctBy(row => row[0]).Count() == rows.Count;
        if (found)
        {
            Warnings.Add(
                new GlmWarning(
                    "row-names",
                    "The header has one cell fewer than the rows, so the first cell of each row was taken as "
                        + "its name, as R writes it."
                )
            );
        }

        return found;
    }

    private DecimalConvention FindConvention(char? given, bool hasPointNumbers)
    {
        if (given is not null)
        {
            return new DecimalConvention(given, IsGiven: true, IsShown: true, AllowsThousands: true);
        }

        var (point, comma) = (false, false);
        foreach (var row in Rows)
        {
            for (var column = 0; column < row.Cells.Length; column++)
            {
                if (Search.IsNumeric(column) && row[column].AsSpan().ContainsAny(point ? ',' : '.', ','))
                {
                    var (asPoint, asComma) = (
                        NumberText.TryRead(row[column], '.', out _, out _),
                        NumberText.TryRead(row[column], ',', out _, out _)
                    );
                    (point, comma) = (point || (asPoint && !asComma), comma || (asComma && !asPoint));
                }
            }
        }

        // Semicolons, and decimal commas between commas, come from where a point may separate thousands.
        char? mark =
            hasPointNumbers || (point && !comma) ? '.'
            : comma && !point ? (Delimiter.Byte == ',' ? null : ',')
            : Delimiter.Byte == ';' ? null
            : '.';
        return new DecimalConvention(
            mark,
            IsGiven: false,
            IsShown: point != comma && !hasPointNumbers,
            AllowsThousands: point != comma ? point || mark == ',' : Delimiter.Byte == ',' && !comma
        );
    }
}
