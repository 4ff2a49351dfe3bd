using GlmDerive.Designs;
using GlmDerive.Formulas;
using GlmDerive.Tables;

namespace GlmDerive.Loglinear;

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

    /// <param name="formula">With the counts as its response, or with none for raw rows.</param>
    /// <param name="data">The rows.</param>
    /// <param name="counts">The family of independent counts.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static LoglinearFit Fit(string formula, IRowSource data, Family counts, CancellationToken cancellation)
    {
        Design design = Design.Learn(formula, data, new DesignRequest([], null), cancellation);
        CellTable table = design.ResponseName is null ? new Tabulation(design, cancellation).ToCells() : Given(design, cancellation);
        return new LoglinearFit(formula, table, Glm.Fit(table.Formula, table.Rows, counts, new FitOptions { CancellationToken = cancellation }));
    }

    /// <summary>Main effects of two or more factors and nothing else, with every cell there once.</summary>
    public bool IsIndependenceModel(GlmFit fit)
    {
        DesignLayout layout = fit.Design.Layout;
        return Variables.Length > 1 && !fit.Design.HasOffset && layout.DenseColumns.Length == 0 && layout.Terms.Length == Variables.Length
            && fit.Design.Encoding.Plan.Formula.Terms.TrueForAll(term => term.Length == 1)
            && layout.Terms.Aggregate(1.0, (cells, term) => cells * (term.ColumnCount + 1)) == fit.Observations;
    }

    private static CellTable Given(Design design, CancellationToken cancellation)
    {
        if (design.HasFailures || design.ResponseLevels is not null)
        {
            throw new GlmInputException($"The response {CellText.Quote(design.ResponseName!)} is not a column of counts. To count raw rows, put every variable after the ~, as in ~ a + b.");
        }

        if (design.RowCount > MostCells)
        {
            throw new GlmInputException($"{design.Data.Name} has more than the limit of {CellText.Count(MostCells)} cells. Fit a Poisson model instead.");
        }

        string[] variables = [.. design.Encoding.Variables.Where(variable => variable.Terms.Length > 0).Select(variable => variable.Name)];
        List<string[]> levels = [];
        foreach (Table table in design.Rows.Batches(cancellation).Select(batch => ((TableBatch)batch).Table))
        {
            Column[] columns = Array.ConvertAll(variables, name => table[name]);
            levels.AddRange(Enumerable.Range(0, table.RowCount).Select(row => Array.ConvertAll(columns, column => column.GetText(row) ?? "")));
        }

        Formula parsed = design.Encoding.Plan.Formula;
        return new CellTable(design.Data, parsed.HasIntercept ? design.Formula : design.Formula + " + 1", variables, row => levels[row]);
    }
}
