using System.Globalization;
using GlmDerive.Designs;
using GlmDerive.Reports.Documents;

namespace GlmDerive.Reports.Sections;

/// <summary>
/// A column of the model, with the values at which a plot may set it. A value is a number or a level's text.
/// </summary>
internal sealed class Covariate
{
    /// <summary>A point every four pixels looks smooth.</summary>
    private const int CurvePoints = 80;

    /// <summary>A number with no more values than this is an indicator, and nothing lies between them.</summary>
    private const int MaxIndicatorValues = 2;

    private readonly double[] sorted = [];
    private readonly string[] declaredLevels;

    /// <summary>A column of numbers inside <c>factor()</c> has their texts for levels.</summary>
    private readonly Dictionary<double, string> levelOfNumber;
    private readonly Dictionary<object, int> counts;

    public Covariate(DesignVariable variable, IEnumerable<object?> sample)
    {
        (Name, Terms, declaredLevels) = (variable.Name, variable.Terms, variable.Levels ?? []);
        levelOfNumber = declaredLevels.DistinctBy(AsNumber).ToDictionary(AsNumber);
        object[] cells = [.. sample.OfType<object>()];
        if (variable.Levels is null)
        {
            sorted = [.. cells.Select(AsNumber).Where(double.IsFinite).Order()];
        }

        cells = IsNumber ? [.. sorted.Cast<object>()] : [.. cells.Select(cell => AsLevel(cell))];
        counts = cells.CountBy(cell => cell).ToDictionary();
        Levels =
            IsNumber && counts.Count > MaxIndicatorValues ? null : [.. declaredLevels.Concat(counts.Keys).Distinct()];
        Typical = Levels is null ? Quantile(0.5) : Commonest(1)[0];
    }

    public string Name { get; }

    public int[] Terms { get; }

    /// <summary>Null if it varies continuously.</summary>
    public object[]? Levels { get; }

    /// <summary>The median, or the commonest level.</summary>
    public object Typical { get; }

    /// <summary>Even steps across the sample's range.</summary>
    public double[] Range =>
        [.. Enumerable.Range(0, CurvePoints).Select(i => double.Lerp(sorted[0], sorted[^1], i / (CurvePoints - 1.0)))];

    /// <summary>Values that show where the rows lie.</summary>
    public IEnumerable<double> Percentiles => Enumerable.Range(0, 101).Select(i => Quantile(i / 100.0)).Distinct();

    private bool IsNumber => sorted.Length > 0;

    /// <summary>A row's cell as one of the <see cref="Levels"/>.</summary>
    public object LevelOf(object cell) => IsNumber ? AsNumber(cell) : AsLevel(cell);

    public static string Show(object value) => value is double number ? Numerals.Brief(number) : (string)value;

    /// <summary>The commonest levels in their own order; or a low, a middle and a high value.</summary>
    public object[] Commonest(int most) =>
        Levels is null
            ? [.. ((double[])[0.1, 0.5, 0.9]).Select(Quantile).Distinct().Take(most).Cast<object>()]
            : [.. Levels.Intersect(Levels.OrderByDescending(level => counts.GetValueOrDefault(level)).Take(most))];

    private static double AsNumber(object cell) =>
        cell is double number || double.TryParse((string)cell, CultureInfo.InvariantCulture, out number)
            ? number
            : double.NaN;

    private object AsLevel(object cell) =>
        cell is double number ? levelOfNumber.GetValueOrDefault(number) ?? cell : cell;

    private double Quantile(double share) => sorted[(int)(share * (sorted.Length - 1))];
}
