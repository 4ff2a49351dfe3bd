using System.Runtime.CompilerServices;
using System.Text.Json;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;

namespace GlmDerive.IO.ParquetFiles;

/// <summary>The types that Parquet lacks, which Arrow, pandas and R note in a file's footer.</summary>
internal sealed class WriterTypes
{
    public WriterTypes(IReadOnlyDictionary<string, string> metadata)
    {
        if (metadata.TryGetValue("ARROW:schema", out var schema))
        {
            ReadArrow(schema, dictionariesAreFactors: metadata.ContainsKey("r"));
        }

        if (metadata.TryGetValue("pandas", out var json) && json.Contains("categorical", StringComparison.Ordinal))
        {
            ReadPandas(json);
        }
    }

    /// <summary>What each duration counts, in the plural.</summary>
    public Dictionary<string, string> DurationUnits { get; } = [];

    /// <summary>The fields that their author made categories, in an order that may be meant.</summary>
    public HashSet<string> Categoricals { get; } = [];

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ReadArrow(string base64, bool dictionariesAreFactors)
    {
        try
        {
            using var reader = new ArrowStreamReader(Convert.FromBase64String(base64));
            foreach (var field in reader.Schema.FieldsList)
            {
                if (field.DataType is DurationType { Unit: var unit })
                {
                    DurationUnits[field.Name] = unit.ToString().ToLowerInvariant() + "s";
                }
                else if (
                    field.DataType is DictionaryType { Ordered: var isOrdered }
                    && (isOrdered || dictionariesAreFactors)
                )
                {
                    Categoricals.Add(field.Name);
                }
            }
        }
        catch (Exception cause) when (cause is not OutOfMemoryException)
        {
            // The note is optional, and may use a newer type: the columns can be read without it.
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ReadPandas(string json)
    {
        try
        {
            using var note = JsonDocument.Parse(json);
            foreach (var column in note.RootElement.GetProperty("columns").EnumerateArray())
            {
                if (
                    column.GetProperty("pandas_type").ValueEquals("categorical")
                    && column.GetProperty("field_name").GetString() is { } name
                )
                {
                    Categoricals.Add(name);
                }
            }
        }
        catch (Exception cause) when (cause is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            // As with Arrow's note.
        }
    }
}
