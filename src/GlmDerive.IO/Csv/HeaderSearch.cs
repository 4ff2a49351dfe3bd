using GlmDerive.Tables;

namespace GlmDerive.IO.Csv;

/// <summary>Tells among a file's first records the titles, the header, a row of units and the rows of data.</summary>
internal sealed class HeaderSearch
{
    /// <summary>The header is looked for among this many records.</summary>
    public const int RecordsSearched = 30;

    private readonly List<CsvRecord> records;
    private readonly bool[] isNumeric;
    private readonly int usedWidth;

    public HeaderSearch(List<CsvRecord> records, int width, bool startsWithHeader)
    {
        (this.records, isNumeric) = (records, new bool[width]);
        usedWidth = ProfileColumns();
        NumericColumns = isNumeric.AsSpan().Count(true);
        var at = startsWithHeader ? 0 : FindHeader();
        (Header, HasTitles) = (records[at], at > 0);
        Units = at + 2 < records.Count && IsUnitsRow(records[at + 1], records[(at + 2)..]) ? records[at + 1] : null;
        Rows = records[(at + (Units is null ? 1 : 2))..];
    }

    public CsvRecord Header { get; }

    /// <summary>Records stand above the header.</summary>
    public bool HasTitles { get; }

    public CsvRecord? Units { get; }

    /// <summary>The records below the header and the units.</summary>
    public List<CsvRecord> Rows { get; }

    /// <summary>The rows without what may be totals or notes at their foot.</summary>
    public List<CsvRecord> Body => field ??= Rows[..(Rows.FindLastIndex(row => !MayBeFooter(row)) + 1)];

    public int NumericColumns { get; }

    /// <summary>The header is no mere row of data, taken for one because the true header was not cut.</summary>
    public bool HasNames =>
        !HasTitles || (NumericColumns > 0 ? !LooksLikeData(Header) : !Rows.Exists(row => row[0] == Header[0]));

    /// <summary>The first rows show mostly numbers in this column.</summary>
    public bool IsNumeric(int column) => column < isNumeric.Length && isNumeric[column];

    public bool LooksLikeData(CsvRecord record) =>
        2 * NumbersIn(record) >= Math.Max(1, NumericColumns)
        && WordsIn(record) < NumbersIn(record)
        && !NamesYears(record);

    public bool IsAllNumbers(CsvRecord record) =>
        NumericColumns > 0 && NumbersIn(record) == NumericColumns && !NamesYears(record);

    /// <summary>Its numbers, in the columns of numbers.</summary>
    public int NumbersIn(CsvRecord record)
    {
        var count = 0;
        for (var column = 0; column < isNumeric.Length; column++)
        {
            count += isNumeric[column] && NumberText.MayBeNumber(record[column]) ? 1 : 0;
        }

        return count;
    }

    /// <summary>Its words, in the columns of numbers.</summary>
    public int WordsIn(CsvRecord record) =>
        record
            .Cells.Where(
                (cell, column) => IsNumeric(column) && !CellText.IsMissingNumber(cell) && !NumberText.MayBeNumber(cell)
            )
            .Count();

    /// <summary>Its numbers are years that follow each other, as the names of a wide table's columns are.</summary>
    private static bool NamesYears(CsvRecord record)
    {
        var years = record
            .Cells.Select(cell => NumberText.TryReadPlain(cell, out var number) ? number : double.NaN)
            .Where(double.IsFinite)
            .ToList();
        return years.Count > 1
            && years[0] is >= 1800 and <= 2200
            && years.Select((year, i) => year - i).All(first => first == years[0]);
    }

    private bool MayBeFooter(CsvRecord row) =>
        row != Rows[0]
        && (
            TotalsRow.IsLabelledAsSummary(row)
            || CsvFooter.StartsAsNote(row)
            || (NumbersIn(row) == 0 && (row.Cells.Length == 1 || WordsIn(row) > 0))
        );

    /// <summary>Marks the columns that are mostly numbers, and counts those that hold anything.</summary>
    private int ProfileColumns()
    {
        var used = 0;
        for (var column = 0; column < isNumeric.Length; column++)
        {
            var (filled, numbers) = (0, 0);
            for (var i = Math.Max(records.Count / 2, records.Count - RecordsSearched); i < records.Count; i++)
            {
                filled += CellText.IsMissingNumber(records[i][column]) ? 0 : 1;
                numbers += NumberText.MayBeNumber(records[i][column]) ? 1 : 0;
            }

            isNumeric[column] = 2 * numbers > filled;
            used += filled > 0 ? 1 : 0;
        }

        return used;
    }

    /// <summary>
    /// Of the records above the first that looks like data, the one that names most columns. Titles and notes name few.
    /// </summary>
    private int FindHeader()
    {
        var (best, bestScore) = (0, 0);
        for (var i = 0; i < Math.Min(records.Count, RecordsSearched); i++)
        {
            var score = NamesIn(records[i]);
            var isWide = 2 * bestScore > usedWidth;
            if (
                isWide
                && 2 * NumbersIn(records[i]) > NumericColumns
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
                && NumericColumns > 0
                && NumbersIn(records[i]) == 0
                && i + 1 < records.Count;

            // So is a title with commas in it, by a number or by more cells than the table has.
            var followsTitle =
                NumericColumns > 0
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

            if (NumericColumns == 0 && bestScore >= usedWidth)
            {
                break;
            }
        }

        return best;
    }

    private static int NamesIn(CsvRecord record)
    {
        var names = new HashSet<string>(record.Written);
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
}
