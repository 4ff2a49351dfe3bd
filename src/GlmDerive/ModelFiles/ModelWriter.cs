using System.Buffers;
using System.Globalization;
using System.Text.Json;
using GlmDerive.Foundation;
using GlmDerive.Models;
using GlmDerive.Results;

namespace GlmDerive.ModelFiles;

/// <summary>
/// Writes a model file. Whatever changes here needs a new <see cref="ModelFormat.Version"/>, and
/// <see cref="ModelReader"/> must still read the old ones.
/// </summary>
internal static partial class ModelWriter
{
    public static void Write(FittedContents model, Stream stream)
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

    public static string ToJson(FittedContents model)
    {
        using var stream = new MemoryStream();
        Write(model, stream);
        return System.Text.Encoding.UTF8.GetString(stream.GetBuffer(), 0, (int)stream.Length);
    }

    public static string NameOf(SymbolSource source) =>
        source switch
        {
            SymbolSource.Set => "set",
            SymbolSource.Estimated => "estimated",
            SymbolSource.Column => "column",
            _ => "total",
        };

    private static void Write(FittedContents contents, string? checksum, IBufferWriter<byte> buffer)
    {
        using var json = new Utf8JsonWriter(buffer, JsonFigures.Options);
        json.WriteStartObject();
        json.WriteString("format", ModelFormat.Name);
        json.WriteNumber("version", VersionOf(contents));
        if (contents is ModelContents glm)
        {
            WriteFamily(json, glm);
            WriteLink(json, glm.Link);
            json.WriteString("weights", glm.Weights);
        }
        else
        {
            WriteLikelihood(json, contents.Parts.Structure);
        }

        WriteMissingMarkers(json, contents.MissingMarkers);
        json.WritePropertyName("design");
        contents.Encoding.Write(json);
        json.WriteObjects("coefficients", contents.Coefficients, json.WriteCoefficient);
        WriteFit(json, contents);
        if (contents.Terms is { } terms)
        {
            json.WriteStartObject("terms");
            json.WriteNumber("variances", terms.VarianceCount);
            json.WriteTerms(terms, withPath: false);
            json.WriteEndObject();
        }

        json.WriteWarnings(contents.Warnings);
        WriteSolution(json, contents.Linear);
        json.WriteString(Checksum.Key, checksum);
        json.WriteEndObject();
    }

    /// <summary>
    /// The earliest version that can hold the model, so that as many releases as can be will open it.
    /// </summary>
    private static int VersionOf(FittedContents contents) =>
        Math.Max(
            contents.Encoding.FormatVersion,
            contents.MissingMarkers.Count > 0
            || contents is LikelihoodContents
            || contents.Linear.Loadings is not null
            || contents.Terms is not null
                ? 2
                : 1
        );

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

    private static void WriteFamily(Utf8JsonWriter json, ModelContents model)
    {
        json.WriteStartObject("family");
        json.WriteString("name", model.Family.Name);
        json.WriteString("declaration", model.Family.Declaration);
        json.WriteStartObject("symbols");
        for (int s = 0; s < model.Symbols.Length; s++)
        {
            ModelSymbol symbol = model.Symbols[s];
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

    private static void WriteLink(Utf8JsonWriter json, Link? link)
    {
        if (link is null)
        {
            json.WriteNull("link");
            return;
        }

        json.WriteStartObject("link");
        json.WriteString("name", link.Plain.Name);
        json.WriteString("declaration", link.Declaration);
        json.WriteString("parameter", link.Parameter);
        json.WriteEndObject();
    }

    private static void WriteFit(Utf8JsonWriter json, FittedContents contents)
    {
        json.WriteStartObject("fit");
        json.WriteNumber("observations", contents.Observations);
        json.WriteString("fingerprint", Checksum.Hex(contents.Fingerprint));
        if (contents is ModelContents glm)
        {
            json.WriteFigure("deviance", glm.Deviance);
            json.WriteFigure("logLikelihood", glm.LogLikelihood);
            json.WriteFigure("dispersion", glm.Dispersion);
            json.WriteBoolean("dispersionIsEstimated", glm.DispersionIsEstimated);
            if (glm.DispersionIsMaximumLikelihood)
            {
                json.WriteString("dispersionMethod", "ml");
            }

            json.WriteNumber("knownDispersion", glm.KnownDispersion);
            json.WriteBoolean("firth", glm.Firth);
        }
        else
        {
            json.WriteNumber("cases", contents.SampleSize);
            json.WriteFigure("logLikelihood", contents.LogLikelihood);
        }

        json.WriteBoolean("robust", contents.IsRobust);
        json.WriteEndObject();
    }

    private static void WriteSolution(Utf8JsonWriter json, LinearEstimate linear)
    {
        json.WriteStartObject("solution");
        WriteNumbers(json, "values", linear.Values);
        WriteRows(json, "covarianceRoot", linear.CovarianceRoot);
        WriteRows(json, "nullDirections", linear.NullDirections);
        if (linear.Loadings is var (starts, indices, values))
        {
            json.WriteStartObject("loadings");
            WriteNumbers(json, "starts", Array.ConvertAll(starts, start => (double)start));
            WriteNumbers(json, "indices", Array.ConvertAll(indices, index => (double)index));
            WriteNumbers(json, "values", values);
            json.WriteEndObject();
        }

        json.WritePropertyName("shapeRoot");
        json.WriteRawValue(linear.ShapeRoot is null ? "null" : OnOneLine(linear.ShapeRoot));
        json.WriteEndObject();
    }

    private static void WriteNumbers(Utf8JsonWriter json, string key, double[] values)
    {
        json.WritePropertyName(key);
        json.WriteRawValue(OnOneLine(values));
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
