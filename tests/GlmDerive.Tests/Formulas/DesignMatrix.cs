using System.Text.Json;
using GlmDerive.Designs;
using GlmDerive.LinearAlgebra;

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

    /// <summary>One part's columns for one row; null if a value is missing.</summary>
    public static double[]? Row(DesignEncoding encoding, Dictionary<string, object?> row, int part = 0)
    {
        var (entries, layout) = (new SparseVector(), encoding.Parts[part].Layout);
        return encoding.EncodeRow(row, block => layout.AddRow(block.Parts[part], 0, entries))
            ? entries.ToDense(layout.ColumnCount)
            : null;
    }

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
                    var entries = new SparseVector();
                    encoding.Layout.AddRow(block, i, entries);
                    var row = entries.ToDense(encoding.Layout.ColumnCount + 2);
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
