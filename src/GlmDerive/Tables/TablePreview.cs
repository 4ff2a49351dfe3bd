using System.Text;

namespace GlmDerive.Tables;

/// <summary>A table's first rows, as text.</summary>
internal static class TablePreview
{
    private const int Rows = 6,
        Columns = 10,
        Width = 24;

    public static string Of(Table table)
    {
        int rows = Math.Min(Rows, table.RowCount);
        string[][] cells =
        [
            .. table
                .Columns.Take(Columns)
                .Select(column =>
                    Enumerable
                        .Range(0, rows)
                        .Select(row => column.GetText(row) ?? "NA")
                        .Prepend(column.Name)
                        .Select(Shown)
                        .ToArray()
                ),
        ];
        var text = new StringBuilder(
            $"{CellText.Printable(table.Name)}: {CellText.Count(table.RowCount)} × "
                + $"{CellText.Count(table.Columns.Count)}"
        );
        for (var line = 0; line <= rows && cells.Length > 0; line++)
        {
            text.Append('\n')
                .AppendJoin("  ", cells.Select(column => column[line].PadLeft(column.Max(cell => cell.Length))))
                .Append(table.Columns.Count > Columns ? "  …" : "");
        }

        return text.Append(rows < table.RowCount ? "\n…" : "").ToString();
    }

    private static string Shown(string cell) =>
        CellText.Printable(cell) is { Length: > Width } text ? text[..(Width - 1)] + "…" : CellText.Printable(cell);
}
