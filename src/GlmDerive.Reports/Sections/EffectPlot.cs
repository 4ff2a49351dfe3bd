using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using static GlmDerive.Foundation.Figures;

namespace GlmDerive.Reports.Sections;

/// <summary>Predictions along one column: curves with bands, or for each level a point with its interval.</summary>
internal static class EffectPlot
{
    /// <summary>With more, a plot is taller than a screen.</summary>
    private const int MaxLevels = 20;

    /// <summary>Levels times series, for the same reason.</summary>
    private const int MaxIntervals = 48;

    /// <summary>The axis follows a band up to so many times the largest estimate.</summary>
    private const double MaxBandReach = 3;

    /// <summary>The share of a level's row that its series take, which leaves a gap to the next.</summary>
    private const double SeriesSpread = 0.7;

    /// <summary>The column's values at which so many series are predicted.</summary>
    public static object[] Steps(Covariate main, int series) =>
        main.Levels is null
            ? [.. main.Range.Cast<object>()]
            : main.Commonest(Math.Min(MaxLevels, MaxIntervals / series));

    /// <summary>Each curve has a prediction for each of the <see cref="Steps"/>. Null if none is finite.</summary>
    public static Chart? Of(
        string title,
        Covariate main,
        Prediction?[][] curves,
        string label,
        string[]? legend,
        IEnumerable<Prose> notes
    )
    {
        if (Bounds(curves) is not { Length: > 0 } bounds)
        {
            return null;
        }

        object[] steps = Steps(main, curves.Length);
        Prose? gaps = curves.Any(curve => curve.Any(point => point is null))
            ? Prose.Of($"Nothing is drawn where the fit determines no finite prediction.")
            : null;
        Axis mean = Axis.Linear(label, bounds, isNarrow: main.Levels is not null);
        Plot plot = main.Levels is null ? Curves(main, curves, mean, legend) : Intervals(steps, curves, mean, legend);
        return new Chart(title, plot, Prose.Join(" ", [.. notes, .. Shortening(main, steps.Length), gaps]));
    }

    public static Prose[] Shortening(Covariate covariate, int shown) =>
        shown < covariate.Levels?.Length
            ?
            [
                $"Of the {Count(covariate.Levels.Length)} levels of {new Code(covariate.Name)}, "
                    + $"{Count(shown)} common ones are shown.",
            ]
            : [];

    /// <summary>
    /// What the axis must cover. A band so wide that it would flatten the estimates runs off the plot.
    /// </summary>
    private static double[] Bounds(Prediction?[][] curves)
    {
        Prediction[] points = [.. curves.SelectMany(curve => curve).OfType<Prediction>()];
        (double? least, double? most) = (points.Min(point => point.Value), points.Max(point => point.Value));
        double reach = MaxBandReach * Math.Max(Math.Abs(least ?? 0), Math.Abs(most ?? 0));
        return
        [
            .. points
                .SelectMany(point => (double?[])[point.Value, point.Lower, point.Upper])
                .OfType<double>()
                .Select(bound => Math.Clamp(bound, least!.Value - reach, most!.Value + reach)),
        ];
    }

    private static Dot[] Along(double[] steps, Prediction?[] curve, Func<Prediction, double?> figure) =>
        [.. steps.Zip(curve, (x, point) => new Dot(x, (point is { } known ? figure(known) : null) ?? double.NaN))];

    private static Plot Curves(Covariate main, Prediction?[][] curves, Axis mean, string[]? legend)
    {
        double[] steps = main.Range;
        var plot = new Plot(Axis.Linear(main.Name, steps), mean, legend);
        foreach ((int series, Prediction?[] curve) in curves.Index())
        {
            plot.Band(Along(steps, curve, point => point.Lower), Along(steps, curve, point => point.Upper), series);
            plot.Line(Along(steps, curve, point => point.Value), series);
        }

        plot.Rug(main.Percentiles);
        return plot;
    }

    private static Plot Intervals(object[] levels, Prediction?[][] curves, Axis mean, string[]? legend)
    {
        var plot = new Plot(mean, Axis.Levels(Array.ConvertAll(levels, Covariate.Show)), legend);
        foreach ((int series, Prediction?[] curve) in curves.Index())
        {
            double shift = SeriesSpread * (((series + 0.5) / curves.Length) - 0.5);
            foreach ((int row, Prediction? point) in curve.Index())
            {
                plot.Bar(
                    new Dot(point?.Lower ?? double.NaN, row + shift),
                    new Dot(point?.Upper ?? double.NaN, row + shift),
                    series
                );
            }

            plot.Points(curve.Select((point, row) => new Dot(point?.Value ?? double.NaN, row + shift)), series);
        }

        return plot;
    }
}
