using GlmDerive.Designs;
using GlmDerive.Reports.Documents;
using static GlmDerive.Foundation.Figures;

namespace GlmDerive.Reports.Sections;

/// <summary>The model's columns, from which a plot makes up rows.</summary>
/// <param name="variables">The columns.</param>
/// <param name="rows">Their cells in a random sample.</param>
/// <param name="isWhole">The sample is all the rows.</param>
internal sealed class Covariates(IReadOnlyList<DesignVariable> variables, object?[][] rows, bool isWhole)
{
    /// <summary>A longer list would fill a paragraph.</summary>
    private const int MaxNamed = 30;

    public Covariate[] All { get; } =
    [.. variables.Select((variable, v) => new Covariate(variable, rows.Select(row => row[v])))];

    /// <summary>Says at which values the other columns stand; null if there is no other.</summary>
    public Prose? Held =>
        All.Length == 1
            ? null
            : Prose.Of(
                $"The columns that a plot does not vary are held at their median or their commonest "
                    + $"level{(isWhole ? "" : $" in a random {Count(rows.Length)} rows")}: "
                    + $"{Prose.List(All.Select(Setting), MaxNamed)}."
            );

    /// <summary>Some of the sample's values in two columns of numbers.</summary>
    public IEnumerable<Plots.Dot> Pairs(Covariate x, Covariate y)
    {
        const int Most = 400;
        (int first, int second) = (Array.IndexOf(All, x), Array.IndexOf(All, y));
        return rows.Take(Most)
            .Select(row => new Plots.Dot(row[first] as double? ?? double.NaN, row[second] as double? ?? double.NaN));
    }

    /// <summary>The prediction for a typical row with some values changed; null if there is none.</summary>
    public Prediction? At(
        (Covariate Column, object Value)[] settings,
        Func<Dictionary<string, object?>, Prediction> predict
    )
    {
        Dictionary<string, object?> row = All.ToDictionary(
            covariate => covariate.Name,
            object? (covariate) => covariate.Typical
        );
        Array.ForEach(settings, setting => row[setting.Column.Name] = setting.Value);
        try
        {
            return predict(row) is { Value: not null } prediction ? prediction : null;
        }
        catch (GlmInputException)
        {
            // A term can be undefined between two values that the data have.
            return null;
        }
    }

    private static Prose Setting(Covariate covariate) =>
        $"{new Code(covariate.Name)}\u00A0=\u00A0{Covariate.Show(covariate.Typical)}";
}
