using GlmDerive.Designs;
using GlmDerive.Inference;
using GlmDerive.Models;

namespace GlmDerive.Scoring.Parts;

/// <summary>Predicts from each row's whole distribution. A row has a result for each estimand in turn.</summary>
internal sealed class PartScorer(PartModel model, Estimand[] estimands, PredictOptions options) : Scorer
{
    private readonly double quantile = Distributions.Quantile(options.Level, model.TestDegreesOfFreedom);
    private readonly PartReading reading = PartReading.ForDistribution(
        model,
        dividesDispersion: false,
        symbol => Array.Exists(estimands, estimand => estimand.DependsOn(model, symbol)),
        options.Population
    );

    public override ModelInput[] Inputs => model.Encoding.InputsFor(reading.Extras, reading.WithResponse);

    public override IEnumerable<ResultBatch<Prediction>> Score(
        IRowSource data,
        string[] carriedColumns,
        RowNotes notes,
        CancellationToken cancellation
    )
    {
        int width = estimands.Length;
        notes.HasResultsByLevel = width > 1;
        foreach (TableBatch batch in reading.Batches(data, carriedColumns, cancellation))
        {
            Prediction[] results = Results(batch, width, options, all => reading.ForEach(
                    batch,
                    row =>
                    {
                        for (int e = 0; e < width && row.TakesPart; e++)
                        {
                            all[(row.Index * width) + e] = estimands[e].Predict(row.Predictors, quantile);
                        }
                    },
                    cancellation
                ));
            notes.Add(batch, row => FirstFault(results.AsSpan(row * width, width)));
            yield return new(batch.Table, results);
        }
    }

    public override Prediction Score(IReadOnlyDictionary<string, object?> row)
    {
        if (!reading.ReadsTermsAlone || options.SkipUnseenLevels)
        {
            return Score(PartReading.TableOf(row), CancellationToken.None)[0];
        }

        var predictors = new RowPredictors(model, reading.Symbols);
        return predictors.Read(row) ? estimands[0].Predict(predictors, quantile) : default;
    }
}
