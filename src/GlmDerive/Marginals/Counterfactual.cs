using GlmDerive.Designs;
using GlmDerive.Designs.Factors;
using GlmDerive.Foundation;
using GlmDerive.Models;
using GlmDerive.Tables;

namespace GlmDerive.Marginals;

/// <summary>
/// The column that effects are of: the values that it is set to or, for a slope, the steps to either side.
/// </summary>
internal sealed class Counterfactual
{
    /// <summary>As a share of the column's range, where both errors of a central difference are near 1e-10.</summary>
    private const double Step = 1e-5;

    private const int MostValues = 1000;

    private readonly double least = double.PositiveInfinity,
        greatest = double.NegativeInfinity;

    public Counterfactual(FittedContents model, IRowSource data, EffectOptions options)
    {
        Header header = Header.Of(data);
        DesignVariable variable = VariableOf(model.Encoding, options.Of);
        Column = header.Names[header.IndexOf(variable.Name)];
        string[]? levels = options.At?.Select(value => CellValue.AsText(value) ?? "").ToArray()
            ?? model.Encoding.Plan.FactorsOf(variable.Name).FirstOrDefault()?.Levels;
        HashSet<string> labels = [];
        foreach (
            Column column in levels is null
                ? data.ReadBatches([Column], options.CancellationToken).Select(table => table[Column])
                : []
        )
        {
            labels.UnionWith(
                column.Codes.ToArray().Distinct().Where(code => code >= 0).Select(code => column.Levels[code])
            );
            foreach (double value in column.Numbers.Span)
            {
                (least, greatest) = (double.MinNumber(least, value), double.MaxNumber(greatest, value));
            }
        }

        string[] seen = [.. labels];
        LevelOrder.Sort(seen);
        Values = levels ?? seen;
        bool isStepped = model.Encoding.Plan.Predictors.Exists(each =>
            each is Factor && each.Inputs.Any(input => model.Encoding.Plan.Inputs[input].Name == variable.Name)
        );
        string at = Advice.Option("EffectOptions.At", "--at"),
            name = CellText.Quote(Column);
        string? fault =
            Values.Length > MostValues || options.At is []
                ? $"Effects are taken at 1 to {Figures.Count(MostValues)} values, and {name} would have "
                    + $"{Figures.Count(Values.Length)}. Choose some with {at}."
            : !IsSlope ? null
            : isStepped ? $"The model uses {name} in bands or comparisons, which have no slope. Give values with {at}."
            : options.Contrast == EffectContrast.Ratio ? $"A ratio compares values of {name}. Give them with {at}."
            : null;
        if (fault is not null)
        {
            throw new GlmInputException("invalid-option", fault, Column);
        }
    }

    /// <summary>As the data spell it.</summary>
    public string Column { get; }

    /// <summary>Empty for a slope.</summary>
    public string[] Values { get; }

    public bool IsSlope => Values.Length == 0;

    public Table Set(Table table, string value)
    {
        Column set =
            !table[Column].IsText && table[Column].ExactLabels is null && DesignInput.NumberOf(value) is { } number
                ? new Column(Column, Enumerable.Repeat(number, table.RowCount).ToArray())
                : new Column(Column, new int[table.RowCount], [value]);
        return table.Replacing(column => column.Name == Column ? set : column);
    }

    /// <summary>A positive column stays positive, since it may stand in a logarithm.</summary>
    public Table Moved(Table table, int side)
    {
        double range = greatest > least ? greatest - least : Math.Max(Math.Abs(least), 1);
        double[] moved = Array.ConvertAll(table[Column].Numbers.ToArray(), x =>
            x + (side * Step * (least > 0 ? Math.Min(range, x) : range))
        );
        return table.Replacing(column => column.Name == Column ? new Column(Column, moved) : column);
    }

    private static DesignVariable VariableOf(DesignEncoding encoding, string name)
    {
        const int Listed = 12;
        string[] columns = [.. encoding.Variables.Select(variable => variable.Name)];
        return
            new Header("the model", columns).Find(name) is >= 0 and var index
            && !encoding.Plan.Formula.Scope.DefinitionOfName.ContainsKey(name)
            ? encoding.Variables[index]
            : throw new GlmInputException(
                "unknown-column",
                $"{CellText.Quote(name)} is "
                    + (
                        encoding.Plan.Formula.Scope.DefinitionOfName.ContainsKey(name)
                            ? "a definition, and cannot be set apart from the columns that define it"
                            : "not a column that the model's terms use"
                    )
                    + $". Choose from {CellText.List(columns, Listed)}.",
                name
            );
    }
}
