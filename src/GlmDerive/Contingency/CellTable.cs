using GlmDerive.Designs;
using GlmDerive.Formulas;
using GlmDerive.Tables;

namespace GlmDerive.Contingency;

/// <summary>One row a cell, with the formula that fits its counts.</summary>
/// <param name="Rows">The cells.</param>
/// <param name="Formula">With a response and an intercept.</param>
/// <param name="Variables">What classifies the cells.</param>
/// <param name="LevelsOf">A row's level of each variable.</param>
internal sealed record CellTable(IRowSource Rows, string Formula, string[] Variables, Func<int, string[]> LevelsOf)
{
    public const int MostCells = 1_000_000;

    /// <summary>Puts the user's names back into a text about the fit.</summary>
    public Func<string, string> Restore { get; init; } = text => text;

    public IReadOnlyList<GlmWarning> Warnings { get; init; } = [];

    /// <summary>No variable is a score, so each combination of levels can be expected.</summary>
    public bool AreAllFactors { get; init; }

    public static CellTable Of(string formula, IRowSource data, CancellationToken cancellation)
    {
        Design design = Design.Learn(formula, data, new DesignRequest([], null), cancellation);
        return design.ResponseName is null
            ? new Tabulation(design, cancellation).ToCells()
            : Given(design, cancellation);
    }

    /// <summary>
    /// Main effects of two or more factors and nothing else, with as many cells as the full table has.
    /// </summary>
    public bool IsIndependenceModel(GlmFit fit)
    {
        DesignLayout layout = fit.Design.Layout;
        return Variables.Length > 1
            && !fit.Design.HasOffset
            && layout.DenseColumns.Length == 0
            && layout.Terms.Length == Variables.Length
            && fit.Design.Encoding.Plan.Formula.Terms.TrueForAll(term => term.Length == 1)
            && layout.Terms.Aggregate(1.0, (cells, term) => cells * (term.ColumnCount + 1)) == fit.Observations;
    }

    /// <summary>
    /// Says where the rows are not the cells of one full table, since the test is then not the one that is expected.
    /// </summary>
    public IEnumerable<GlmWarning> Doubts(IReadOnlyList<LoglinearCell> cells)
    {
        int distinct = cells.DistinctBy(cell => string.Join('\0', cell.Levels)).Count();
        double full = Enumerable
            .Range(0, Variables.Length)
            .Aggregate(1.0, (product, v) => product * cells.DistinctBy(cell => cell.Levels[v]).Count());
        if (Variables.Length > 0 && distinct < cells.Count)
        {
            yield return new GlmWarning(
                "repeated-cells",
                $"The {CellText.Count(cells.Count)} rows have only {CellText.Count(distinct)} different "
                    + $"combinations of {CellText.List(Variables, 8)}. Each row is a cell of its own, "
                    + "so the test also asks whether such rows have equal counts. "
                    + "Add the variable that tells them apart, or add up their counts."
            );
        }

        if (AreAllFactors && distinct < full)
        {
            yield return new GlmWarning(
                "absent-cells",
                $"Only {CellText.Count(distinct)} of the {CellText.Count((long)Math.Min(full, 1e18))} "
                    + $"combinations of {CellText.List(Variables, 8)} have a row. "
                    + "The others are taken to be impossible; "
                    + "if they are only empty, give each a row with the count 0."
            );
        }
    }

    private static CellTable Given(Design design, CancellationToken cancellation)
    {
        if (design.HasFailures || design.ResponseLevels is not null)
        {
            throw new GlmInputException(
                "invalid-response",
                $"The response {CellText.Quote(design.ResponseName!)} is not a column of counts. "
                    + "To count raw rows, put every variable after the ~, as in ~ a + b."
            );
        }

        if (design.RowCount > MostCells)
        {
            throw new GlmInputException(
                "too-large",
                $"{design.Data.Name} has more than the limit of {CellText.Count(MostCells)} cells. "
                    + "Fit a Poisson model instead."
            );
        }

        string[] variables =
        [
            .. design.Encoding.Variables.Where(variable => variable.Terms.Length > 0).Select(variable => variable.Name),
        ];
        List<string[]> levels = [];
        foreach (Table table in design.Rows.Batches(cancellation).Select(batch => ((TableBatch)batch).Table))
        {
            Column[] columns = Array.ConvertAll(variables, name => table[name]);
            levels.AddRange(
                Enumerable
                    .Range(0, table.RowCount)
                    .Select(row => Array.ConvertAll(columns, column => column.GetText(row) ?? ""))
            );
        }

        Formula parsed = design.Encoding.Plan.Formula;
        return new CellTable(
            design.Data,
            parsed.HasIntercept ? design.Formula : design.Formula + " + 1",
            variables,
            row => levels[row]
        )
        {
            AreAllFactors = design.Encoding.Variables.All(variable =>
                variable.Levels is not null || variable.Terms.Length == 0
            ),
        };
    }
}
