using System.Text.Encodings.Web;
using System.Text.Json;

namespace GlmDerive.Foundation;

/// <summary>How results are written as JSON, on standard output and in model files alike.</summary>
internal static class JsonFigures
{
    /// <summary>The text goes into no HTML page, so formulas and accents may stay readable.</summary>
    public static JsonWriterOptions Options =>
        new()
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };

    /// <summary>A number, or null for a figure that does not exist.</summary>
    public static void WriteFigure(this Utf8JsonWriter json, string key, double? value)
    {
        json.WritePropertyName(key);
        json.WriteFigure(value);
    }

    public static void WriteFigure(this Utf8JsonWriter json, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumberValue(number + 0.0);
        }
        else
        {
            json.WriteNullValue();
        }
    }

    /// <summary>An array with an object for each item, whose members <paramref name="write"/> writes.</summary>
    public static void WriteObjects<T>(this Utf8JsonWriter json, string key, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(key);
        foreach (T item in items)
        {
            json.WriteStartObject();
            write(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void WriteWarnings(this Utf8JsonWriter json, IEnumerable<GlmWarning> warnings) =>
        json.WriteObjects(
            "warnings",
            warnings,
            warning =>
            {
                json.WriteString("code", warning.Code);
                json.WriteString("message", warning.Message);
            }
        );
}
