using System.Text.Json;
using GlmDerive.Designs;
using GlmDerive.Models;
using GlmDerive.Passes.Likelihoods;

namespace GlmDerive.ModelFiles;

/// <summary>What only the model of a likelihood fit has.</summary>
internal sealed partial class ModelReader
{
    private LikelihoodContents ReadLikelihood(JsonElement root, IDeclarationSource source)
    {
        JsonElement saved = Member(root, ModelWriter.LikelihoodKey, JsonValueKind.Object),
            fit = Member(root, "fit", JsonValueKind.Object);
        DesignEncoding encoding = Encoding(Member(root, "design", JsonValueKind.Object));
        LikelihoodChoice choice = Choice(saved, source);
        (string Name, Link? Link)[] parts =
        [
            .. Member(saved, "parts", JsonValueKind.Array)
                .EnumerateArray()
                .Select(part =>
                    (
                        Text(part, "name"),
                        Member(part, "link", JsonValueKind.Object, JsonValueKind.Null)
                            is { ValueKind: JsonValueKind.Object } link
                            ? ReadLink(link, source)
                            : null
                    )
                ),
        ];
        LikelihoodStructure structure = Structure(
            choice with
            {
                Link = choice.Distribution is null ? parts.FirstOrDefault().Link : null,
                PartLinks = parts
                    .Skip(choice.Distribution is null ? 1 : 0)
                    .Where(part => part.Link is not null)
                    .DistinctBy(part => part.Name)
                    .ToDictionary(part => part.Name, part => part.Link!),
                Weights = OptionalText(root, "weights"),
                TruncateBelow = OptionalText(saved, "truncateBelow"),
                TruncateAbove = OptionalText(saved, "truncateAbove"),
                EmptyLevels = Array.ConvertAll(
                    Numbers(Member(saved, "emptyLevels", JsonValueKind.Array), "emptyLevels"),
                    level => (int)level
                ),
            },
            encoding,
            parts
        );
        var model = new LikelihoodContents
        {
            Structure = structure,
            MissingMarkers = MissingMarkers(root),
            Coefficients = Coefficients(root, structure.Layout.Reported.Select(column => structure.Names[column])),
            Linear = Solution(Member(root, "solution", JsonValueKind.Object), structure.Names.Length),
            Warnings = Warnings(root),
            Observations = (long)Number(fit, "observations"),
            Cases = Number(fit, "cases"),
            Fingerprint = Fingerprint(fit),
            LogLikelihood = OptionalNumber(fit, "logLikelihood"),
            IsRobust = Flag(fit, "robust"),
        };
        return WithTerms(model, root, structure.Layout, structure.Names);
    }

    /// <summary>The symbols are found by name, and take their saved values.</summary>
    private LikelihoodChoice Choice(JsonElement saved, IDeclarationSource source)
    {
        LikelihoodChoice choice = Text(saved, "kind") switch
        {
            "family" => new() { Family = source.Family(Declaration(saved)) },
            "distribution" => new() { Distribution = source.Distribution(Declaration(saved)) },
            "multinomial" => new() { Categories = CategoryModel.Multinomial },
            "ordinal" => new() { Categories = CategoryModel.Ordinal },
            _ => throw Malformed("kind"),
        };
        JsonElement all = Member(saved, "symbols", JsonValueKind.Object);
        (string Name, JsonElement Json)[] symbols =
        [
            .. choice.Symbols.Select(symbol => (symbol.Name, Member(all, symbol.Name, JsonValueKind.Object))),
        ];
        double?[] values = Array.ConvertAll(symbols, symbol => OptionalNumber(symbol.Json, "value"));
        return choice with
        {
            Family = choice.Family?.With(values),
            Distribution = choice.Distribution?.With(values),
            SymbolColumns = symbols
                .Where(symbol => OptionalText(symbol.Json, "column") is not null)
                .ToDictionary(symbol => symbol.Name, symbol => Text(symbol.Json, "column")),
        };
    }

    /// <summary>
    /// Declarations that say the same may still order their parameters or default their links differently.
    /// </summary>
    private LikelihoodStructure Structure(
        LikelihoodChoice choice,
        DesignEncoding encoding,
        (string Name, Link? Link)[] parts
    )
    {
        if (
            choice.Categories is null
            && (
                encoding.Parts.Length != parts.Length
                || parts.Length < Math.Max(1, choice.FreeSymbols.Length + (choice.Family is null ? 0 : 1))
            )
        )
        {
            throw Malformed("parts");
        }

        LikelihoodStructure structure = LikelihoodStructure.Of(choice, encoding);
        bool agrees =
            structure.Parts.Length == parts.Length
            && parts
                .Index()
                .All(part =>
                    structure.Parts[part.Index].Name == part.Item.Name
                    && Wording.Agree(ModelWriter.LinkOf(structure, part.Index), part.Item.Link)
                );
        return agrees
            ? structure
            : throw new GlmInputException(
                "different-declaration",
                $"{path} was fitted with other parts than {choice.Title} now gives: its parameters are "
                    + "declared in another order, or under other links. "
                    + "Use the declaration of the fit, or fit the model again."
            );
    }
}
