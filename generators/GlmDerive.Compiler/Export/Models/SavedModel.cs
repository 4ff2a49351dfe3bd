using System.Globalization;
using GlmDerive.Designs.Trees;
using GlmDerive.ModelFiles;

namespace GlmDerive.Compiler;

/// <summary>A model file whose checksum holds, with its trees read and its declarations derived.</summary>
internal sealed class SavedModel
{
    private readonly Json root;
    private readonly CancellationToken cancellation;

    public SavedModel(string text, CancellationToken cancellation)
    {
        (root, this.cancellation) = (Json.Parse(text), cancellation);
        if (root.Content is not Dictionary<string, Json> || root["format"].Content is not ModelFormat.Name)
        {
            throw new ExportException(
                DiagnosticKind.DamagedModel,
                "This is not a model file. `glmderive fit --save` and ModelFile.Save write one."
            );
        }

        if (root["version"].Number > ModelFormat.Version)
        {
            throw new ExportException(
                DiagnosticKind.DamagedModel,
                "The model was saved by a newer GlmDerive. Update the package."
            );
        }

        if (Checksum != root.Hash("checksum").ToString("x16", CultureInfo.InvariantCulture))
        {
            throw ExportException.Damaged(
                "its contents do not match its checksum, so it has been changed since it was saved"
            );
        }

        Tree = TreeOf(Design["tree"])
            ?? throw ExportException.Inexpressible(
                "The model was saved by an earlier GlmDerive, without the tree of its terms. Save it again, with "
                    + "ModelFile.Save(ModelFile.Load(path), path), or write its class with `glmderive export`."
            );
        Values = root["solution"]["values"].Numbers;
        NullDirections = [.. root["solution"]["nullDirections"].Items.Select(direction => direction.Numbers)];
    }

    public string Checksum => root["checksum"].Text;

    public Json Design => root["design"];

    public TermNode Tree { get; }

    public double[] Values { get; }

    public double[][] NullDirections { get; }

    public bool IsLikelihood => !root["likelihood"].IsNull;

    /// <summary>The family of a GLM, or the likelihood: its name, its declaration and its symbols.</summary>
    public Json Density => root[IsLikelihood ? "likelihood" : "family"];

    /// <summary>The name and the link of each predictor.</summary>
    public (string Name, Json Link)[] Parts =>
        IsLikelihood
            ? [.. Density["parts"].Items.Select(part => (part["name"].Text, part["link"]))]
            : [("mean", root["link"])];

    public string? Weights => root["weights"].OptionalText;

    public string[] MissingMarkers => root["missing"].Texts;

    public double Observations => root["fit"]["observations"].Number;

    public bool IsOnBoundary => root["warnings"].Items.Any(warning => warning["code"].Text == "boundary");

    /// <summary>Null where the entry is absent.</summary>
    public static TermNode? TreeOf(Json list)
    {
        List<TermNode> nodes = [];
        foreach (Json node in list.Items)
        {
            TermNode[] operands =
            [
                .. node["operands"]
                    .Numbers.Select(index =>
                        index >= 0 && index < nodes.Count ? nodes[(int)index] : throw list.Malformed()
                    ),
            ];
            nodes.Add(
                new(node["kind"].Text, operands) { Texts = node["texts"].Texts, Numbers = node["numbers"].Numbers }
            );
        }

        return nodes.LastOrDefault();
    }

    public void RequireCoefficients(int count)
    {
        if (Values.Length != count)
        {
            throw ExportException.Damaged("its terms do not match its coefficients");
        }
    }

    /// <summary>Null for the canonical link, and for a part that has its set's default.</summary>
    public LinkValues? LinkOf(Json link) => link["declaration"].IsNull ? null : new(Derive(link, ".link").Link!);

    public CompiledDeclaration Derive(Json saved, string ending)
    {
        CompiledDeclaration derived = DeclarationCompiler.Derive(
            new(saved["name"].Text + ending, saved["declaration"].Text),
            cancellation
        );
        return derived.Diagnostics.FirstOrDefault(diagnostic => diagnostic.IsError) is { } error
            ? throw ExportException.Damaged($"its declaration is refused ({error})")
            : derived;
    }
}
