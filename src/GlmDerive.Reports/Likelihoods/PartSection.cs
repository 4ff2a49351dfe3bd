using GlmDerive.Compilation;
using GlmDerive.Families;
using GlmDerive.Foundation;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Reports.Derivations;
using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Sections;
using GlmDerive.Summaries;
using static GlmDerive.Algebra.Notation;
using static GlmDerive.Foundation.Figures;
using static GlmDerive.Reports.Documents.Numerals;

namespace GlmDerive.Reports.Likelihoods;

/// <summary>A likelihood fit's model in words and in equations, part by part.</summary>
internal static class PartSection
{
    /// <summary>A density has at most nine parts; a multinomial may have hundreds.</summary>
    private const int MaxEquations = 9;

    /// <summary>A longer list of levels would not read as a sentence.</summary>
    private const int MaxNamed = 12;

    /// <summary>An equation's left side cannot be broken, so it must fit on a phone.</summary>
    private const int MaxNameWidth = 16;

    public static IEnumerable<Block> Model(LikelihoodAnalysis analysis)
    {
        LikelihoodChoice choice = analysis.Choice;
        Prose fitting = ModelSection.Fitting(analysis, Kind(choice), SymbolSetting.Of(choice), "maximum likelihood");
        return
        [
            new Heading(1, "The model"),
            .. analysis.Structure is DensityStructure density
                ? OfDensity(analysis, density, fitting)
                : OfCategories(analysis, (CategoryStructure)analysis.Structure, fitting),
            new Facts([
                ("Observations", Count(analysis.Observations)),
                .. Constants(analysis),
                .. ModelSection.Criteria(analysis),
            ]),
        ];
    }

    /// <summary>Nothing for a factor response, which has no declaration.</summary>
    public static IEnumerable<Block> Derivation(LikelihoodAnalysis analysis)
    {
        if (analysis.Choice.Family is { } family)
        {
            var (derived, link) = Mathematics.Derive(
                family,
                analysis.Choice.Link ?? family.DefaultLink,
                analysis.Options
            );
            return Mathematics.Derivation(derived, link);
        }

        if (analysis.Choice.Distribution is not { } distribution)
        {
            return [];
        }

        var worked = new WorkedDistribution(
            Mathematics.Derive(DeclarationText.FamilyEnding, distribution.Declaration, analysis.Options).Distribution!,
            level: 2
        );
        return [new Heading(1, worked.Title), .. worked.Blocks()];
    }

    private static string Kind(LikelihoodChoice choice) => choice.Family is null ? "distribution" : "family";

    private static Block[] OfDensity(LikelihoodAnalysis analysis, DensityStructure density, Prose fitting)
    {
        Prose? zeros = PartWords.Zeros(density) switch
        {
            "zi" => Prose.Of($"With some probability a row is an extra zero instead."),
            "hurdle" => Prose.Of(
                $"A hurdle decides whether it is 0, and the {Kind(density.Choice)} gives only the other values."
            ),
            _ => null,
        };
        Prose Described(int k)
        {
            (StructurePart part, string subject) = (density.Parts[k], PartWords.Subject(density, k));
            Prose name = k == 0 ? Prose.Of($"The first part") : Prose.Of($"The part {new Code(part.Name)}");
            Prose? meaning = k > 0 && subject == part.Name ? null : Prose.Of($", for {subject},");
            Prose dependence = part.IsConstant
                ? Prose.Of($"is one constant, estimated")
                : ModelSection.Dependence(part.Layout.Design);
            string offset = ModelSection.Offset(analysis.Design.Parts[k].HasOffset);
            return $"{name}{meaning} {dependence} through {PartWords.LinkPhrase(density, k)}{offset}.";
        }

        string Linked(int k) =>
            density.Density.Predictors[k].IsRescaled
                ? $"η for {Short(PartWords.Symbol(density, k))}"
                : $"{PartWords.LinkOf(density, k).Plain.Name}({Short(PartWords.Symbol(density, k))})";

        return
        [
            new Paragraph(
                Prose.Join(
                    " ",
                    Prose.Of(
                        $"The response {new Code(analysis.Design.ResponseName!)} follows the "
                            + $"{DeclaredName.Spoken(density.Choice.Name)} {Kind(density.Choice)}."
                    ),
                    zeros,
                    analysis.Censoring is { } counts ? Prose.Of($"Its values: {counts.ToString()}.") : null,
                    PartWords.Truncation(density.Choice) is { } condition
                        ? Prose.Of($"A row is seen only if {new Code(condition)}.")
                        : null,
                    analysis.Design.HasEntry ? Prose.Of($"A row is seen only if it outlasts its entry.") : null,
                    fitting
                )
            ),
            new Bullets([.. density.Parts.Select((_, k) => Described(k))]),
            new MathBlock([.. density.Parts.Select((_, k) => EquationOf(analysis, k, Linked(k)))]),
        ];
    }

    private static Block[] OfCategories(LikelihoodAnalysis analysis, CategoryStructure categories, Prose fitting)
    {
        bool isOrdinal = categories.Choice.Categories == CategoryModel.Ordinal;
        Prose levels = Prose.List(
            PartWords.Levels(categories).Select(level => Prose.Of($"{new Code(level)}")),
            MaxNamed
        );
        int shown = isOrdinal ? 1 : Math.Min(MaxEquations, categories.Parts.Length);
        return
        [
            new Paragraph(
                Prose.Join(
                    " ",
                    Prose.Of(
                        $"The response {new Code(analysis.Design.ResponseName!)} has the levels "
                            + $"{levels}{(isOrdinal ? ", in that order" : "")}."
                    ),
                    Prose.Of($"In the model, {PartWords.Model(categories)}."),
                    Prose.Of(
                        $"The predictor η "
                            + $"{ModelSection.Dependence(analysis.Design.Layout)}"
                            + $"{ModelSection.Offset(analysis.Design.HasOffset)}."
                    ),
                    fitting
                )
            ),
            new MathBlock([
                .. Enumerable
                    .Range(0, shown)
                    .Select(k => EquationOf(analysis, k, isOrdinal ? "η" : $"η for {Short(categories.Parts[k].Name)}")),
            ]),
        ];
    }

    private static string Short(string name) => PlainText.Shorten(PlainText.Line(name), MaxNameWidth);

    private static Equation EquationOf(LikelihoodAnalysis analysis, int part, string left)
    {
        var predictor = analysis.Predictors[part];
        return new Equation(
            new Words(left),
            Mathematics.Predictor(
                analysis.Fit.Parts[part].Coefficients,
                predictor.Design,
                analysis.Design.Parts[predictor.Part].HasOffset
            )
        );
    }

    private static IEnumerable<(string Label, string Value)> Constants(LikelihoodAnalysis analysis)
    {
        foreach ((int k, ModelPart part) in analysis.Fit.Parts.Index())
        {
            if (analysis.Structure is DensityStructure density && part is { IsConstant: true, Value: not null })
            {
                yield return part.StandardError is { } error
                    ? (
                        $"{PartWords.Symbol(density, k)} (standard error)",
                        $"{Significant(part.Value)} ({Significant(error, 3)})"
                    )
                    : ($"{PartWords.Symbol(density, k)}, estimated", Significant(part.Value));
            }
        }
    }
}
