using GlmDerive.Designs;
using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Trees;
using GlmDerive.Designs.Variables;
using GlmDerive.Formulas;
using GlmDerive.LinearAlgebra;
using GlmDerive.Scoring;
using GlmDerive.Tables;

namespace GlmDerive.Tariffs;

/// <summary>
/// One model's term as cells, one for each combination of its factors' levels, with the first varying fastest.
/// </summary>
internal sealed class RatingTerm
{
    private readonly DesignPart part;
    private readonly int index;
    private readonly int[] variables;

    /// <exception cref="GlmInputException">The term is a curve.</exception>
    public RatingTerm(int model, DesignPart part, int index)
    {
        (Model, this.part, this.index, variables) = (model, part, index, part.Plan.Formula.Terms[index]);
        if (
            Array.Exists(variables, v =>
                part.Plan.Variables[v] is NumberColumns { Width: > 1 } or NumericVariable { Basis: not null }
            )
        )
        {
            throw new GlmInputException(
                "no-tariff",
                $"{CellText.Printable(Name)} is a curve, which no table of relativities reproduces. Fit its "
                    + $"column in bands, as "
                    + "in cut(x, c(0, 25, 40, Inf)), or as a plain number; or deploy the model itself, with "
                    + "`glmderive export`."
            );
        }

        IsPerUnit = Array.Exists(variables, v => part.Plan.Variables[v] is not Factor);
        Levels = variables
            .Select(v => part.Plan.Variables[v])
            .OfType<Factor>()
            .Select(factor => factor.Levels)
            .DefaultIfEmpty([])
            .Aggregate((cells, levels) => [.. levels.SelectMany(_ => cells, (level, cell) => $"{cell}:{level}")]);
        Levels =
            !IsPerUnit ? Levels
            : Levels.Length == 0 ? ["per unit"]
            : Array.ConvertAll(Levels, cell => cell + ", per unit");
    }

    public int Model { get; }

    public string Name => Term.Name;

    public string[] Levels { get; }

    public bool IsPerUnit { get; }

    /// <summary>It is one fixed or absorbed factor, whose base level's share can move into the base rate.</summary>
    public bool HasBase => variables.Length == 1 && !IsPerUnit && Term.Role != TermRole.Random;

    private DesignTerm Term => part.Layout.Terms[index];

    /// <summary>
    /// Every row has the same level and number in both, so one table can hold their product. Random effects must have
    /// the same levels too, since each model has an effect of 0 in those that it has not seen.
    /// </summary>
    public bool IsSameAs(RatingTerm other) =>
        Name == other.Name
        && variables.Length == other.variables.Length
        && variables
            .Zip(other.variables)
            .All(pair => VariableTrees.Agree(part.Plan.Variables[pair.First]!, other.part.Plan.Variables[pair.Second]!))
        && (Term.Role != TermRole.Random || Levels.SequenceEqual(other.Levels));

    /// <summary>−1 for a level of a random effect that the model has not seen.</summary>
    public int CellOf(RowCursor row)
    {
        int cell = 0;
        for (int v = variables.Length - 1; v >= 0 && cell >= 0; v--)
        {
            if (part.Plan.Variables[variables[v]] is Factor factor)
            {
                cell =
                    row.CodeOf(variables[v]) is var code && code < factor.Levels.Length
                        ? (cell * factor.Levels.Length) + code
                        : -1;
            }
        }

        return cell;
    }

    /// <summary>The term's entries in a row of this cell whose numbers are 1.</summary>
    public SparseVector EntriesOf(int cell)
    {
        var entries = SparseVector.Unit(Term.FirstColumn);
        for (int v = 0, stride = 1; v < variables.Length; v++)
        {
            if (part.Plan.Variables[variables[v]] is not Factor factor)
            {
                continue;
            }

            (cell, int level) = Math.DivRem(cell, factor.Levels.Length);
            int skipped = part.Slots.HasContrasts[index][v] ? 1 : 0;
            SparseVector own =
                skipped > 0 && factor.Contrasts is { } contrasts
                    ? SparseVector.Of(Array.ConvertAll(contrasts.Columns, column => column[level]))
                : level < skipped ? new()
                : SparseVector.Unit(level - skipped);
            var product = new SparseVector();
            for (int k = 0; k < own.Count; k++)
            {
                product.Add(
                    Array.ConvertAll(entries.Indices.ToArray(), column => column + (stride * own.Indices[k])),
                    entries.Values,
                    own.Values[k]
                );
            }

            (entries, stride) = (product, stride * (factor.Levels.Length - skipped));
        }

        return entries;
    }
}
