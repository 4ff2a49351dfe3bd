using System.Text.Json;
using GlmDerive.Designs;

namespace GlmDerive.Tests.Formulas;

/// <summary>Spreads a design out as plain rows.</summary>
internal static class DesignMatrix
{
    public static Design Learn(string formula, IRowSource data, int threads = 1) =>
        Design.Learn(formula, data, new DesignRequest([], null) { Threads = threads }, default);

    public static Design Learn(string formula, IRowSource data, DesignRequest request) =>
        Design.Learn(formula, data, request, default);

    public static DesignEncoding SavedAndRead(DesignEncoding encoding)
    {
        using var document = Saved(encoding);
        return DesignEncoding.Read(document.RootElement);
    }

    public static JsonDocument Saved(DesignEncoding encoding)
    {
        var json = new MemoryStream();
        using (var writer = new Utf8JsonWriter(json))
        {
            encoding.Write(writer);
        }

        return JsonDocument.Parse(json.ToArray());
    }

    public static List<double[]> Rows(Design design) => Rows(design.Encoding, design.Rows);

    public static List<double[]> Rows(DesignEncoding encoding, IRowSource newRows) =>
        Rows(encoding, encoding.Apply(newRows, [], withResponse: false));

    /// <summary>Each complete row: its columns, then its offset and its response, or 0 for none.</summary>
    private static List<double[]> Rows(DesignEncoding encoding, IDesignSource source)
    {
        var rows = new List<double[]>();
        foreach (var batch in source.Batches(default))
        {
            using var reader = batch.OpenReader();
            for (var start = 0; start < batch.RowCount; start += DesignBlock.Capacity)
            {
                var block = reader.Read(start, Math.Min(DesignBlock.Capacity, batch.RowCount - start));
                for (var i = 0; i < block.Count; i++)
                {
                    var row = new double[encoding.Layout.ColumnCount + 2];
                    encoding.CopyRow(block, i, row);
                    (row[^2], row[^1]) = (
                        block.Offset.IsEmpty ? 0 : block.Offset.Span[i],
                        block.Response.IsEmpty ? 0 : block.Response.Span[i]
                    );
                    rows.Add(row);
                }
            }
        }

        return rows;
    }
}
