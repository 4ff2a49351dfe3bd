using GlmDerive.Designs;
using GlmDerive.Families.Densities;
using GlmDerive.Models;
using GlmDerive.Scoring.Parts;

namespace GlmDerive.Scoring.Sampling;

/// <summary>
/// Draws responses from a model, by inverting each row's distribution function. A factor's draw is its level's index.
/// </summary>
internal sealed class Simulator(PartModel model, int seed, int draws)
{
    private readonly PartReading reading = PartReading.ForDistribution(model, dividesDispersion: true, _ => true);

    /// <summary>One draw for each row.</summary>
    public static IReadOnlyList<double?> DrawOnce(
        FittedContents model,
        IRowSource data,
        int seed,
        CancellationToken cancellation
    ) =>
        [
            .. new Simulator(model.Parts, seed, draws: 1)
                .Draw(data, [], new RowNotes(), cancellation)
                .SelectMany(batch => batch.Results)
                .Select(values => values?[0]),
        ];

    /// <summary>Each row's draws; null for a row that has no distribution.</summary>
    public IEnumerable<ResultBatch<double[]?>> Draw(
        IRowSource data,
        string[] carriedColumns,
        RowNotes notes,
        CancellationToken cancellation
    )
    {
        foreach (TableBatch batch in reading.Batches(data, carriedColumns, cancellation))
        {
            var results = new double[]?[batch.RowCount];
            var statuses = new PredictionStatus[batch.RowCount];
            reading.ForEach(
                batch,
                row => results[row.Index] = Draw(row, out statuses[row.Index], cancellation),
                cancellation
            );
            notes.Add(batch, row => statuses[row]);
            yield return new(batch.Table, results);
        }
    }

    private static double LevelAt(double[] probabilities, double uniform)
    {
        int level = 0,
            last = Array.FindLastIndex(probabilities, probability => probability > 0);
        for (double total = probabilities[0]; level < last && total < uniform; total += probabilities[level])
        {
            level++;
        }

        return level;
    }

    /// <summary>
    /// A GLM's η that rounding has put just outside its range is moved to the edge, as for a prediction.
    /// </summary>
    private PredictionStatus StatusOf(RowPredictors row) =>
        model.Glm is { } glm
            ? GlmScorer.Locate(glm, row.Designs[0], row.Symbols.AsSpan(0, glm.Symbols.Length), ref row.Etas[0])
            : row.Status();

    private double[]? Draw(PartRow row, out PredictionStatus status, CancellationToken cancellation)
    {
        // No trials have no successes, but a weight of 0 is an infinite dispersion.
        status =
            row.TakesPart ? StatusOf(row.Predictors)
            : row.UserWeight == 0 ? PredictionStatus.MissingValue
            : PredictionStatus.Predicted;
        if (status != PredictionStatus.Predicted)
        {
            return null;
        }

        var values = new double[draws];
        RowDistribution? y = model.Density is null ? null : row.Predictors.Distribution();
        for (int draw = 0; draw < draws && row.TakesPart; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            double uniform = Uniforms.At(seed, row.InputRow, draw);
            double value = y is null ? LevelAt(row.Predictors.Probabilities(), uniform) : Quantile(row, y, uniform);
            values[draw] = model.Encoding.HasFailures ? Math.Round(value * row.Denominator) : value;
        }

        return values;
    }

    /// <summary>
    /// A value that no double can hold, as from a pole at an end of the support, is the nearest one that can.
    /// </summary>
    private double Quantile(PartRow row, RowDistribution y, double uniform)
    {
        double value = y.Quantile(uniform);
        return double.IsNaN(value)
                ? throw new GlmInputException(
                    "no-draw",
                    $"{row.Place}: nothing can be drawn, because the density of {model.Choice.Title} could "
                        + "not be summed to 1 there. Check the row for an extreme value."
                )
            : y.Support.Bounds(value) || y.MassPoints.Contains(value) ? value
            : value <= y.Support.Lower ? Math.BitIncrement(y.Support.Lower)
            : Math.BitDecrement(y.Support.Upper);
    }
}
