using System.Buffers;
using System.Globalization;
using System.Text.Json;
using GlmDerive.Foundation;
using GlmDerive.Models;
using GlmDerive.Results;

namespace GlmDerive.ModelFiles;

/// <summary>
/// Writes a model file. Whatever changes here needs a new <see cref="Version"/>, and <see cref="ModelReader"/> must
/// still read the old ones.
/// </summary>
internal static class ModelWriter
{
    public const string Format = "glmderive-model";

    /// <summary>
    /// The latest version. The second added the markers of missing values, definitions, parts and further terms.
    /// </summary>
    public const int Version = 2;

    public static void Write(GlmModel model, Stream stream)
    {
        var buffer = new ArrayBufferWriter<byte>();
        Write(model, null, buffer);
        string checksum;
        using (JsonDocument document = JsonDocument.Parse(buffer.WrittenMemory))
        {
            checksum = Checksum.Of(document.RootElement);
        }

        buffer.ResetWrittenCount();
        Write(model, checksum, buffer);
        stream.Write(buffer.WrittenSpan);
        stream.WriteByte((byte)'\n');
    }

    public static string NameOf(SymbolSource source) =>
        source switch
        {
            SymbolSource.Set => "set",
            SymbolSource.Estimated => "estimated",
            SymbolSource.Column => "column",
            _ => "total",
        };

    private static void Write(GlmModel model, string? checksum, IBufferWriter<byte> buffer)
    {
        ModelContents contents = model.Contents;
        using var json = new Utf8JsonWriter(buffer, JsonFigures.Options);
        json.WriteStartObject();
        json.WriteString("format", Format);
        json.WriteNumber("version", VersionOf(contents));
        WriteFamily(json, model);
        json.WriteStartObject("link");
        json.WriteString("name", model.Link.Plain.Name);
        json.WriteString("declaration", model.Link.Declaration);
        json.WriteString("parameter", model.Link.Parameter);
        json.WriteEndObject();
        json.WriteString("weights", contents.Weights);
        WriteMissingMarkers(json, contents.MissingMarkers);
        json.WritePropertyName("design");
        contents.Encoding.Write(json);
        json.WriteObjects("coefficients", contents.Coefficients, json.WriteCoefficient);
        WriteFit(json, contents);
        json.WriteWarnings(contents.Warnings);
        WriteSolution(json, contents.Linear);
        json.WriteString(Checksum.Key, checksum);
        json.WriteEndObject();
    }

    /// <summary>
    /// The earliest version that can hold the model, so that as many releases as can be will open it.
    /// </summary>
    private static int VersionOf(ModelContents contents) =>
        Math.Max(contents.Encoding.FormatVersion, contents.MissingMarkers.Count > 0 ? 2 : 1);

    private static void WriteMissingMarkers(Utf8JsonWriter json, IReadOnlyList<string> markers)
    {
        if (markers.Count > 0)
        {
            json.WriteStartArray("missing");
            foreach (string marker in markers)
            {
                json.WriteStringValue(marker);
            }

            json.WriteEndArray();
        }
    }

    private static void WriteFamily(Utf8JsonWriter json, GlmModel model)
    {
        json.WriteStartObject("family");
        json.WriteString("name", model.Family.Name);
        json.WriteString("declaration", model.Family.Declaration);
        json.WriteStartObject("symbols");
        for (int s = 0; s < model.Contents.Symbols.Length; s++)
        {
            ModelSymbol symbol = model.Contents.Symbols[s];
            json.WriteStartObject(model.Family.Symbols[s].Name);
            json.WriteString("source", NameOf(symbol.Source));
            json.WriteFigure("value", symbol.Value);
            json.WriteFigure("standardError", symbol.StandardError);
            json.WriteString("column", symbol.Column);
            json.WriteEndObject();
        }

        json.WriteEndObject();
        json.WriteEndObject();
    }

    private static void WriteFit(Utf8JsonWriter json, ModelContents contents)
    {
        json.WriteStartObject("fit");
        json.WriteNumber("observations", contents.Observations);
        json.WriteString("fingerprint", Checksum.Hex(contents.Fingerprint));
        json.WriteFigure("deviance", contents.Deviance);
        json.WriteFigure("logLikelihood", contents.LogLikelihood);
        json.WriteFigure("dispersion", contents.Dispersion);
        json.WriteBoolean("dispersionIsEstimated", contents.DispersionIsEstimated);
        json.WriteNumber("knownDispersion", contents.KnownDispersion);
        json.WriteBoolean("firth", contents.Firth);
        json.WriteBoolean("robust", contents.IsRobust);
        json.WriteEndObject();
    }

    private static void WriteSolution(Utf8JsonWriter json, LinearEstimate linear)
    {
        json.WriteStartObject("solution");
        json.WritePropertyName("values");
        json.WriteRawValue(OnOneLine(linear.Values));
        WriteRows(json, "covarianceRoot", linear.CovarianceRoot);
        WriteRows(json, "nullDirections", linear.NullDirections);
        json.WritePropertyName("shapeRoot");
        json.WriteRawValue(linear.ShapeRoot is null ? "null" : OnOneLine(linear.ShapeRoot));
        json.WriteEndObject();
    }

    private static void WriteRows(Utf8JsonWriter json, string key, double[][] rows)
    {
        json.WriteStartArray(key);
        foreach (double[] row in rows)
        {
            json.WriteRawValue("\n      " + OnOneLine(row));
        }

        json.WriteEndArray();
    }

    private static string OnOneLine(double[] values) =>
        "["
        + string.Join(
            ", ",
            Array.ConvertAll(values, value => (value + 0.0).ToString("R", CultureInfo.InvariantCulture))
        )
        + "]";
}
