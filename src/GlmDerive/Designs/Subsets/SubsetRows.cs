using GlmDerive.Partitions;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Subsets;

/// <summary>A stream's rows that are in a subset, a batch at a time.</summary>
internal sealed class SubsetRows(IRowSource data, RowSelector selector) : IFileRows
{
    public string Name => data.Name;

    public IReadOnlyList<string> ColumnNames => data.ColumnNames;

    public Header Header { get; } = Header.Of(data);

    public IReadOnlyList<string> MissingMarkers => (data as IFileRows)?.MissingMarkers ?? [];

    public IRowSource WithText(IEnumerable<string> columns) =>
        data is IFileRows file ? new SubsetRows(file.WithText(columns), selector) : this;

    public IEnumerable<Table> ReadBatches(IReadOnlyList<string> columns, CancellationToken cancellationToken = default)
    {
        var (index, rows) = (0, 0L);
        foreach (
            var batch in data.ReadBatches(
                [
                    .. ColumnNames.Intersect(
                        selector.WithItsColumns(columns.Select(name => Header.Names[Header.IndexOf(name)]))
                    ),
                ],
                cancellationToken
            )
        )
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (selector.Select(new Partition(batch, index++, rows)).Table is { RowCount: > 0 } selected)
            {
                yield return selected;
            }

            rows += batch.RowCount;
        }
    }
}
