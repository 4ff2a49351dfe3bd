using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Smooths;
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

    /// <summary>The columns of terms that have a large factor or a grouping, which need no dense matrix.</summary>
    private int sparseColumns;

    public SlotPlan Build()
    {
        var valueCount = 0;
        for (var i = 0; i < firstValue.Length; i++)
        {
            firstValue[i] = valueCount;
            valueCount += (plan.Variables[i] as NumberColumns)?.Width
                ?? (plan.Variables[i] as Factor)?.Contrasts?.Columns.Length
                ?? 0;
        }

        if (plan.Formula.HasIntercept)
        {
            names.Add("(Intercept)");
        }

        var (terms, kinds) = (plan.Formula.Terms, plan.Formula.Kinds);
        var contained = terms.Exists(term => term.Length > 1)
            ? terms
                .Where((_, t) => kinds[t].Role == TermRole.Fixed)
                .SelectMany(TermComparer.Margins)
                .ToHashSet(TermComparer.Instance)
            : null;
        var designTerms = new DesignTerm[terms.Count];
        var hasContrasts = new bool[terms.Count][];
        for (var t = 0; t < designTerms.Length; t++)
        {
            var (term, kind) = (terms[t], kinds[t]);
            if (kind.Role == TermRole.Random && (t == 0 || kinds[t - 1].Bracket != kind.Bracket))
            {
                // Each bracket is coded as a formula of its own.
                covered.Clear();
                constantIsSpanned = term.Length == 1;
            }

            hasContrasts[t] = new bool[term.Length];
            var designTerm = new DesignTerm(NameOf(term, kind.Role), names.Count, 1, contained?.Contains(term) ?? false)
            {
                Kind = kind,
            };
            if (
                term is [var index]
                && plan.Variables[index] is NumericVariable { Width: 1 }
                && names.Count - sparseColumns < DataLimits.Coefficients
            )
            {
                denseColumns.Add(names.Count);
                dense.Add(new SlotRecipe(designTerm.Name, [], [firstValue[index]], term));
                names.Add(designTerm.Name);
                designTerms[t] = designTerm;
            }
            else
            {
                designTerms[t] = AddColumns(term, designTerm, hasContrasts[t]);
            }

            if (contained is not null && Effect(term, kind.Role) is [_, ..] effect)
            {
                covered.Add(effect);
                covered.UnionWith(TermComparer.Margins(effect));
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

    /// <summary>A term without its grouping.</summary>
    private static int[] Effect(int[] term, TermRole role) => role == TermRole.Random ? term[..^1] : term;

    private string NameOf(int[] term, TermRole role)
    {
        var effect = Effect(term, role) switch
        {
            [] => "1",
            [var only] => LabelOf(only),
            var several => string.Join(':', several.Select(LabelOf)),
        };
        return role == TermRole.Random ? $"({effect} | {LabelOf(term[^1])})" : effect;
    }

    private string LabelOf(int variable) =>
        (plan.Variables[variable] as SmoothVariable)?.Name ?? plan.Variables[variable]!.Label;

    private DesignTerm AddColumns(int[] term, DesignTerm laid, bool[] hasContrasts)
    {
        var codings = new Coding[term.Length];
        List<TermFactor> termFactors = [];
        double columns = 1,
            codes = 1,
            slots = 1;
        for (var i = 0; i < codings.Length; i++)
        {
            var coding = codings[i] = CodingOf(term, term[i], laid.Role);
            hasContrasts[i] = coding.Skipped > 0;
            if (coding.Levels is not null)
            {
                termFactors.Add(new TermFactor(coding.Label, coding.Levels, coding.Skipped, (int)columns));
            }

            // A random effect's grouping has one more code, for the levels that were not seen.
            var isGrouping = laid.Role == TermRole.Random && i == codings.Length - 1;
            columns *= coding.Count;
            codes *= (coding.Levels?.Length ?? 1) + (isGrouping ? 1 : 0);
            slots *= coding.Levels is null ? coding.Count : 1;
        }

        Reserve(laid, termFactors, columns, codes * slots);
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
                dense.Add(new SlotRecipe(laid.Name, factors, ValuesOf(codings, choice), term));
            }
            else
            {
                (
                    columnOfCode[slot] ??= AddCodedSlot(
                        new SlotRecipe(laid.Name, factors, ValuesOf(codings, choice), term),
                        (int)codes
                    )
                )[code] = names.Count;
            }

            // Columns that are not reported share their term's name, since they may be millions.
            names.Add(laid.Role == TermRole.Fixed ? NameOf(codings, choice) : laid.Name);
        }

        return laid with
        {
            ColumnCount = (int)columns,
            Factors = [.. termFactors],
            Roughness = (plan.Variables[term[0]] as SmoothVariable)?.Roughness ?? [],
            Members = laid.Role switch
            {
                TermRole.Smooth =>
                [
                    .. NamesOf(codings[1..]).Select(by => by == "" ? laid.Name : $"{codings[0].Label}:{by}"),
                ],
                TermRole.Random => [.. NamesOf(codings[..^1]).Select(name => name == "" ? "(Intercept)" : name)],
                _ => [],
            },
        };
    }

    private static IEnumerable<string> NamesOf(Coding[] codings)
    {
        var choice = new int[codings.Length];
        for (var left = codings.Aggregate(1, (count, coding) => count * coding.Count); left > 0; left--)
        {
            yield return NameOf(codings, choice);
            Advance(choice, codings);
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
        var last = (Factor)plan.Variables[recipe.Factors[^1]]!;
        codedSlots.Add(
            new CodedSlot(columnOfCode, recipe.Values.Length > 0)
            {
                FirstNewCode = last.IsRandom ? codes - (codes / (last.Levels.Length + 1)) : codes,
            }
        );
        return columnOfCode;
    }

    private Coding CodingOf(int[] term, int index, TermRole role)
    {
        if (plan.Variables[index] is not Factor factor)
        {
            return new Coding(
                LabelOf(index),
                ((NumberColumns)plan.Variables[index]!).Width,
                null,
                0,
                firstValue[index]
            );
        }

        if (role == TermRole.Smooth || factor.IsRandom)
        {
            // As in mgcv, the first level of an ordered factor has no smooth, so the others' are differences from it.
            var first = factor.ContrastKind == ContrastKind.Polynomial ? 1 : 0;
            return new Coding(factor.Label, factor.Levels.Length - first, factor.Levels, first, 0);
        }

        // Without an intercept, the first factor in the formula has a column for every level.
        var rest = Array.FindAll(Effect(term, role), other => other != index);
        var skipped = constantIsSpanned && (rest.Length == 0 || covered.Contains(rest)) ? 1 : 0;
        constantIsSpanned = true;
        return skipped > 0 && factor.Contrasts is { } contrasts
            ? new Coding(factor.Label, contrasts.Columns.Length, null, skipped, firstValue[index], contrasts)
            : new Coding(factor.Label, factor.Levels.Length - skipped, factor.Levels, skipped, 0);
    }

    /// <summary>Counts a term against the limits, before its memory is taken.</summary>
    private void Reserve(DesignTerm term, List<TermFactor> factors, double columns, double codes)
    {
        var levels = factors.Count == 0 ? 0 : factors.Max(factor => factor.Levels.Length);
        var isSparse =
            term.Role is TermRole.Absorbed or TermRole.Random
            || (levels >= DataLimits.LargeFactor && columns <= (double)DataLimits.ColumnsInLevel * levels);
        combinations += isSparse ? 0 : codes;
        var (count, limit, unit) =
            isSparse ? (sparseColumns + columns, DataLimits.Levels, "columns of large factors")
            : names.Count - sparseColumns + columns is > DataLimits.Coefficients and var total
                ? (total, DataLimits.Coefficients, "coefficients")
            : (combinations, DataLimits.LevelCombinations, "combinations of levels");
        if (count > limit)
        {
            var sizes = factors.Select(f =>
                $" {CellText.Printable(f.Label)} has {CellText.Count(f.Levels.Length)} levels."
            );
            throw new GlmInputException(
                "too-large",
                $"With the term {CellText.Printable(term.Name)} the model has {CellText.Count((long)count)} {unit}; "
                    + $"the limit is {CellText.Count(limit)}.{string.Concat(sizes)} Remove terms or "
                    + $"interactions, or merge levels."
            );
        }

        sparseColumns += isSparse ? (int)columns : 0;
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
