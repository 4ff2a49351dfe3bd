using GlmDerive.Families.Densities;
using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Sections;
using GlmDerive.Scoring.Parts;
using static GlmDerive.Foundation.Figures;

namespace GlmDerive.Reports.Likelihoods;

/// <summary>A row of a likelihood fit that a plot may use.</summary>
/// <param name="Seen">What it says of Y.</param>
/// <param name="Weight">How many times it counts.</param>
/// <param name="Etas">The predictor of each part.</param>
/// <param name="Cells">Its value, a number or a text, in each of the design's variables.</param>
internal sealed record PlottedRow(Observation Seen, double Weight, double[] Etas, object?[] Cells)
{
    /// <summary>Null for a factor response.</summary>
    public RowDistribution? Distribution { get; init; }

    /// <summary>Of each of a factor response's levels.</summary>
    public double[] Probabilities { get; init; } = [];

    /// <summary>Its quantile residual; only for a row that is drawn.</summary>
    public double? Residual { get; init; }
}

/// <summary>
/// A random sample of a likelihood fit's rows, which is all of them if they are few. It takes one pass, and is the same
/// every time.
/// </summary>
internal sealed class LikelihoodSample
{
    /// <summary>A curve or a frequency from so many rows is right to a pixel or two.</summary>
    private const int MaxSummed = 20_000;

    private readonly LikelihoodFit fit;
    private readonly Dictionary<int, Covariates> covariates = [];

    public LikelihoodSample(LikelihoodFit fit, int residualSeed)
    {
        this.fit = fit;
        var generator = new Random(1);
        long rowsLeft = fit.Design.Executor.Sample is null ? fit.Observations : fit.FittedRows().LongCount(),
            size = Math.Min(MaxSummed, rowsLeft);
        List<PlottedRow> summed = [],
            drawn = [];
        bool isDensity = fit.Structure.Choice.Categories is null;
        foreach (PartRow row in fit.FittedRows())
        {
            // Knuth's selection sampling, twice over: each is taken with the chance (still wanted)/(still to come).
            if (generator.NextInt64(Math.Max(rowsLeft--, 1)) >= size - summed.Count)
            {
                continue;
            }

            bool isDrawn = generator.NextInt64(size - summed.Count) < RowSample.Size - drawn.Count;
            Column[] columns = [.. fit.Design.Encoding.Variables.Select(variable => row.Batch.Table[variable.Name])];
            summed.Add(
                new(row.Observed, row.Multiplicity, [.. row.Predictors.Etas], RowSample.CellsOf(columns, row.Index))
                {
                    Distribution = isDensity ? row.Predictors.Distribution() : null,
                    Probabilities = isDensity ? [] : [.. row.Predictors.Probabilities()],
                    Residual = isDrawn && isDensity ? row.QuantileResidual(residualSeed) : null,
                }
            );
            drawn.AddRange(isDrawn ? [summed[^1]] : []);
        }

        (Summed, Drawn) = ([.. summed], [.. drawn]);
    }

    /// <summary>The rows behind a curve or a frequency.</summary>
    public PlottedRow[] Summed { get; }

    /// <summary>Those of them that are drawn as points.</summary>
    public PlottedRow[] Drawn { get; }

    /// <summary>Says that rows were left out; null if none was.</summary>
    public Prose? Sampling =>
        Drawn.Length == fit.Observations ? null
        : Summed.Length == fit.Observations
            ? Prose.Of($"Points show a random {Count(Drawn.Length)} of the {Count(fit.Observations)} rows.")
        : Prose.Of(
            $"Curves and frequencies come from a random {Count(Summed.Length)} of the "
                + $"{Count(fit.Observations)} rows, and points show {Count(Drawn.Length)} of those."
        );

    /// <summary>
    /// A few rows that stand for many in a sum, with the weight that each then has: the middle ones of runs of equal
    /// weight, in the order of the predictors.
    /// </summary>
    public static IEnumerable<(PlottedRow Row, double Weight)> Representatives(PlottedRow[] rows, int most)
    {
        if (rows.Length <= most)
        {
            return rows.Select(row => (row, row.Weight));
        }

        double run = rows.Sum(row => row.Weight) / most,
            before = 0;
        List<(PlottedRow, double)> chosen = [];
        foreach (
            PlottedRow row in rows.OrderBy(row => row.Etas[0])
                .ThenBy(row => row.Etas[^1])
                .ThenBy(row => row.Seen.TruncatedBelow)
        )
        {
            double middles = Math.Floor(((before + row.Weight) / run) + 0.5) - Math.Floor((before / run) + 0.5);
            chosen.AddRange(middles > 0 ? [(row, middles * run)] : []);
            before += row.Weight;
        }

        return chosen;
    }

    /// <summary>The model's columns, each with the terms of one of the formula's parts that use it.</summary>
    public Covariates CovariatesOf(int part) =>
        covariates.GetValueOrDefault(part)
        ?? (
            covariates[part] = new Covariates(
                fit.Design.Encoding.VariablesOf(part),
                Array.ConvertAll(Drawn, row => row.Cells),
                Drawn.Length == fit.Observations
            )
        );
}
