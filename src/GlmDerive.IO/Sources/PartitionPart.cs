using GlmDerive.Tables;

namespace GlmDerive.IO.Sources;

/// <summary>A part with the columns that its folders name, as in <c>region=north/part-0.parquet</c>.</summary>
internal sealed class PartitionPart : IPart
{
    private readonly IPart part;
    private readonly Dictionary<string, string> values;

    private PartitionPart(IPart part, Dictionary<string, string> values)
    {
        (this.part, this.values) = (part, values);
        Header = new Header(part.Name, [.. part.Header.Names, .. values.Keys]);
    }

    public string Name => part.Name;

    public Header Header { get; }

    public DecimalConvention Convention => part.Convention;

    public static IPart Of(IPart part, IEnumerable<string> folders)
    {
        var values = new Dictionary<string, string>();
        foreach (var folder in folders)
        {
            if (
                folder.Split('=', 2) is [{ Length: > 0 } key, var value]
                && Uri.UnescapeDataString(key) is var name
                && part.Header.Find(name) < 0
            )
            {
                values[name] = value == "__HIVE_DEFAULT_PARTITION__" ? "" : Uri.UnescapeDataString(value);
            }
        }

        return values.Count == 0 ? part : new PartitionPart(part, values);
    }

    public DeclaredType TypeOf(string column) => ValueOf(column) is null ? part.TypeOf(column) : new(IsText: false);

    public bool TryOtherDialect(CancellationToken cancellation) => part.TryOtherDialect(cancellation);

    public long CountRows(CancellationToken cancellation) => part.CountRows(cancellation);

    public IEnumerable<RawBatch> Read(PartRequest request)
    {
        foreach (
            var batch in part.Read(
                request with
                {
                    Columns = Array.FindAll(request.Columns, column => ValueOf(column.Name) is null),
                }
            )
        )
        {
            var next = 0;
            var columns = Array.ConvertAll(
                request.Columns,
                column =>
                    ValueOf(column.Name) is { } value
                        ? new Column(column.Name, new int[batch.RowCount], [value])
                        {
                            Verbatim = column.Verbatim ? _ => value : null,
                        }
                        : batch.Columns[next++]
            );
            yield return batch with
            {
                Part = this,
                Columns = columns,
            };
        }
    }

    private string? ValueOf(string column) => values.GetValueOrDefault(Header.Names[Header.IndexOf(column)]);
}
