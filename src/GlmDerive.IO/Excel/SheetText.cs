using System.Text;
using ExcelDataReader;
using GlmDerive.Tables;

namespace GlmDerive.IO.Excel;

/// <summary>
/// Writes a sheet as CSV, a line for each row. A merged cell's value stands in every row that it spans.
/// </summary>
internal sealed class SheetText(
    IExcelDataReader reader,
    char decimalMark,
    Dictionary<(int Row, int Column), string> errors
)
{
    private const int PieceLength = 1 << 15;

    /// <summary>The columns in which the lines so far had a typed date.</summary>
    public HashSet<int> DateColumns { get; } = [];

    public IEnumerable<ReadOnlyMemory<byte>> Lines()
    {
        var merges = (reader.MergeCells ?? [])
            .Where(range => range.ToRow > range.FromRow && range.FromColumn < reader.FieldCount)
            .ToLookup(range => range.FromRow);
        var cells = new string[reader.FieldCount];
        var mergedUntil = new int[cells.Length];
        var lines = new StringBuilder();
        var width = 0;
        for (var row = 0; reader.Read(); row++)
        {
            for (var column = 0; column < cells.Length; column++)
            {
                cells[column] = row < mergedUntil[column] ? cells[column] : Cell(row, column);
            }

            foreach (var range in merges[row])
            {
                mergedUntil[range.FromColumn] = range.ToRow + 1;
            }

            // Formatting alone can make a sheet thousands of columns wide.
            var filled = Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;
            width = Math.Max(width, filled);
            if (lines.AppendJoin(',', cells.AsSpan(0, filled > 0 ? width : 0)).Append('\n').Length > PieceLength)
            {
                yield return Encoding.UTF8.GetBytes(lines.ToString());
                lines.Clear();
            }
        }

        yield return Encoding.UTF8.GetBytes(lines.ToString());
    }

    private string Cell(int row, int column)
    {
        var value = reader.GetValue(column);
        if (value is DateTime)
        {
            DateColumns.Add(column);
        }

        var text = value switch
        {
            double number => NumberText.Write(number).Replace('.', decimalMark),

            // The library gives null for an error, which is not a missing value.
            null => reader.GetCellError(column) switch
            {
                null => errors.GetValueOrDefault((row, column), ""),
                CellError.NA => "NA",
                CellError.DIV0 => "#DIV/0!",
                CellError.NAME => "#NAME?",
                CellError.GETTING_DATA => "#GETTING_DATA",
                var error => $"#{error}!",
            },
            _ => CellValue.AsText(value) ?? "",
        };
        return text.AsSpan().ContainsAny(",\"\r\n")
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal).Replace('\r', ' ').Replace('\n', ' ')}\""
            : text;
    }
}
