using GlmDerive.Designs;
using GlmDerive.Foundation;
using GlmDerive.Models;
using GlmDerive.ModelValidation;
using GlmDerive.Tables;

namespace GlmDerive.Marginals;

/// <summary>
/// The column that effects are of: the values that it is set to or, for a slope, the steps to either side.
/// </summary>
internal sealed class Counterfactual
{
    /// <summary>As a share of the column's range, where both errors of a central difference are near 1e-10.</summary>
    private const double Step = 1e-5;

    private const int MostValues = 1000,
        Listed = 12;

    /// <summary>Null unless the column is a factor.</summary>
    private readonly string[]? fittedLevels;

    private readonly double least = double.PositiveInfinity,
        greatest = double.NegativeInfinity;

    public Counterfactual(FittedContents model, IRowSource data, EffectOptions options)
    {
        Header header = Header.Of(data);
        DesignVariable variable = VariableOf(model.Encoding, options.Of);
        Column = header.Names[header.IndexOf(variable.Name)];
        fittedLevels = model.Encoding.Plan.FactorsOf(variable.Name).FirstOrDefault()?.Levels;
        string[]? levels = options.At?.Select(value => CellValue.AsText(value) ?? "").ToArray() ?? fittedLevels;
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
        string name = CellText.Quote(Column);
        string? fault =
            Values.Length > MostValues || options.At is []
                ? $"Effects are taken at 1 to {Figures.Count(MostValues)} values, and {name} would have "
                    + $"{Figures.Count(Values.Length)}. Choose some with {At}."
            : !IsSlope ? null
            : Steps.AreIn(model.Encoding.Tree, variable.Name)
                ? $"The model uses {name} in bands, comparisons or rounding, whose steps have no slope. "
                    + $"Give values with {At}."
            : options.Contrast == EffectContrast.Ratio ? $"A ratio compares values of {name}. Give them with {At}."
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

    private static string At => Advice.Option("EffectOptions.At", "--at");

    /// <summary>The refusal of rows that the model could read until the column was changed.</summary>
    /// <param name="value">What it was set to; null if it was moved.</param>
    /// <param name="cause">Null if the rows became incomplete.</param>
    public GlmInputException Refusal(string? value, GlmInputException? cause)
    {
        string name = CellText.Quote(Column);
        string reason = cause?.Code switch
        {
            "not-a-number" => $"that is not a number. Give numbers with {At}",
            UnseenLevels.Code when fittedLevels?.Contains(value) == false =>
                $"the model was not fitted with that level. For {At}, choose from "
                    + CellText.List(fittedLevels, Listed),
            UnseenLevels.Code =>
                $"a factor then has a level that the model was not fitted with. Choose other values with {At}",
            _ => $"a term is then undefined. Choose other values with {At}",
        };
        return new(
            "invalid-option",
            value is null
                ? $"The model has no slope at some values of {name}, because a term is undefined just beside them, "
                    + $"as a square root is below 0. Give values with {At}, or leave those rows out."
                : $"{name} cannot be set to {CellText.Quote(value)}, because {reason}.",
            Column,
            cause
        );
    }

    public Table Set(Table table, string value)
    {
        Column set =
            !table[Column].IsText && table[Column].ExactLabels is null && DesignInput.NumberOf(value) is { } number
                ? new Column(Column, Enumerable.Repeat(number, table.RowCount).ToArray())
                : new Column(Column, new int[table.RowCount], [value]);
        return table.Replacing(column => column.Name == Column ? set : column);
    }

    /// <summary>The longest step of each row. A positive column stays positive, since it may stand in a logarithm.</summary>
    public double[] LongestSteps(Table table)
    {
        double range = greatest > least ? greatest - least : Math.Max(Math.Abs(least), 1);
        return Array.ConvertAll(table[Column].Numbers.ToArray(), x => Step * (least > 0 ? Math.Min(range, x) : range));
    }

    public Table Moved(Table table, double[] steps, int side)
    {
        double[] moved = [.. table[Column].Numbers.ToArray().Zip(steps, (x, step) => x + (side * step))];
        return table.Replacing(column => column.Name == Column ? new Column(Column, moved) : column);
    }

    private static DesignVariable VariableOf(DesignEncoding encoding, string name)
    {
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
