using GlmDerive.Designs;
using GlmDerive.Scoring;

namespace GlmDerive.Sampling;

/// <summary>Draws responses from a model, by inverting each row's distribution function.</summary>
internal sealed class Simulator
{
    private readonly RowReading reading;
    private readonly int seed;
    private readonly int draws;

    public Simulator(GlmModel model, int seed, int draws)
    {
        if (!model.Family.HasDensity)
        {
            throw new GlmInputException(
                $"The {model.Family.Name} family gives only a variance, so there is no distribution to draw "
                    + "from. Fit a family with a density."
            );
        }

        if (model.Contents.Dispersion == 0)
        {
            throw new GlmInputException(
                "The model fits its rows exactly, so its dispersion is 0 and there is nothing to draw. "
                    + "Its predictions are the responses."
            );
        }

        bool hasTrials = model.Family.Symbols.Any(symbol =>
            symbol is { IsNuisance: false, Role: SymbolRole.PriorWeight }
        );
        bool hasDispersion = model.Family.DispersionIndex >= 0;
        reading = new RowReading(
            model,
            withResponse: model.Encoding.HasFailures,
            withWeights: hasDispersion || (hasTrials && !model.Encoding.HasFailures),
            _ => true
        );
        (this.seed, this.draws) = (seed, draws);
    }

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

    private double[]? Draw(ModelRow row, out PredictionStatus status, CancellationToken cancellation)
    {
        GlmModel model = reading.Model;
        double eta = row.LinearPart + row.Offset;
        status = Scorer.Locate(model, row.Design, row.Symbols, ref eta);
        if (status != PredictionStatus.Predicted || !row.TakesPart)
        {
            // No trials have no successes, but a weight of 0 is an infinite dispersion.
            status =
                status == PredictionStatus.Predicted && row.UserWeight == 0 ? PredictionStatus.MissingValue : status;
            return status == PredictionStatus.Predicted ? new double[draws] : null;
        }

        double[] symbols = row.DensitySymbols();
        if (reading.Trials != RowReading.None)
        {
            row.RequireInSet(
                reading.Trials,
                symbols,
                model.Encoding.HasFailures ? model.Encoding.ResponseName : model.Contents.Weights
            );
        }
        else if (row.Denominator != 1)
        {
            throw new GlmInputException(
                $"{row.Place}: the {model.Family.Name} family has no symbol for the trials of cbind, so "
                    + "their successes cannot be drawn. Fit a family such as binomial."
            );
        }

        using var curve = new DensityCurve(model.Family, model.Formulas, eta, symbols);
        QuantileFunction quantiles =
            QuantileFunction.Of(curve)
            ?? throw new GlmInputException(
                FormattableString.Invariant(
                    $"{row.Place}: nothing can be drawn, because the {model.Family.Name} density could not "
                )
                    + FormattableString.Invariant(
                        $"be summed to 1 at the linear predictor {eta:G6}. Check the row for an extreme value."
                    )
            );
        var values = new double[draws];
        for (int draw = 0; draw < draws; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            double y = quantiles.At(Uniforms.At(seed, row.InputRow, draw));
            values[draw] = model.Encoding.HasFailures ? Math.Round(y * row.Denominator) : y;
        }

        return values;
    }
}
