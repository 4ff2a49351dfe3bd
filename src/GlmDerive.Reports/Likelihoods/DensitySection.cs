using GlmDerive.Passes.Likelihoods;
using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using GlmDerive.Reports.Sections;
using GlmDerive.Summaries;

namespace GlmDerive.Reports.Likelihoods;

/// <summary>The plots of a density's fit: against the data, the effects in each part, and the residuals.</summary>
internal sealed class DensitySection(LikelihoodAnalysis analysis, DensityStructure structure, LikelihoodSample sample)
{
    private const string ResidualName = "Quantile residual";

    private LikelihoodFit Fit => analysis.Fit;

    /// <summary>
    /// Where a row stands on a plot's axis: at what the first part models, or at its predictor where that would tell a
    /// reader nothing.
    /// </summary>
    private (string Label, Func<PlottedRow, double> Of) Position =>
        PartWords.IsMeanOfStatistic(structure) || structure.Sources.SymbolsVary
            ? ("Predictor of the first part", row => row.Etas[0])
            : (
                $"Fitted {PartWords.Symbol(structure, 0)}"
                    + $"{(PartWords.Zeros(structure) is { } zeros ? $", without {zeros}" : "")}",
                row => structure.Density.ValueOf(0, row.Etas, structure.Constants).Value
            );

    public static IEnumerable<Block> Of(LikelihoodAnalysis analysis, LikelihoodSample sample)
    {
        var section = new DensitySection(analysis, (DensityStructure)analysis.Structure, sample);
        return [.. section.AgainstData(), .. section.Effects(), .. section.Residuals()];
    }

    private Block[] AgainstData()
    {
        var survival = new SurvivalPlots(Fit, sample);
        Chart?[] charts =
            Fit.Design.IsCensored ? [survival.Overall(), .. survival.ByGroup()]
            : Rootogram.Frequencies(sample.Summed, Fit.Options.CancellationToken) is { } frequencies
                ? [Rootogram.Of(frequencies, Fit.Design.ResponseName!), QuantilePlot.Of(Fit, sample, Position)]
            : [QuantilePlot.Of(Fit, sample, Position), survival.Overall()];
        return
        [
            new Heading(1, "The fit against the data"),
            .. sample.Sampling is { } sampling ? [new Paragraph(sampling)] : (Block[])[],
            new Gallery([.. charts.OfType<Chart>()]),
        ];
    }

    private Block[] Effects()
    {
        Block[] parts = [.. structure.Parts.SelectMany((_, k) => EffectsIn(k))];
        return parts.Length == 0 ? [] : [new Heading(1, "Effects"), .. parts];
    }

    /// <summary>A mean of y^k tells a reader nothing, so the family's parameter is shown in its place.</summary>
    private IEnumerable<Block> EffectsIn(int part)
    {
        bool showsParameter = part == 0 && PartWords.IsMeanOfStatistic(structure);
        string name = showsParameter ? structure.Choice.Family!.ParameterName : PartWords.Symbol(structure, part);
        string noun = showsParameter
            ? name
            : PartWords
                .Subject(structure, part)
                .Replace("the mean", "mean", StringComparison.Ordinal)
                .Replace("the probability", "probability", StringComparison.Ordinal);
        bool isZeros = part > 0 && name == PartWords.Zeros(structure);
        var options = new PredictOptions
        {
            Type = PredictionType.Parameter,
            Part = showsParameter ? null : structure.Parts[part].Name,
            Level = analysis.Level,
        };
        var value = new FittedValue(
            noun,
            isZeros ? $"P({(name == "zi" ? "extra zero" : "zero")})" : name,
            row => Fit.Model.Predict(row, options)
        );
        return new EffectSection(sample.CovariatesOf(part), value, analysis.Level).Blocks(
            new Heading(2, part == 0 ? "In the first part" : $"In the part {name}")
        );
    }

    private Block[] Residuals()
    {
        (string label, Func<PlottedRow, double> position) = Position;
        Dot[] dots =
        [
            .. sample
                .Drawn.Where(row => row.Residual is not null)
                .Select(row => new Dot(position(row), row.Residual!.Value)),
        ];
        Dot[] placed = Array.FindAll(dots, dot => double.IsFinite(dot.X));
        Prose? censored = Fit.Design.IsCensored
            ? Prose.Of($"A censored row’s is drawn from the fit within its range, so heavy censoring flatters the fit.")
            : null;
        Prose? weighted = sample.Drawn.Any(row => row.Weight != 1)
            ? Prose.Of(
                $"Each row is one point, whatever its weight, so they need not be normal where the weights count cases."
            )
            : null;
        return dots.Length == 0
            ? []
            :
            [
                new Heading(1, "Residuals"),
                new Paragraph(Prose.Join(" ", ResidualPlots.QuantileMeaning, censored, weighted)),
                new Gallery([
                    ResidualPlots.AgainstFitted(label, ResidualName, placed, placed),
                    ResidualPlots.AgainstNormal(ResidualName, dots.Select(dot => dot.Y)),
                ]),
            ];
    }
}
