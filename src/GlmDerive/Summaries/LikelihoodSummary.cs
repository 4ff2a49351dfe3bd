using GlmDerive.Foundation;
using GlmDerive.Passes.Likelihoods;

namespace GlmDerive.Summaries;

/// <summary>The lines of a summary that only a likelihood fit has.</summary>
internal static class LikelihoodSummary
{
    /// <summary>More levels would not read as a line.</summary>
    private const int MaxLevelsNamed = 20;

    public static void WriteFamily(TextPage page, LikelihoodAnalysis analysis)
    {
        LikelihoodChoice choice = analysis.Choice;
        if (analysis.Structure is CategoryStructure categories)
        {
            page.Entry("Family", $"{choice.Name}: {PartWords.Model(categories)}");
            return;
        }

        page.Entry(
            choice.Family is null ? "Distribution" : "Family",
            choice.Name + FitSummary.Settings(SymbolSetting.Of(choice))
        );
    }

    public static void WriteResponse(TextPage page, LikelihoodAnalysis analysis)
    {
        if (analysis.Structure is CategoryStructure categories)
        {
            string[] levels = PartWords.Levels(categories);
            page.Entry(
                "Levels",
                string.Join(
                    analysis.Choice.Categories == CategoryModel.Ordinal ? " < " : ", ",
                    levels.Length > MaxLevelsNamed ? [.. levels[..MaxLevelsNamed], "…"] : levels
                )
            );
            return;
        }

        page.Entry(
            "Response",
            analysis.Design.ResponseLevels is [var zero, var one]
                ? $"1 is {one}, 0 is {zero}"
                : analysis.Censoring?.ToString()
        );
        page.Entry(
            "Truncation",
            PartWords.Truncation(analysis.Choice) is { } condition ? $"rows are seen only if {condition}" : null
        );
        var density = (DensityStructure)analysis.Structure;
        for (int k = 0; k < density.Parts.Length; k++)
        {
            page.Entry(
                k == 0 ? "First part" : $"Part {density.Parts[k].Name}",
                $"{PartWords.Subject(density, k)}, through {PartWords.LinkPhrase(density, k)}"
            );
        }
    }

    /// <summary>Each part that is <c>~ 1</c>, on its own scale.</summary>
    public static void WriteConstants(TextPage page, LikelihoodAnalysis analysis)
    {
        if (analysis.Structure is not DensityStructure density)
        {
            return;
        }

        foreach ((int k, ModelPart part) in analysis.Fit.Parts.Index().Where(part => part.Item.IsConstant))
        {
            string error = part.StandardError is null
                ? ""
                : $", standard error {Figures.Number(part.StandardError, 3)}";
            page.Entry(
                PartWords.Symbol(density, k),
                part.Value is null ? "no finite estimate" : Figures.Number(part.Value) + error
            );
        }
    }
}
