using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using static GlmDerive.Foundation.Figures;

namespace GlmDerive.Reports.Sections;

/// <summary>
/// What the model predicts as the columns of each term vary, with the other columns at typical values.
/// </summary>
internal sealed class EffectSection(Covariates covariates, FittedValue scale, double level)
{
    /// <summary>Four printed pages.</summary>
    private const int MaxPlots = 24;

    public static IEnumerable<Block> Of(GlmFit fit, Covariates covariates, FittedScale scale, double level)
    {
        var options = new PredictOptions { Type = scale.Type, Level = level };

        var effects = new EffectSection(
            covariates,
            new FittedValue(scale.Noun, scale.Label, row => fit.Model.Predict(row, options)),
            level
        );
        return effects.Blocks(new Heading(1, "Effects"));
    }

    /// <summary>Nothing if there is no term.</summary>
    public IEnumerable<Block> Blocks(Heading heading)
    {
        List<Covariate[]> groups = Groups();
        if (groups.Count == 0)
        {
            yield break;
        }

        Chart[] charts = [.. groups.Take(MaxPlots).Select(Draw).OfType<Chart>()];
        Prose? omitted =
            groups.Count > MaxPlots
                ? Prose.Of($"The first {Count(MaxPlots)} of {Count(groups.Count)} are drawn.")
                : null;
        Prose? undetermined =
            charts.Length < Math.Min(groups.Count, MaxPlots)
                ? Prose.Of($"A plot is left out where the fit determines no finite prediction.")
                : null;
        yield return heading;
        yield return new Paragraph(
            Prose.Join(
                " ",
                Prose.Of(
                    $"The fitted {scale.Noun} as each term’s columns vary, with its {Percent(level)} "
                        + $"confidence band. Each plot has its own scale."
                ),
                covariates.Held,
                omitted,
                undetermined
            )
        );
        yield return new Gallery(charts);
    }

    /// <summary>
    /// The sets of columns that terms use together. A term inside an interaction has no effect of its own to draw.
    /// </summary>
    private List<Covariate[]> Groups()
    {
        ILookup<int, Covariate> columns = covariates
            .All.SelectMany(covariate => covariate.Terms, (covariate, term) => (covariate, term))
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
            notes.AddRange(EffectPlot.Shortening(other, values.Length));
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
        object[] steps = EffectPlot.Steps(main, series.Count);
        Prediction?[][] curves =
        [
            .. series.Select(settings =>
                Array.ConvertAll(steps, step => covariates.At([.. settings, (main, step)], scale.Predict))
            ),
        ];
        return EffectPlot.Of(
            string.Join(" × ", group.Select(covariate => covariate.Name)),
            main,
            curves,
            $"Fitted {scale.Label}",
            legend,
            notes
        );
    }
}

/// <summary>What the effects' plots show.</summary>
/// <param name="Noun">Its name in a sentence.</param>
/// <param name="Label">Its name on an axis.</param>
/// <param name="Predict">Its value for a row.</param>
internal sealed record FittedValue(string Noun, string Label, Func<Dictionary<string, object?>, Prediction> Predict);
