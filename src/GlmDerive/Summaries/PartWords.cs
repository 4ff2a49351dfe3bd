using GlmDerive.Passes.Likelihoods;

namespace GlmDerive.Summaries;

/// <summary>A likelihood fit's parts in words, for the summary and the report.</summary>
internal static class PartWords
{
    /// <summary>The part of extra zeros, <c>zi</c> or <c>hurdle</c>; null if there is none.</summary>
    public static string? Zeros(LikelihoodStructure structure) =>
        structure is DensityStructure
        && !structure.Choice.FreeSymbols.Contains(structure.Parts[^1].Name)
        && structure.Parts.Length > 1
            ? structure.Parts[^1].Name
            : null;

    /// <summary>What a density's part models, as a noun.</summary>
    public static string Subject(DensityStructure structure, int part)
    {
        string? zeros = Zeros(structure);
        if (zeros is not null && part == structure.Parts.Length - 1)
        {
            return zeros == "zi" ? "the probability of an extra zero" : "the probability of a zero";
        }

        if (part > 0 || structure.Choice.Family is not { } family)
        {
            return structure.Parts[part].Name;
        }

        Link link = structure.Choice.Link ?? family.DefaultLink;
        string before = zeros switch
        {
            "zi" => " before the extra zeros",
            "hurdle" when structure.Density.IsDiscrete => " before its zeros are taken out",
            "hurdle" => " of the other values",
            _ => "",
        };
        return link.Parameter
            ?? (
                IsMeanOfStatistic(structure)
                    ? "the mean of the family's statistic T(y), which is not y"
                    : "the mean" + before
            );
    }

    /// <summary>The first part models E[T(Y)], and T(y) is not y.</summary>
    public static bool IsMeanOfStatistic(DensityStructure structure) =>
        structure.Choice.Family is { } family
        && (structure.Choice.Link ?? family.DefaultLink) is { Parameter: null } link
        && !family.Bind(link).StatisticIsResponse;

    /// <summary>The link of a density's part, with the shift or the scale that its set needs.</summary>
    public static string LinkPhrase(DensityStructure structure, int part)
    {
        string name = LinkOf(structure, part).Plain.Name;
        return structure.Density.Predictors[part].IsRescaled
            ? $"the {name} link, moved to {structure.Density.SetOf(part, structure.Constants)}"
            : $"the {name} link";
    }

    /// <summary>
    /// A family's first link is the one that was asked for, even where its canonical form does the work.
    /// </summary>
    public static Link LinkOf(DensityStructure structure, int part) =>
        part == 0 && structure.Choice.Family is { } family
            ? structure.Choice.Link ?? family.DefaultLink
            : structure.Density.Predictors[part].Link;

    /// <summary>The model of a factor response.</summary>
    public static string Model(CategoryStructure structure) =>
        structure.Choice.Categories == CategoryModel.Ordinal
            ? $"{structure.Parts[0].Link}(P(Y ≤ level)) = threshold "
                + "− η, so a positive coefficient favours higher levels"
            : $"ln(P(level)/P({Levels(structure)[0]})) is linear for each other level";

    /// <summary>The response's levels that have rows.</summary>
    public static string[] Levels(CategoryStructure structure) =>
        Array.ConvertAll(structure.UsedLevels, level => structure.Encoding.ResponseLevels![level]);

    /// <summary>The condition under which a row is seen; null if all are.</summary>
    public static string? Truncation(LikelihoodChoice choice) =>
        (choice.TruncateBelow, choice.TruncateAbove) switch
        {
            (null, null) => null,
            (var below, null) => $"Y > {below}",
            (null, var above) => $"Y ≤ {above}",
            var (below, above) => $"{below} < Y ≤ {above}",
        };

    /// <summary>What a density's part models, in one word. A family's first may model its parameter.</summary>
    public static string Symbol(DensityStructure structure, int part) =>
        (
            part == 0 && structure.Choice.Family is { } family
                ? (structure.Choice.Link ?? family.DefaultLink).Parameter
                : null
        ) ?? structure.Parts[part].Name;
}
