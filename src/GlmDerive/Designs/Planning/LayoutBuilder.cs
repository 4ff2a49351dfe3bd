using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Variables;
using GlmDerive.Formulas;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Planning;

/// <summary>How to fill one slot of a block.</summary>
/// <param name="Term">The term's label.</param>
/// <param name="Factors">The variables whose codes combine into the slot's, the first varying fastest.</param>
/// <param name="Values">The values to multiply, numbered as <see cref="SlotPlan.FirstValue"/> has it.</param>
/// <param name="Variables">All the term's variables.</param>
internal sealed record SlotRecipe(string Term, int[] Factors, int[] Values, int[] Variables);

/// <summary>
/// A layout and the recipes that fill it. The columns of all numeric variables and contrasts are numbered in one run.
/// <paramref name="HasContrasts"/> tells, for each variable of each term, whether it is a factor with a column fewer
/// than its levels.
/// </summary>
internal sealed record SlotPlan(
    DesignLayout Layout,
    SlotRecipe[] Dense,
    SlotRecipe[] Coded,
    int[] FirstValue,
    int ValueCount,
    bool[][] HasContrasts
);

/// <summary>Lays out a design's columns as R's <c>model.matrix</c> does, once the factors have their levels.</summary>
internal sealed class LayoutBuilder(PartPlan plan)
{
    private readonly List<string> names = new(plan.Formula.Terms.Count + 1);
    private readonly List<int> denseColumns = new(plan.Formula.Terms.Count);
    private readonly List<SlotRecipe> dense = new(plan.Formula.Terms.Count);
    private readonly List<CodedSlot> codedSlots = [];
    private readonly List<SlotRecipe> coded = [];
    private readonly int[] firstValue = new int[plan.Variables.Length];

    /// <summary>
    /// The terms so far and all their margins. A factor is coded by contrasts if the rest of its term is among them.
    /// </summary>
    private readonly HashSet<int[]> covered = new(TermComparer.Instance);

    private bool constantIsSpanned = plan.Formula.HasIntercept;
    private double combinations;

    public SlotPlan Build()
    {
        var valueCount = 0;
        for (var i = 0; i < firstValue.Length; i++)
        {
            firstValue[i] = valueCount;
            valueCount +=
                (plan.Variables[i] as NumericVariable)?.Width
                ?? (plan.Variables[i] as Factor)?.Contrasts?.Columns.Length
                ?? 0;
        }

        if (plan.Formula.HasIntercept)
        {
            names.Add("(Intercept)");
        }

        var terms = plan.Formula.Terms;
        var contained = terms is [.., { Length: > 1 }]
            ? terms.SelectMany(TermComparer.Margins).ToHashSet(TermComparer.Instance)
            : null;
        var designTerms = new DesignTerm[terms.Count];
        var hasContrasts = new bool[terms.Count][];
        for (var t = 0; t < designTerms.Length; t++)
        {
            var (term, first) = (terms[t], names.Count);
            hasContrasts[t] = new bool[term.Length];
            var label = term is [var only]
                ? plan.Variables[only]!.Label
                : string.Join(':', term.Select(index => plan.Variables[index]!.Label));
            if (
                term is [var index]
                && plan.Variables[index] is NumericVariable { Width: 1 }
                && first < DataLimits.Coefficients
            )
            {
                denseColumns.Add(first);
                dense.Add(new SlotRecipe(label, [], [firstValue[index]], term));
                names.Add(label);
            }
            else
            {
                AddColumns(term, label, hasContrasts[t]);
            }

            designTerms[t] = new DesignTerm(label, first, names.Count - first, contained?.Contains(term) ?? false);
            if (contained is not null)
            {
                covered.Add(term);
                covered.UnionWith(TermComparer.Margins(term));
            }
        }

        var layout = new DesignLayout(
            [.. names],
            plan.Formula.HasIntercept,
            [.. denseColumns],
            [.. codedSlots],
            designTerms
        );
        return new SlotPlan(layout, [.. dense], [.. coded], firstValue, valueCount, hasContrasts);
    }

    private void AddColumns(int[] term, string label, bool[] hasContrasts)
    {
        var codings = new Coding[term.Length];
        double columns = 1,
            codes = 1,
            slots = 1;
        for (var i = 0; i < codings.Length; i++)
        {
            codings[i] = CodingOf(term, term[i]);
            hasContrasts[i] = codings[i].Skipped > 0;
            columns *= codings[i].Count;
            codes *= codings[i].Levels?.Length ?? 1;
            slots *= codings[i].Levels is null ? codings[i].Count : 1;
        }

        combinations += codes * slots;
        if (names.Count + columns > DataLimits.Coefficients || combinations > DataLimits.LevelCombinations)
        {
            throw TooLarge(label, codings, columns);
        }

        var factors = Array.FindAll(term, index => codings[Array.IndexOf(term, index)].Levels is not null);
        var columnOfCode = new int[(int)slots][];
        var choice = new int[codings.Length];
        for (var column = 0; column < columns; column++, Advance(choice, codings))
        {
            var (slot, code) = (0, 0);
            for (var i = codings.Length - 1; i >= 0; i--)
            {
                (slot, code) = codings[i].Levels is { } levels
                    ? (slot, (code * levels.Length) + choice[i] + codings[i].Skipped)
                    : ((slot * codings[i].Count) + choice[i], code);
            }

            if (factors.Length == 0)
            {
                denseColumns.Add(names.Count);
                dense.Add(new SlotRecipe(label, factors, ValuesOf(codings, choice), term));
            }
            else
            {
                (
                    columnOfCode[slot] ??= AddCodedSlot(
                        new SlotRecipe(label, factors, ValuesOf(codings, choice), term),
                        (int)codes
                    )
                )[code] = names.Count;
            }

            names.Add(NameOf(codings, choice));
        }
    }

    private static void Advance(int[] choice, Coding[] codings)
    {
        for (var i = 0; i < choice.Length && ++choice[i] == codings[i].Count; i++)
        {
            choice[i] = 0;
        }
    }

    private static string NameOf(Coding[] codings, int[] choice)
    {
        var pieces = new string[codings.Length];
        for (var i = 0; i < codings.Length; i++)
        {
            pieces[i] =
                codings[i].Label
                + (
                    codings[i].Levels?[choice[i] + codings[i].Skipped]
                    ?? codings[i].Contrasts?.Suffix(choice[i])
                    ?? (codings[i].Count > 1 ? $"{choice[i] + 1}" : "")
                );
        }

        return string.Join(':', pieces);
    }

    private static int[] ValuesOf(Coding[] codings, int[] choice)
    {
        var values = new List<int>();
        for (var i = 0; i < codings.Length; i++)
        {
            if (codings[i].Levels is null)
            {
                values.Add(codings[i].FirstValue + choice[i]);
            }
        }

        return [.. values];
    }

    private int[] AddCodedSlot(SlotRecipe recipe, int codes)
    {
        var columnOfCode = new int[codes];
        Array.Fill(columnOfCode, -1);
        coded.Add(recipe);
        codedSlots.Add(new CodedSlot(columnOfCode, recipe.Values.Length > 0));
        return columnOfCode;
    }

    private Coding CodingOf(int[] term, int index)
    {
        if (plan.Variables[index] is not Factor factor)
        {
            return new Coding(
                plan.Variables[index]!.Label,
                ((NumericVariable)plan.Variables[index]!).Width,
                null,
                0,
                firstValue[index]
            );
        }

        // Without an intercept, the first factor in the formula has a column for every level.
        var skipped =
            constantIsSpanned && (term.Length == 1 || covered.Contains(Array.FindAll(term, other => other != index)))
                ? 1
                : 0;
        constantIsSpanned = true;
        return skipped > 0 && factor.Contrasts is { } contrasts
            ? new Coding(factor.Label, contrasts.Columns.Length, null, skipped, firstValue[index], contrasts)
            : new Coding(factor.Label, factor.Levels.Length - skipped, factor.Levels, skipped, 0);
    }

    private GlmInputException TooLarge(string label, Coding[] codings, double columns)
    {
        var sizes = codings
            .Where(coding => coding.Levels is not null)
            .Select(coding =>
                $" {CellText.Printable(coding.Label)} has {CellText.Count(coding.Levels!.Length)} levels."
            );
        var excess =
            names.Count + columns > DataLimits.Coefficients
                ? $"{CellText.Count((long)(names.Count + columns))} coefficients; the limit is "
                    + $"{CellText.Count(DataLimits.Coefficients)}"
                : $"more than the limit of {CellText.Count(DataLimits.LevelCombinations)} combinations of levels";
        return new GlmInputException(
            "too-large",
            $"With the term {CellText.Printable(label)} the model has {excess}.{string.Concat(sizes)} Remove "
                + "terms or interactions, or merge levels."
        );
    }

    /// <summary>
    /// A variable's share in a term: its columns, those of its contrasts, or its levels less the
    /// <paramref name="Skipped"/> reference.
    /// </summary>
    private sealed record Coding(
        string Label,
        int Count,
        string[]? Levels,
        int Skipped,
        int FirstValue,
        Contrasts? Contrasts = null
    );
}
