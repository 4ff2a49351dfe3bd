using System.Globalization;
using System.Text.RegularExpressions;
using GlmDerive.Designs;
using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Planning;
using GlmDerive.Designs.Variables;
using GlmDerive.Formulas;
using GlmDerive.Tables;

namespace GlmDerive.Contingency;

/// <summary>
/// Counts raw rows into the full table. Each factor of the formula and each plain column is a dimension; what is
/// computed from them, such as a product of scores, is computed again for the cells. The cells are fitted under code
/// names, which keep the levels in their order.
/// </summary>
internal sealed partial class Tabulation(Design raw, CancellationToken cancellation)
{
    private const string CountColumn = ".count";

    private readonly DesignPlan plan = raw.Encoding.Plan;

    public CellTable ToCells()
    {
        Formula formula = plan.Formula;
        int[] dimensions =
        [
            .. Enumerable
                .Range(0, plan.Variables.Length)
                .Where(v => plan.Variables[v] is Factor or NumericVariable { IsPlain: true, Basis: null }),
        ];
        RequireScoresOfDimensions(dimensions);
        if (plan.Factors.Find(factor => factor.Contrasts is not null) is { } coded)
        {
            throw new GlmInputException(
                "unsupported-formula",
                $"Raw rows are counted by plain factors, and {CellText.Printable(coded.Label)} has contrasts "
                    + "of its own. Write factor() in its place, or give one row a cell, as in count ~ a + b."
            );
        }

        string[] labels = Array.ConvertAll(dimensions, v => formula.Variables[v].Label);
        string classifying = string.Join(
            " + ",
            dimensions.Select((v, d) => plan.Variables[v] is Factor ? labels[d] : $"factor({labels[d]})")
        );
        Design design = Design.Learn("~ " + classifying, raw.Data, new DesignRequest([], null), cancellation);
        string[][] levels = [.. design.Encoding.Plan.Factors.Select(factor => factor.Levels)];
        double[] counts = Count(design, levels, labels);

        List<Column> columns = [Column.FromNumbers(CountColumn, counts)];
        for (int d = 0; d < dimensions.Length; d++)
        {
            int[] codes = [.. Enumerable.Range(0, counts.Length).Select(cell => CodeOf(cell, d))];
            columns.Add(
                Column.FromCodes(
                    CodeName(d),
                    codes,
                    [.. Enumerable.Range(0, levels[d].Length).Select(level => $"_{level:D5}")]
                )
            );
            if (ColumnOf(dimensions[d]) is { } name && columns.TrueForAll(column => column.Name != name))
            {
                columns.Add(Column.FromCodes(name, codes, levels[d]));
            }
        }

        // Naming the variables first, and removing them, keeps their order within each interaction's name.
        string NameOf(int v) =>
            Array.IndexOf(dimensions, v) is >= 0 and var d ? CodeName(d) : formula.Variables[v].Label;
        string named = string.Concat(
            Enumerable
                .Range(0, plan.Variables.Length)
                .Where(v => plan.Variables[v] is not null)
                .Select(v => $" + {NameOf(v)} - {NameOf(v)}")
        );
        IEnumerable<string> terms = formula
            .Terms.Select(term => string.Join(':', term.Select(NameOf)))
            .Concat(formula.Offsets.Select(offset => offset.Label));
        return new CellTable(
            new Table($"the table of {raw.Data.Name}", [.. columns], null, null, []),
            $"{CountColumn} ~ 1{named} + {string.Join(" + ", terms)}",
            [.. dimensions.Select((v, d) => formula.Variables[v].Syntax is NameSyntax ? ColumnOf(v)! : labels[d])],
            cell => [.. levels.Select((names, d) => names[CodeOf(cell, d)])]
        )
        {
            Warnings = design.Warnings,
            Restore = text =>
                CodeNames()
                    .Replace(
                        text,
                        match =>
                            Number(match, 1) is var d && d < labels.Length
                                ? labels[d] + levels[d][Number(match, 2)]
                                : match.Value
                    ),
        };

        int CodeOf(int cell, int dimension)
        {
            for (int d = 0; d < dimension; d++)
            {
                cell /= levels[d].Length;
            }

            return cell % levels[dimension].Length;
        }
    }

    private static string CodeName(int dimension) => $".dimension{dimension}";

    [GeneratedRegex(@"\.dimension([0-9]{1,2})_([0-9]{5})")]
    private static partial Regex CodeNames();

    private static int Number(Match match, int group) =>
        int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

    /// <summary>The column whose values are a dimension's levels; null if they are computed.</summary>
    private string? ColumnOf(int variable) =>
        plan.Variables[variable] is NumericVariable or Factor { Source: ColumnLabels }
            ? plan.Inputs[plan.Variables[variable]!.Inputs[0]].Name
            : null;

    private void RequireScoresOfDimensions(int[] dimensions)
    {
        if (dimensions.Length == 0)
        {
            throw new GlmInputException(
                "unsupported-formula",
                $"The formula '{raw.Formula}' names nothing to count the rows by. "
                    + "Write it as ~ a + b; or, for one row a cell, as count ~ a + b."
            );
        }

        string?[] columns = Array.ConvertAll(dimensions, ColumnOf);
        foreach (
            Variable computed in plan
                .Variables.Where((variable, v) => variable is not null && !dimensions.Contains(v))
                .Concat(plan.Offsets)
                .OfType<Variable>()
        )
        {
            if (
                computed
                    .Inputs.Select(input => plan.Inputs[input].Name)
                    .FirstOrDefault(name => !columns.Contains(name)) is
                { } stray
            )
            {
                throw new GlmInputException(
                    "unsupported-formula",
                    $"{CellText.Printable(computed.Label)} has no one value in a cell, since the rows are "
                        + $"not counted by {CellText.Quote(stray)}. Add that column as a term of its own."
                );
            }
        }
    }

    private double[] Count(Design design, string[][] levels, string[] labels)
    {
        double cells = levels.Aggregate(1.0, (product, names) => product * names.Length);
        if (cells > CellTable.MostCells)
        {
            throw new GlmInputException(
                "too-large",
                $"The table would have more than the limit of {CellText.Count(CellTable.MostCells)} cells: "
                    + string.Join(
                        " × ",
                        levels.Select((names, d) => $"{names.Length} of {CellText.Printable(labels[d])}")
                    )
                    + ". "
                    + "Leave out a variable, or group a measurement with cut()."
            );
        }

        return design
            .Executor.Run(new CellCountPass(design, Array.ConvertAll(levels, names => names.Length)), cancellation)
            .Values;
    }
}
