using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.Models;
using GlmDerive.Scoring;

namespace GlmDerive.ModelValidation;

/// <summary>Sets each row's response beside its prediction, and notes the rows that have none.</summary>
internal sealed class RowScorer(ModelContents model)
{
    /// <summary>dE[Y]/dη equals E[Y] to this share where exp(offset) multiplies the expectation.</summary>
    private const double ProportionalityTolerance = 1e-9;

    private readonly RowNotes notes = new();
    private readonly PredictionCurve curve = new(
        model.Formulas,
        PredictedQuantity.Response,
        RowReading.StandIns(model)
    );

    public RowReading Reading { get; } = RowReading.AsFitted(model);

    /// <summary>Further columns that the rows' batches hold.</summary>
    public string[] CarriedColumns { get; init; } = [];

    public bool SkipsUnseenLevels { get; init; }

    /// <summary>Which of the rows read so far were left out, and why.</summary>
    public List<GlmWarning> Warnings() => notes.Warnings("had to be left out");

    /// <summary>
    /// The rows that take part and have a prediction. The cursor is reused from row to row.
    /// </summary>
    /// <param name="data">Rows with all that the fit read.</param>
    /// <param name="stride">Only one input row in so many is scored.</param>
    /// <param name="cancellation">Ends the work.</param>
    public IEnumerable<(ScoredRow Row, RowContribution Terms, ModelRow Cursor)> Score(
        IRowSource data,
        long stride,
        CancellationToken cancellation
    )
    {
        foreach (TableBatch batch in Reading.Batches(data, CarriedColumns, cancellation))
        {
            var statuses = new PredictionStatus[batch.RowCount];
            batch.SkipUnseenLevels(SkipsUnseenLevels);
            foreach (ModelRow row in Reading.Rows(batch, cancellation))
            {
                bool isWanted = row.TakesPart && row.InputRow % stride == 0;
                double eta = row.LinearPart + row.Offset;
                statuses[row.Index] =
                    !isWanted ? PredictionStatus.Predicted
                    : row.HasUnseenLevel ? PredictionStatus.UnseenLevel
                    : GlmScorer.Locate(model, row.Design, row.Symbols, ref eta);
                if (isWanted && statuses[row.Index] == PredictionStatus.Predicted)
                {
                    RowContribution terms = row.TermsAt(eta);
                    yield return (Score(row, eta, terms), terms, row);
                }
            }

            notes.Add(batch, row => statuses[row]);
        }
    }

    private ScoredRow Score(ModelRow row, double eta, RowContribution terms)
    {
        bool statisticIsResponse = model.Formulas.StatisticIsResponse;
        double[] symbols = statisticIsResponse ? row.Symbols : row.DensitySymbols();
        (double expected, double slope) = curve.At(eta, symbols);
        bool hasExposure =
            model.Encoding.HasOffset && Math.Abs(slope - expected) <= ProportionalityTolerance * expected;
        double weight = row.UserWeight * row.Denominator;

        // A row's information is w·(dμ/dη)²/V, which gives V/w back. On the edge of the range that is 0/0, and V is 0.
        double variance = statisticIsResponse
            ? (model.Dispersion ?? double.NaN) * (terms.Information > 0 ? slope * slope / terms.Information : 0)
            : Math.Pow(row.Response - expected, 2);
        return new ScoredRow(
            row.Response,
            weight,
            Count: Reading.Trials == RowReading.None ? weight : weight * row.Symbols[Reading.Trials],
            row.Offset,
            expected,
            Rate: hasExposure ? curve.At(row.LinearPart, symbols).Value : double.NaN,
            variance
        );
    }
}
