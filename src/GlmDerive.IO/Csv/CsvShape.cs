using GlmDerive.IO.Sources;
using GlmDerive.Tables;

namespace GlmDerive.IO.Csv;

/// <summary>
/// What a file's first records show: where the header and the data start, the columns' names, and the decimal mark.
/// </summary>
internal sealed class CsvShape
{
    /// <summary>The header is looked for among this many records.</summary>
    private const int HeaderSearch = 30;

    private readonly bool[] isNumeric;
    private readonly int usedWidth;

    public CsvShape(CsvSample sample, string file, string linePrefix, ReadOptions options, bool hasPointNumbers)
    {
        (File, Delimiter, KeepsEmptyRows) = (file, sample.Delimiter, options.KeepEmptyRows);
        var records = sample.Records;
        isNumeric = new bool[sample.Width];
        usedWidth = ProfileColumns(records.GetRange(records.Count / 2, records.Count - (records.Count / 2)));
        var at = options.HeaderRow is null ? FindHeader(records) : 0;
        var header = records[at];
        if (header.Cells.Length > DataLimits.Columns)
        {
            throw new GlmInputException(
                $"{file} has more than the limit of {CellText.Count(DataLimits.Columns)} columns. "
                    + "Check that each row is a line and each variable a column."
            );
        }

        if (at > 0)
        {
            Warnings.Add(
                new GlmWarning(
                    "header-row",
                    $"{linePrefix} {header.Line} was taken as the header, and what stands above it was "
                        + "skipped. Choose another with --header-row."
                )
            );
        }

        if (header.GuessedEncoding)
        {
            Warnings.Add(TextEncodings.Guessed(file));
        }

        var before =
            at + 2 < records.Count && IsUnitsRow(records[at + 1], records[(at + 2)..]) ? records[at + 1] : header;
        if (before != header)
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
        Rows = records.FindAll(record => record.Start >= before.End);
        Columns = new CsvColumns(
            file,
            HasRowNames(header) ? ["", .. header.Cells] : header.Cells,
            Rows,
            Warnings,
            name => ExplainAbsence(name, header, records)
        );
        Convention = FindConvention(options.DecimalMark, hasPointNumbers);
    }

    public string File { get; }

    public byte Delimiter { get; }

    public bool KeepsEmptyRows { get; }

    public long HeaderLine { get; }

    public long DataStart { get; }

    public long DataLine { get; }

    /// <summary>The first rows of data.</summary>
    public List<CsvRecord> Rows { get; }

    public CsvColumns Columns { get; }

    public DecimalConvention Convention { get; }

    public List<GlmWarning> Warnings { get; } = [];

    /// <summary>The first rows show mostly numbers in this column.</summary>
    public bool IsNumeric(int column) => column < isNumeric.Length && isNumeric[column];

    /// <summary>
    /// What to do about a column that is not there, if the first lines suggest that the header or the delimiter was
    /// misjudged.
    /// </summary>
    private static string? ExplainAbsence(string name, CsvRecord header, List<CsvRecord> records) =>
        records
            .Take(HeaderSearch)
            .FirstOrDefault(record => record != header && record.Cells.Contains(name, StringComparer.OrdinalIgnoreCase))
            is { } other
            ? $"If the header is on line {other.Line}, which has that name, and not on line {header.Line}, "
                + $"use --header-row {other.Line}."
        : header.Cells.Any(cell =>
            cell.Split(',', ';', '|', ':') is { Length: > 1 } parts
            && parts.Any(part => part.Trim(' ', '"').Equals(name, StringComparison.OrdinalIgnoreCase))
        )
            ? "If its cells are not split as they should be, use --delimiter."
        : Array.TrueForAll(header.Cells, cell => NumberText.MayBeNumber(cell))
            ? "It seems to have no header: add a first line that names the columns."
        : null;

    /// <summary>Marks the columns that are mostly numbers, and counts those that hold anything.</summary>
    private int ProfileColumns(List<CsvRecord> records)
    {
        var used = 0;
        for (var column = 0; column < isNumeric.Length; column++)
        {
            var (filled, numbers) = (0, 0);
            for (var i = Math.Max(0, records.Count - HeaderSearch); i < records.Count; i++)
            {
                filled += CellText.IsMissingNumber(records[i][column]) ? 0 : 1;
                numbers += NumberText.MayBeNumber(records[i][column]) ? 1 : 0;
            }

            isNumeric[column] = 2 * numbers > filled;
            used += filled > 0 ? 1 : 0;
        }

        return used;
    }

    private int NumbersIn(CsvRecord record)
    {
        var count = 0;
        for (var column = 0; column < isNumeric.Length; column++)
        {
            count += isNumeric[column] && NumberText.MayBeNumber(record[column]) ? 1 : 0;
        }

        return count;
    }

    /// <summary>
    /// Of the records above the first that looks like data, the one that names most columns. Titles and notes name few.
    /// </summary>
    private int FindHeader(List<CsvRecord> records)
    {
        var numericColumns = isNumeric.AsSpan().Count(true);
        var (best, bestScore) = (0, 0);
        for (var i = 0; i < Math.Min(records.Count, HeaderSearch); i++)
        {
            var score = NamesIn(records[i]);
            var isWide = 2 * bestScore > usedWidth;
            if (
                isWide
                && 2 * NumbersIn(records[i]) > numericColumns
                && records[i].Cells.Length >= isNumeric.Length
                && 2 * score > usedWidth
            )
            {
                break;
            }

            // Notes as wide as the table are told from it by the blank line after them.
            var startsBlock =
                i > 0
                && records[i].Line > records[i - 1].NextLine
                && numericColumns > 0
                && NumbersIn(records[i]) == 0
                && i + 1 < records.Count;

            // So is a title with commas in it, by a number or by more cells than the table has.
            var followsTitle =
                numericColumns > 0
                && NumbersIn(records[i]) == 0
                && score >= usedWidth
                && i + 1 < records.Count
                && (NumbersIn(records[best]) > 0 || bestScore > isNumeric.Length || records[best][0].StartsWith('#'));
            if (
                followsTitle
                || (startsBlock && score >= bestScore)
                || (score > bestScore && !(isWide && NumbersIn(records[i]) > 0) && 4 * bestScore < 3 * score)
            )
            {
                (best, bestScore) = (i, score);
            }

            if (numericColumns == 0 && bestScore >= usedWidth)
            {
                break;
            }
        }

        return best;
    }

    private static int NamesIn(CsvRecord record)
    {
        var names = new HashSet<string>(record.Cells);
        names.RemoveWhere(CellText.IsMissingNumber);
        return names.Count + (record.Cells is ["", not ""] ? 1 : 0);
    }

    /// <summary>
    /// It has words over the numbers and no level over the text, so it is not a row of data with a slip in it.
    /// </summary>
    private bool IsUnitsRow(CsvRecord record, List<CsvRecord> below)
    {
        var (words, others) = (0, 0);
        for (var column = 0; column < isNumeric.Length; column++)
        {
            var (cell, at) = (record[column], column);
            if (CellText.IsMissingNumber(cell))
            {
                others += cell.Length > 0 ? 1 : 0;
            }
            else if (
                NumberText.MayBeNumber(cell)
                || below.Exists(row => row[at] == cell)
                || (cell[0] is not ('(' or '[') && cell.AsSpan(0, cell.Length - 1).ContainsAnyInRange('0', '9'))
            )
            {
                return false;
            }
            else
            {
                (words, others) = isNumeric[column] ? (words + 1, others) : (words, others + 1);
            }
        }

        return words >= 2 || (words == 1 && others == 0 && isNumeric.Length > 1);
    }

    /// <summary>
    /// R's write.table gives the row names no header cell. They are distinct, and either not numbers or rising whole
    /// ones.
    /// </summary>
    private bool HasRowNames(CsvRecord header)
    {
        if (
            header.Cells.Length < 2
            || Rows.Count < 2
            || !Rows.TrueForAll(row => row.Cells.Length == header.Cells.Length + 1 && row[0].Length > 0)
            || Rows.TrueForAll(row => row.Cells[^1].Length == 0)
        )
        {
            return false;
        }

        var found = isNumeric[0]
            ? Rows.Select((row, i) => row[0] == $"{i + 1}").All(counts => counts)
                || Rows.TrueForAll(row => row.StartsQuoted)
            : Rows.DistinctBy(row => row[0]).Count() == Rows.Count;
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
            for (var column = 0; column < isNumeric.Length; column++)
            {
                if (isNumeric[column] && row[column].AsSpan().ContainsAny(point ? ',' : '.', ','))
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
            : comma && !point ? (Delimiter == ',' ? null : ',')
            : Delimiter == ';' ? null
            : '.';
        return new DecimalConvention(
            mark,
            IsGiven: false,
            IsShown: point != comma && !hasPointNumbers,
            AllowsThousands: point != comma ? point || mark == ',' : Delimiter == ',' && !comma
        );
    }
}
