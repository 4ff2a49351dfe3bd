using GlmDerive.Designs;
using GlmDerive.LinearAlgebra;
using GlmDerive.Models;

namespace GlmDerive.Scoring.Parts;

/// <summary>The rows of a likelihood fit, under what it learnt.</summary>
/// <param name="model">What it learnt.</param>
/// <param name="design">Its design, whose extra columns are the model's.</param>
/// <param name="parallelism">Its threads and its cancellation.</param>
internal sealed class FittedRows(PartModel model, Design design, Parallelism parallelism)
{
    private readonly PartReading reading = PartReading.AsFitted(model);
    private readonly ExpectationEstimand expectation = new();

    /// <summary>Those of <see cref="Design.ShownRows"/> that take part, one after another in the same object.</summary>
    public IEnumerable<PartRow> TakingPart() =>
        Batches(design.ShownRows)
            .SelectMany(batch => reading.Rows(batch, parallelism.Cancellation))
            .Where(row => row.TakesPart);

    /// <summary>The figures of every input row; null for one that was dropped.</summary>
    public IEnumerable<ResultBatch<LikelihoodRow?>> Figures(int seed, string[] carriedColumns)
    {
        foreach (TableBatch batch in Batches(design.RowsCarrying(carriedColumns)))
        {
            var results = new LikelihoodRow?[batch.RowCount];
            reading.ForEach(
                batch,
                row => results[row.Index] = Of(row, seed),
                parallelism.Cancellation,
                parallelism.Threads
            );
            yield return new(batch.Table, results);
        }
    }

    private IEnumerable<TableBatch> Batches(IDesignSource rows)
    {
        design.RequireUnchanged();
        return rows.Batches(parallelism.Cancellation).Cast<TableBatch>();
    }

    /// <summary>
    /// A row that took part has the limit's figures, which the stand-ins for infinite coefficients give.
    /// </summary>
    private LikelihoodRow Of(PartRow row, int seed)
    {
        bool hasProbabilities =
            model.Density is null && (row.TakesPart || row.Predictors.Status() == PredictionStatus.Predicted);
        return new()
        {
            Fitted = model.Density is null ? null : expectation.Estimate(row.Predictors).Value,
            Probabilities = hasProbabilities ? row.Predictors.Probabilities() : [],
            QuantileResidual = row.TakesPart ? row.QuantileResidual(seed) : null,
            LogLikelihood = row.TakesPart ? Figure.Of(row.LogLikelihood()) : 0,
        };
    }
}
