using System.Globalization;
using System.Text.Json;
using GlmDerive.Designs;
using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Models;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Results;
using GlmDerive.Tables;

namespace GlmDerive.ModelFiles;

/// <summary>
/// A family, a distribution or a link as a model file holds it. The name is for messages and hints; only the text says
/// what it is.
/// </summary>
internal sealed record SavedDeclaration(string Name, string Text);

/// <summary>
/// Reads a model file of any version up to this one. Its declarations go to the caller as text, and nothing else in it
/// is ever compiled.
/// </summary>
internal sealed partial class ModelReader(string path, Stream? stream = null)
{
    /// <summary>Just under the largest array, which the parser needs.</summary>
    private const int MaxBytes = 2_000_000_000;

    private readonly long start = stream is { CanSeek: true } ? stream.Position : 0;

    private static string HowToSave =>
        Advice.Option("ModelFile.Save writes one.", "`glmderive fit` writes one with --save.");

    /// <param name="declarations">Gives the class of each declaration.</param>
    /// <param name="requireKind">
    /// Is told whether the model is a likelihood fit's, so that it can refuse it before any declaration is asked for.
    /// </param>
    public FittedContents Read(IDeclarationSource declarations, Action<bool>? requireKind = null)
    {
        using JsonDocument document = Parse();
        JsonElement root = document.RootElement;
        RequireIntact(root);
        bool isLikelihood = root.TryGetProperty(ModelWriter.LikelihoodKey, out _);
        requireKind?.Invoke(isLikelihood);
        return isLikelihood ? ReadLikelihood(root, declarations) : ReadGlm(root, declarations);
    }

    private JsonDocument Parse()
    {
        ReadOnlyMemory<byte> bytes = ReadBytes();
        try
        {
            return JsonDocument.Parse(bytes.Span.StartsWith("\uFEFF"u8) ? bytes[3..] : bytes);
        }
        catch (JsonException cause)
        {
            throw Damaged(
                bytes.Span.TrimEnd(" \r\n\t"u8).EndsWith("\"\n}"u8)
                    ? $"line {cause.LineNumber + 1} is not valid JSON"
                    : $"it is cut short, or not valid JSON, at line {cause.LineNumber + 1}",
                cause
            );
        }
    }

    private byte[] ReadBytes()
    {
        try
        {
            using FileStream? opened = stream is null ? File.OpenRead(path) : null;
            Stream file = stream ?? opened!;
            using var content = new MemoryStream();
            var piece = new byte[1 << 16];
            for (int count; (count = file.Read(piece)) > 0;)
            {
                // A data file in the model's place is refused before it is read.
                if (content.Length == 0 && piece.AsSpan(0, count).TrimStart("\uFEFF \r\n\t"u8) is [not (byte)'{', ..])
                {
                    throw NotAModel();
                }

                if (Math.Max(content.Length + count, file.CanSeek ? file.Length - file.Position : 0) > MaxBytes)
                {
                    throw new GlmInputException(
                        "too-large",
                        $"{path} is larger than the limit of 2 GB for a model file."
                    );
                }

                content.Write(piece, 0, count);
            }

            return content.Length > 0 ? content.ToArray() : throw (NotRewound() ?? Damaged("it is empty"));
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            (string code, string message) =
                Directory.Exists(path) ? ("not-a-model", $"{path} is a folder, not a model file.")
                : cause is FileNotFoundException or DirectoryNotFoundException
                    ? ("file-not-found", $"There is no model file {path}. {HowToSave}")
                : ("unreadable-file", $"Cannot read {path}. {cause.Message}");
            throw new GlmInputException(code, message, cause: cause);
        }
    }

    private void RequireIntact(JsonElement root)
    {
        try
        {
            if (
                root.ValueKind != JsonValueKind.Object
                || !root.TryGetProperty("format", out JsonElement format)
                || format.ValueKind != JsonValueKind.String
                || !format.ValueEquals(ModelFormat.Name)
            )
            {
                throw NotAModel();
            }

            double version = Number(root, "version");
            if (version > ModelFormat.Version)
            {
                throw new GlmInputException(
                    "newer-model",
                    $"{path} was saved by a newer GlmDerive: its format is version {Figures.Short(version)}, "
                        + $"and this release reads up to version {ModelFormat.Version}. Update GlmDerive."
                );
            }

            if (Text(root, Checksum.Key) != Checksum.Of(root))
            {
                throw Damaged("its contents do not match its checksum, so it has been changed since it was saved");
            }
        }
        catch (Exception cause) when (cause is InvalidOperationException or FormatException)
        {
            throw Damaged("it holds text or a number that cannot be read", cause);
        }
    }

    private ModelContents ReadGlm(JsonElement root, IDeclarationSource source)
    {
        JsonElement saved = Member(root, "family", JsonValueKind.Object),
            fit = Member(root, "fit", JsonValueKind.Object);
        Family family = source.Family(Declaration(saved));
        Link link = ReadLink(Member(root, "link", JsonValueKind.Object), source);
        ModelSymbol[] symbols = Symbols(Member(saved, "symbols", JsonValueKind.Object), family);
        DesignEncoding encoding = Encoding(Member(root, "design", JsonValueKind.Object));
        family = family.With(
            Array.ConvertAll(symbols, symbol => symbol.Source == SymbolSource.Set ? symbol.Value : (double?)null)
        );
        var model = new ModelContents(family, link, encoding)
        {
            Weights = OptionalText(root, "weights"),
            MissingMarkers = MissingMarkers(root),
            Symbols = symbols,
            Coefficients = Coefficients(root, encoding.Layout.ReportedNames),
            Linear = Solution(Member(root, "solution", JsonValueKind.Object), encoding.Layout.ColumnCount),
            Warnings = Warnings(root),
            Observations = (long)Number(fit, "observations"),
            Fingerprint = Fingerprint(fit),
            Deviance = OptionalNumber(fit, "deviance"),
            LogLikelihood = OptionalNumber(fit, "logLikelihood"),
            Dispersion = OptionalNumber(fit, "dispersion"),
            DispersionIsEstimated = Flag(fit, "dispersionIsEstimated"),
            DispersionIsMaximumLikelihood =
                fit.TryGetProperty("dispersionMethod", out _) && Text(fit, "dispersionMethod") == "ml",
            KnownDispersion = Number(fit, "knownDispersion"),
            Firth = Flag(fit, "firth"),
            IsRobust = Flag(fit, "robust"),
        };
        return WithTerms(model, root, ModelLayout.Of(encoding.Layout), encoding.Layout.ColumnNames);
    }

    private SavedDeclaration Declaration(JsonElement json) => new(Text(json, "name"), Text(json, "declaration"));

    private Link ReadLink(JsonElement json, IDeclarationSource source)
    {
        Link plain = source.Link(OptionalText(json, "declaration") is null ? null : Declaration(json));
        return OptionalText(json, "parameter") is { } parameter ? plain.Around(parameter) : plain;
    }

    private string[] MissingMarkers(JsonElement root) =>
        root.TryGetProperty("missing", out _) ? Texts(root, "missing") : [];

    private CoefficientTable Coefficients(JsonElement root, IEnumerable<string> names)
    {
        Coefficient[] coefficients =
        [
            .. Member(root, "coefficients", JsonValueKind.Array).EnumerateArray().Select(ReadCoefficient),
        ];
        return coefficients.Select(c => c.Name).SequenceEqual(names)
            ? new CoefficientTable(coefficients)
            : throw Malformed("coefficients");
    }

    private GlmWarning[] Warnings(JsonElement root) =>
        [
            .. Member(root, "warnings", JsonValueKind.Array)
                .EnumerateArray()
                .Select(warning => new GlmWarning(Text(warning, "code"), Text(warning, "message"))),
        ];

    private ulong Fingerprint(JsonElement fit) =>
        ulong.TryParse(
            Text(fit, "fingerprint"),
            NumberStyles.HexNumber,
            CultureInfo.InvariantCulture,
            out ulong fingerprint
        )
            ? fingerprint
            : throw Malformed("fingerprint");

    private DesignEncoding Encoding(JsonElement design)
    {
        try
        {
            return DesignEncoding.Read(design) is { ResponseName: not null } encoding
                ? encoding
                : throw new GlmInputException("damaged-model", "Its formula has no response.");
        }
        catch (GlmInputException cause)
        {
            throw new GlmInputException("damaged-model", $"{path}: {cause.Message}", cause: cause);
        }
    }

    /// <summary>By name, since two declarations that say the same may list their symbols in different orders.</summary>
    private ModelSymbol[] Symbols(JsonElement symbols, Family family) =>
        [
            .. family.Symbols.Select(declared =>
            {
                JsonElement saved = Member(symbols, declared.Name, JsonValueKind.Object);
                string source = Text(saved, "source");
                var symbol = new ModelSymbol(
                    Enum.GetValues<SymbolSource>().Where(known => ModelWriter.NameOf(known) == source).ToArray()
                        is [var only]
                        ? only
                        : throw Malformed("source"),
                    OptionalNumber(saved, "value") ?? double.NaN,
                    OptionalText(saved, "column"),
                    OptionalNumber(saved, "standardError")
                );
                return
                    symbol
                        is { Source: SymbolSource.Set, Value: not double.NaN, Column: null }
                            or { Source: SymbolSource.Estimated, Column: null }
                            or { Source: SymbolSource.Column, Value: double.NaN, Column: not null }
                            or { Source: SymbolSource.Total, Value: double.NaN, Column: null }
                    ? symbol
                    : throw Malformed(declared.Name);
            }),
        ];

    private Coefficient ReadCoefficient(JsonElement json) =>
        new(Text(json, "name"))
        {
            Estimate = OptionalNumber(json, "estimate"),
            StandardError = OptionalNumber(json, "standardError"),
            Statistic = OptionalNumber(json, "statistic"),
            PValue = OptionalNumber(json, "pValue"),
            Limit =
                !json.TryGetProperty("limit", out _) ? null
                : Array.FindAll(Enum.GetValues<CoefficientLimit>(), limit =>
                    CoefficientJson.NameOf(limit) == Text(json, "limit")
                )
                    is [var only]
                    ? only
                : throw Malformed("limit"),
        };

    private LinearEstimate Solution(JsonElement json, int count)
    {
        double[] values = Numbers(Member(json, "values", JsonValueKind.Array), "values");
        double[][] root = Rows("covarianceRoot"),
            directions = Rows("nullDirections");
        double[]? shapeRoot = Member(json, "shapeRoot", JsonValueKind.Array, JsonValueKind.Null)
            is { ValueKind: JsonValueKind.Array } shape
            ? Numbers(shape, "shapeRoot")
            : null;
        SparseRows? loadings = json.TryGetProperty("loadings", out JsonElement saved)
            ? new(
                Whole(saved, "starts"),
                Whole(saved, "indices"),
                Numbers(Member(saved, "values", JsonValueKind.Array), "values")
            )
            : null;
        bool fits =
            values.Length == count
            && (loadings is null ? root.Length == count : loadings.IsWellFormed(count, root.Length))
            && Array.TrueForAll(directions, direction => direction.Length == count)
            && root.Append(shapeRoot).OfType<double[]>().DistinctBy(row => row.Length).Count() <= 1;
        return fits
            ? new LinearEstimate(values, root, directions, shapeRoot) { Loadings = loadings }
            : throw Malformed("solution");

        double[][] Rows(string key) =>
            [.. Member(json, key, JsonValueKind.Array).EnumerateArray().Select(row => Numbers(row, key))];
    }

    private int[] Whole(JsonElement json, string key) =>
        Array.ConvertAll(Numbers(Member(json, key, JsonValueKind.Array), key), number => (int)number);

    private double[] Numbers(JsonElement array, string key) =>
        array.ValueKind == JsonValueKind.Array
            ? [.. array.EnumerateArray().Select(item => Finite(item, key))]
            : throw Malformed(key);

    private double Finite(JsonElement json, string key) =>
        json.ValueKind == JsonValueKind.Number && json.GetDouble() is var value && double.IsFinite(value)
            ? value
            : throw Malformed(key);

    private JsonElement Member(JsonElement json, string key, params ReadOnlySpan<JsonValueKind> kinds) =>
        json.ValueKind == JsonValueKind.Object
        && json.TryGetProperty(key, out JsonElement member)
        && kinds.Contains(member.ValueKind)
            ? member
            : throw Malformed(key);

    private string Text(JsonElement json, string key) => OptionalText(json, key) ?? throw Malformed(key);

    private string[] Texts(JsonElement json, string key) =>
        [
            .. Member(json, key, JsonValueKind.Array)
                .EnumerateArray()
                .Select(item => item.ValueKind == JsonValueKind.String ? item.GetString()! : throw Malformed(key)),
        ];

    private string? OptionalText(JsonElement json, string key) =>
        Member(json, key, JsonValueKind.String, JsonValueKind.Null).GetString();

    private double Number(JsonElement json, string key) => OptionalNumber(json, key) ?? throw Malformed(key);

    private double? OptionalNumber(JsonElement json, string key) =>
        Member(json, key, JsonValueKind.Number, JsonValueKind.Null) is { ValueKind: JsonValueKind.Number } number
            ? Finite(number, key)
            : null;

    private bool Flag(JsonElement json, string key) =>
        Member(json, key, JsonValueKind.True, JsonValueKind.False).GetBoolean();

    private GlmInputException NotAModel() =>
        NotRewound()
        ?? new(
            "not-a-model",
            $"{path} is not a model file. "
                + Advice.Option(HowToSave, $"{HowToSave} What it prints under --format json is only a summary.")
        );

    /// <summary>Null unless a stream was read from some way in.</summary>
    private GlmInputException? NotRewound() =>
        start == 0
            ? null
            : new(
                "not-a-model",
                $"{path} was at position {Figures.Count(start)}, where no model starts. Set its Position to 0 first."
            );

    private GlmInputException Malformed(string key) =>
        Damaged($"its entry {CellText.Quote(key)} is absent or malformed");

    private GlmInputException Damaged(string reason, Exception? cause = null) =>
        new(
            "damaged-model",
            $"{path} is damaged: {reason}. Restore the file, or fit and save the model again.",
            cause: cause
        );
}
