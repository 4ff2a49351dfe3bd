using GlmDerive.Passes.Likelihoods;
using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using GlmDerive.Reports.Sections;
using GlmDerive.Summaries;
using static GlmDerive.Foundation.Figures;

namespace GlmDerive.Reports.Likelihoods;

/// <summary>
/// The plots of a factor response: each level's probability as the columns vary, and against the shares that were seen.
/// </summary>
internal sealed class CategorySection
{
    /// <summary>Four printed pages.</summary>
    private const int MaxPlots = 24;

    /// <summary>Enough to show a bend.</summary>
    private const int MaxBins = 8;

    /// <summary>The share among so many cases has a standard error of at most 0.1.</summary>
    private const int MinBinSize = 25;

    private readonly LikelihoodAnalysis analysis;
    private readonly LikelihoodSample sample;

    /// <summary>The response's levels that are drawn: the commonest, in their own order.</summary>
    private readonly int[] shown;
    private readonly string[] legend;

    private CategorySection(LikelihoodAnalysis analysis, LikelihoodSample sample)
    {
        (this.analysis, this.sample) = (analysis, sample);
        ILookup<int, double> weights = sample.Summed.ToLookup(row => (int)row.Seen.Lower, row => row.Weight);
        shown = [.. Structure.UsedLevels.OrderByDescending(level => weights[level].Sum()).Take(Plot.MaxSeries).Order()];
        legend = Array.ConvertAll(shown, level => analysis.Design.ResponseLevels![level]);
    }

    private CategoryStructure Structure => (CategoryStructure)analysis.Structure;

    private Prose? Omission =>
        shown.Length < Structure.UsedLevels.Length
            ? Prose.Of(
                $"Of the response’s {Count(Structure.UsedLevels.Length)} "
                    + $"levels, the {Count(shown.Length)} commonest are drawn."
            )
            : null;

    public static IEnumerable<Block> Of(LikelihoodAnalysis analysis, LikelihoodSample sample)
    {
        var section = new CategorySection(analysis, sample);
        return [.. section.Probabilities(), .. section.AgainstData()];
    }

    private Block[] Probabilities()
    {
        Covariates covariates = sample.CovariatesOf(0);
        Covariate[] varied = Array.FindAll(covariates.All, covariate => covariate.Terms.Length > 0);
        if (varied.Length == 0)
        {
            return [];
        }

        Prose? omitted =
            varied.Length > MaxPlots
                ? Prose.Of($"The first {Count(MaxPlots)} of {Count(varied.Length)} columns are drawn.")
                : null;
        return
        [
            new Heading(1, "Probabilities by category"),
            new Paragraph(
                Prose.Join(
                    " ",
                    Prose.Of(
                        $"The fitted probability of each level as one column varies, with its "
                            + $"{Percent(analysis.Level)} confidence band."
                    ),
                    covariates.Held,
                    Omission,
                    omitted
                )
            ),
            new Gallery([.. varied.Take(MaxPlots).Select(column => Along(covariates, column)).OfType<Chart>()]),
        ];
    }

    private Chart? Along(Covariates covariates, Covariate column)
    {
        var options = new PredictOptions { Type = PredictionType.Probability, Level = analysis.Level };
        object[] steps = EffectPlot.Steps(column, shown.Length);
        Prediction?[][] curves =
        [
            .. legend.Select(level =>
                Array.ConvertAll(
                    steps,
                    step =>
                        covariates.At(
                            [(column, step)],
                            row => analysis.Fit.Model.Predict(row, options with { Part = level })
                        )
                )
            ),
        ];
        return EffectPlot.Of(column.Name, column, curves, "Fitted probability", legend, []);
    }

    private Block[] AgainstData()
    {
        Dot[][] series = Array.ConvertAll(shown, Bins);
        double[] shares = [0, .. series.SelectMany(dots => dots).SelectMany(dot => (double[])[dot.X, dot.Y])];
        var plot = new Plot(
            Axis.Linear("Fitted probability", shares),
            Axis.Linear("Share of the rows", shares),
            legend
        );
        plot.Guide(new Dot(0, 0), new Dot(1, 1));
        foreach ((int i, Dot[] dots) in series.Index())
        {
            plot.Steps(dots, i);
            plot.Points(dots, i);
        }

        Prose caption =
            $"For each level, the rows are grouped by its fitted probability. "
            + $"The share that has the level should lie near the dashed line.";
        return
        [
            new Heading(1, "The fit against the data"),
            new Gallery([
                new Chart("Shares against probabilities", plot, Prose.Join(" ", caption, Omission, sample.Sampling)),
            ]),
        ];
    }

    /// <summary>Runs of about equal weight. Rows of the same probability stay together.</summary>
    private Dot[] Bins(int level)
    {
        PlottedRow[] rows = Array.FindAll(sample.Summed, row => double.IsFinite(row.Probabilities[level]));
        double total = rows.Sum(row => row.Weight),
            before = 0;
        int count = (int)Math.Clamp(Math.Max(total, rows.Length) / MinBinSize, 1, MaxBins);
        var bins = new (double Weight, double Fitted, double Seen)[count];
        foreach (var tied in rows.GroupBy(row => row.Probabilities[level]).OrderBy(group => group.Key))
        {
            double weight = tied.Sum(row => row.Weight);
            ref var bin = ref bins[Math.Min((int)(count * (before + (weight / 2)) / total), count - 1)];
            bin = (
                bin.Weight + weight,
                bin.Fitted + (weight * tied.Key),
                bin.Seen + tied.Where(row => row.Seen.Lower == level).Sum(row => row.Weight)
            );
            before += weight;
        }

        return
        [
            .. bins.Where(bin => bin.Weight > 0).Select(bin => new Dot(bin.Fitted / bin.Weight, bin.Seen / bin.Weight)),
        ];
    }
}
