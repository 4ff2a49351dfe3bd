using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using static GlmDerive.Foundation.Figures;

namespace GlmDerive.Reports.Sections;

/// <summary>
/// What the model predicts as the columns of each term vary, with the other columns at typical values.
/// </summary>
internal sealed class EffectSection(GlmFit fit, RowSample sample, FittedScale scale, double level)
{
    /// <summary>Four printed pages.</summary>
    private const int MaxPlots = 24;

    /// <summary>With more, a plot is taller than a screen.</summary>
    private const int MaxLevels = 20;

    /// <summary>Levels times series, for the same reason.</summary>
    private const int MaxIntervals = 48;

    /// <summary>A longer list would fill a paragraph.</summary>
    private const int MaxNamed = 30;

    /// <summary>The axis follows a band up to so many times the largest estimate.</summary>
    private const double MaxBandReach = 3;

    /// <summary>The share of a level's row that its series take, which leaves a gap to the next.</summary>
    private const double SeriesSpread = 0.7;

    private readonly Covariate[] covariates =
    [
        .. fit.Design.Encoding.Variables.Select(
            (variable, v) => new Covariate(variable, sample.Random.Select(row => row.Cells[v]))
        ),
    ];

    private readonly PredictOptions options = new() { Type = scale.Type, Level = level };

    public IEnumerable<Block> Blocks()
    {
        List<Covariate[]> groups = Groups();
        if (groups.Count == 0)
        {
            yield break;
        }

        Chart[] charts = [.. groups.Take(MaxPlots).Select(Draw).OfType<Chart>()];
        string among = sample.IsWhole ? "" : $" in a random {Count(RowSample.Size)} rows";
        Prose? held =
            covariates.Length == 1
                ? null
                : Prose.Of(
                    $"The columns that a plot does not vary are held at their median or their commonest "
                        + $"level{among}: {Prose.List(covariates.Select(Setting), MaxNamed)}."
                );
        Prose? omitted =
            groups.Count > MaxPlots
                ? Prose.Of($"The first {Count(MaxPlots)} of {Count(groups.Count)} are drawn.")
                : null;
        Prose? undetermined =
            charts.Length < Math.Min(groups.Count, MaxPlots)
                ? Prose.Of($"A plot is left out where the fit determines no finite prediction.")
                : null;
        yield return new Heading(1, "Effects");
        yield return new Paragraph(
            Prose.Join(
                " ",
                Prose.Of(
                    $"The fitted {scale.Noun} as each term’s columns vary, with its {Percent(level)} "
                        + $"confidence band. Each plot has its own scale."
                ),
                held,
                omitted,
                undetermined
            )
        );
        yield return new Gallery(charts);
    }

    private static Prose Setting(Covariate covariate) =>
        $"{new Code(covariate.Name)}\u00A0=\u00A0{Covariate.Show(covariate.Typical)}";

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

    /// <summary>
    /// The sets of columns that terms use together. A term inside an interaction has no effect of its own to draw.
    /// </summary>
    private List<Covariate[]> Groups()
    {
        ILookup<int, Covariate> columns = covariates
            .SelectMany(covariate => covariate.Terms, (covariate, term) => (covariate, term))
            .ToLookup(use => use.term, use => use.covariate);
        bool IsInside(int term, int other) =>
            other != term
            && columns[term].All(columns[other].Contains)
            && (columns[other].Count() > columns[term].Count() || other < term);
        return
        [
            .. columns
                .OrderBy(term => term.Key)
                .Where(term => !term.First().Terms.Any(other => IsInside(term.Key, other)))
                .Select(term => term.ToArray()),
        ];
    }

    /// <summary>
    /// A continuous column, or else the one with most levels, takes the axis. The others make the series while there is
    /// room.
    /// </summary>
    private Chart? Draw(Covariate[] group)
    {
        Covariate main = group.MaxBy(covariate => covariate.Levels?.Length ?? int.MaxValue)!;
        List<(Covariate Column, object Value)[]> series =
        [
            [],
        ];
        List<Prose> notes = [];
        foreach (Covariate other in group.Where(covariate => covariate != main))
        {
            object[] values = Plot.MaxSeries / series.Count is > 1 and var room
                ? other.Commonest(room)
                : [other.Typical];
            series =
            [
                .. series.SelectMany(_ => values, (settings, value) => settings.Append((other, value)).ToArray()),
            ];
            notes.AddRange(Shortening(other, values.Length));
        }

        object[] steps = main.Levels is null
            ? [.. main.Range.Cast<object>()]
            : main.Commonest(Math.Min(MaxLevels, MaxIntervals / series.Count));
        notes.AddRange(Shortening(main, steps.Length));
        Prediction?[][] curves =
        [
            .. series.Select(settings => Array.ConvertAll(steps, step => Predict([.. settings, (main, step)]))),
        ];
        if (Bounds(curves) is not { Length: > 0 } bounds)
        {
            return null;
        }

        if (curves.Any(curve => curve.Any(point => point is null)))
        {
            notes.Add($"Nothing is drawn where the fit determines no finite prediction.");
        }

        string[]? legend =
            group.Length == 1
                ? null
                :
                [
                    .. series.Select(settings =>
                        string.Join(
                            ", ",
                            settings.Select(setting => $"{setting.Column.Name} = {Covariate.Show(setting.Value)}")
                        )
                    ),
                ];
        Axis mean = Axis.Linear($"Fitted {scale.Label}", bounds, isNarrow: main.Levels is not null);
        Plot plot = main.Levels is null ? Curves(main, curves, mean, legend) : Intervals(steps, curves, mean, legend);
        return new Chart(string.Join(" × ", group.Select(covariate => covariate.Name)), plot, Prose.Join(" ", notes));

        static Prose[] Shortening(Covariate covariate, int shown) =>
            shown < covariate.Levels?.Length
                ?
                [
                    $"Of the {Count(covariate.Levels.Length)} levels of {new Code(covariate.Name)}, "
                        + $"{Count(shown)} common ones are shown.",
                ]
                : [];
    }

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

    private Prediction? Predict((Covariate Column, object Value)[] settings)
    {
        Dictionary<string, object?> row = covariates.ToDictionary(
            covariate => covariate.Name,
            object? (covariate) => covariate.Typical
        );
        Array.ForEach(settings, setting => row[setting.Column.Name] = setting.Value);
        try
        {
            return fit.Model.Predict(row, options) is { Value: not null } prediction ? prediction : null;
        }
        catch (GlmInputException)
        {
            // A term can be undefined between two values that the data have.
            return null;
        }
    }
}
