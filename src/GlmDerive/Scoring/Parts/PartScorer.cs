using GlmDerive.Designs;
using GlmDerive.Inference;
using GlmDerive.Models;
using GlmDerive.Tables;

namespace GlmDerive.Scoring.Parts;

/// <summary>Predicts from each row's whole distribution. A row has a result for each estimand in turn.</summary>
internal sealed class PartScorer(FittedContents model, Estimand[] estimands, PredictOptions options) : Scorer
{
    private readonly double quantile = Distributions.Quantile(options.Level, model.Parts.TestDegreesOfFreedom);
    private readonly PartReading reading = PartReading.ForDistribution(
        model.Parts,
        dividesDispersion: false,
        symbol => Array.Exists(estimands, estimand => estimand.DependsOn(model.Parts, symbol)),
        options.Population
    );

    private readonly NewLevels? newLevels = NewLevels.Of(model, options);

    public override ModelInput[] Inputs => model.Encoding.InputsFor(reading.Extras, reading.WithResponse);

    public override IEnumerable<ResultBatch<Prediction>> Score(
        IRowSource data,
        string[] carriedColumns,
        RowNotes notes,
        CancellationToken cancellation
    )
    {
        int width = estimands.Length;
        notes.HasResultsByLevel = width > 1 && options.Points is null;
        foreach (TableBatch batch in reading.Batches(data, carriedColumns, cancellation))
        {
            Prediction[] results = Results(batch, width, options, all => reading.ForEach(
                    batch,
                    row =>
                    {
                        bool hasNewLevel = row.Predictors.ReadNewLevels(newLevels, row.Block, row.Row);
                        for (int e = 0; e < width && row.TakesPart; e++)
                        {
                            all[(row.Index * width) + e] = estimands[e].Predict(row.Predictors, quantile) with
                            {
                                HasNewLevel = hasNewLevel,
                            };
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
            return Score(RecordTable.OfRow(row), CancellationToken.None)[0];
        }

        Prediction prediction = default;
        model.Encoding.EncodeRow(row, block =>
        {
            var predictors = new RowPredictors(reading.Model, reading.Symbols);
            predictors.Read(block, 0);
            bool hasNewLevel = predictors.ReadNewLevels(newLevels, block, 0);
            prediction = estimands[0].Predict(predictors, quantile) with { HasNewLevel = hasNewLevel };
        });
        return prediction;
    }
}
