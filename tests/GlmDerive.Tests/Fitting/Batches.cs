namespace GlmDerive.Tests.Fitting;

/// <summary>A table as a stream of batches of one size.</summary>
internal sealed class Batches(Table table, int size) : IRowSource
{
    public string Name => "batches";

    public IReadOnlyList<string> ColumnNames => table.ColumnNames;

    public IEnumerable<Table> ReadBatches(IReadOnlyList<string> columns, CancellationToken cancellationToken = default)
    {
        for (int start = 0; start < table.RowCount; start += size)
        {
            Range rows = start..Math.Min(start + size, table.RowCount);
            yield return new Table(
                columns
                    .Select(name => table[name])
                    .Select(column =>
                        column.IsText
                            ? Column.FromCodes(column.Name, column.Codes[rows], column.Levels)
                            : Column.FromNumbers(column.Name, column.Numbers[rows])
                    )
            );
        }
    }
}
