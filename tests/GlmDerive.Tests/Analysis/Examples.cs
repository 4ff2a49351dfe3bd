using GlmDerive.IO;
using GlmDerive.Testing;

namespace GlmDerive.Tests.Analysis;

/// <summary>Short ways to state a fit and a row.</summary>
internal static class Examples
{
    public const string Claims = "Claims ~ Group + Age + offset(log(Holders))";

    public static FitOptions Log => new() { Link = new LogLink() };

    public static Table Data(string name) => TableFile.Read(Repository.PathOf($"tests/Data/{name}.csv"));

    public static GlmFit Fit(string data, string formula, Family family, FitOptions? options = null) =>
        Glm.Fit(formula, Data(data), family, options);

    public static LikelihoodFit LungFit() =>
        Glm.FitLikelihood(
            "Surv(time, status) ~ age + factor(sex)",
            Data("likelihood/lung"),
            new WeibullFamily(),
            new FitOptions { Link = new LogLink().Around("scale") }
        );

    /// <summary>A Poisson model of the biochemists' articles.</summary>
    public static LikelihoodFit Counts(string formula) =>
        Glm.FitLikelihood(formula, Data("likelihood/articles"), new PoissonFamily());

    public static Dictionary<string, object?> Row(params (string Name, object? Value)[] cells) =>
        cells.ToDictionary(cell => cell.Name, cell => cell.Value);

    public static Table Numbers(params (string Name, double[] Values)[] columns) =>
        new(columns.Select(column => Column.FromNumbers(column.Name, column.Values)));

    public static Table Take(this Table table, IEnumerable<int> rows) =>
        new(
            table.Columns.Select(column =>
                column.IsText
                    ? Column.FromText(column.Name, rows.Select(column.GetText))
                    : Column.FromNumbers(column.Name, rows.Select(row => column.Numbers.Span[row]).ToArray())
            )
        );

    public static FitOptions Symbol(string name, string column) =>
        new() { SymbolColumns = new Dictionary<string, string> { [name] = column } };

    public static void Match(double[] expected, double?[] actual, double relative = 1e-7)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(
            Enumerable.Range(0, expected.Length),
            i => Close.To(expected[i], actual[i], relative, what: $"figure {i + 1}")
        );
    }

    public static void Refused(string mention, Func<object> action) =>
        Assert.Contains(mention, Assert.Throws<GlmInputException>(action).Message, StringComparison.Ordinal);

    /// <summary>A table's rows, a few at a time.</summary>
    public sealed class InBatches(Table table, int size) : IRowSource
    {
        public string Name => "the batches";

        public IReadOnlyList<string> ColumnNames => table.ColumnNames;

        public IEnumerable<Table> ReadBatches(
            IReadOnlyList<string> columns,
            CancellationToken cancellationToken = default
        ) => Enumerable.Range(0, table.RowCount).Chunk(size).Select(rows => table.Take(rows));
    }
}
