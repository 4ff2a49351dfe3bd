using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.Foundation;
using GlmDerive.Inference;
using GlmDerive.LinearAlgebra;
using GlmDerive.Models;
using GlmDerive.Numerics;
using GlmDerive.Tables;

namespace GlmDerive.Scoring;

/// <summary>Predicts a GLM's η, its mean, its parameter or E[Y], none of which needs a density.</summary>
internal sealed class GlmScorer : Scorer
{
    private readonly ModelContents model;
    private readonly PredictionType type;
    private readonly PredictOptions options;
    private readonly PredictedQuantity quantity;
    private readonly double quantile;
    private readonly RowReading reading;
    private readonly NewLevels? newLevels;

    /// <summary>At the shape's estimate, in the middle, and at up to two steps to either side of it.</summary>
    private readonly PredictionCurve[] curves;

    private readonly double shapeStep;

    /// <summary>An estimated shape whose uncertainty reaches the prediction.</summary>
    private readonly int shape;

    public GlmScorer(ModelContents model, PredictOptions options)
    {
        (this.model, this.options, type) = (model, options, options.Type);
        quantity = type switch
        {
            PredictionType.Response => PredictedQuantity.Response,
            PredictionType.Mean or PredictionType.Link => PredictedQuantity.Mean,
            PredictionType.Parameter => PredictedQuantity.Parameter,
            _ => throw new ArgumentOutOfRangeException(nameof(options)),
        };
        quantile = Distributions.Quantile(options.Level, model.TestDegreesOfFreedom);
        reading = new RowReading(model, withResponse: false, withWeights: false, Matters)
        {
            IgnoresGroups = options.Population,
        };
        newLevels = NewLevels.Of(model, options);
        shape = Array.FindIndex(model.Symbols, symbol => symbol.StandardError is not null);
        shape = shape >= 0 && Matters(shape) ? shape : RowReading.None;
        shapeStep = shape == RowReading.None ? 0 : ShapeStep();
        curves = Array.ConvertAll([-2, -1, 0, 1, 2], steps => new PredictionCurve(
            model.Formulas,
            quantity,
            Moved(reading.Symbols, steps)
        ));
    }

    public RowReading Reading => reading;

    /// <summary>The prediction as a function of η; null where it depends on an estimated shape too.</summary>
    public PredictionCurve? Curve => shape == RowReading.None ? curves[2] : null;

    /// <summary>
    /// Checks that a row has a valid mean. An η that rounding has put just outside its range, as at a boundary optimum,
    /// is moved to the edge.
    /// </summary>
    public static PredictionStatus Locate(
        ModelContents model,
        SparseVector design,
        ReadOnlySpan<double> symbols,
        ref double eta
    )
    {
        LinearEstimate linear = model.Linear;
        if (!linear.Determines(design))
        {
            return PredictionStatus.Undetermined;
        }

        PredictorRange range = model.Formulas.PredictorRange(symbols);
        double inside = Math.Min(Math.Max(eta, range.Lower), range.Upper),
            size = inside == eta ? 0 : design.DotOfSizes(linear.Values);

        PredictionStatus status =
            Math.Abs(inside - eta) <= ScoringTolerances.Rounding * size
                ? PredictionStatus.Predicted
                : PredictionStatus.OutOfRange;
        eta = inside;
        return status;
    }

    public override ModelInput[] Inputs => model.Encoding.InputsFor(reading.Extras, reading.WithResponse);

    public override IEnumerable<ResultBatch<Prediction>> Score(
        IRowSource data,
        string[] carriedColumns,
        RowNotes notes,
        CancellationToken cancellation
    )
    {
        foreach (TableBatch batch in reading.Batches(data, carriedColumns, cancellation))
        {
            Prediction[] results = Results(batch, 1, options, all =>
                reading.ForEach(
                    batch,
                    row => all[row.Index] = Score(row.Block, row.Row, row.Design, row.Symbols),
                    cancellation
                )
            );
            notes.Add(batch, row => results[row].Status);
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
            var design = new SparseVector();
            model.Encoding.Layout.AddRow(block, 0, design);
            prediction = Score(block, 0, design, reading.Symbols);
        });
        return prediction;
    }

    private Prediction Score(DesignBlock block, int row, SparseVector design, ReadOnlySpan<double> symbols)
    {
        double eta = design.Dot(model.Linear.Values) + (block.Offset.IsEmpty ? 0 : block.Offset.Span[row]);
        double? groupVariance = newLevels?.Variance(0, block, row);
        return Score(design, eta, groupVariance ?? 0, symbols) with { HasNewLevel = groupVariance is not null };
    }

    private Prediction Score(SparseVector design, double eta, double groupVariance, ReadOnlySpan<double> symbols)
    {
        LinearEstimate linear = model.Linear;
        if (type == PredictionType.Link)
        {
            double error = NewLevels.Widened(linear.StandardError(design), groupVariance);
            return linear.Determines(design)
                ? Prediction.Of(eta, error, eta - (quantile * error), eta + (quantile * error))
                : new() { Status = PredictionStatus.Undetermined };
        }

        if (Locate(model, design, symbols, ref eta) is not PredictionStatus.Predicted and var status)
        {
            return new() { Status = status };
        }

        (double value, double slope) = curves[2].At(eta, symbols);

        // A shape's uncertainty is carried to the link scale, as the change in η that would move the prediction as far.
        double perShape = shape == RowReading.None || slope == 0 ? 0 : ShapeSlope(eta, symbols) / slope;
        double linkError = NewLevels.Widened(linear.StandardError(design, perShape), groupVariance);
        if (perShape != 0 && linear.ShapeRoot is null)
        {
            linkError = double.Hypot(linkError, perShape * model.Symbols[shape].StandardError!.Value);
        }

        PredictorRange range = model.Formulas.PredictorRange(symbols);
        double below = ValueWithin(range, eta - (quantile * linkError), symbols),
            above = ValueWithin(range, eta + (quantile * linkError), symbols);
        bool falls = double.IsNaN(below - above) ? slope < 0 : below > above;
        return Prediction.Of(value, Math.Abs(slope) * linkError, falls ? above : below, falls ? below : above);
    }

    /// <summary>Past the end of η's range, the limit there.</summary>
    private double ValueWithin(PredictorRange range, double eta, ReadOnlySpan<double> symbols)
    {
        bool isMean =
            quantity == PredictedQuantity.Mean
            || (quantity == PredictedQuantity.Response && model.Formulas.StatisticIsResponse);
        return double.IsNaN(eta) ? eta
            : isMean && eta <= range.Lower ? range.MeanAtLower
            : isMean && eta >= range.Upper ? range.MeanAtUpper
            : curves[2].At(Math.Clamp(eta, range.Lower, range.Upper), symbols).Value;
    }

    /// <summary>The prediction's derivative by the shape at a fixed η, by a five-point difference.</summary>
    private double ShapeSlope(double eta, ReadOnlySpan<double> symbols)
    {
        return ((8 * (At(1, symbols) - At(-1, symbols))) - (At(2, symbols) - At(-2, symbols))) / (12 * shapeStep);

        double At(int steps, ReadOnlySpan<double> values) => curves[2 + steps].At(eta, Moved(values, steps)).Value;
    }

    private double ShapeStep()
    {
        ValueSet set = model.Formulas.SymbolSet(shape, reading.Symbols);
        double centre = reading.Symbols[shape],
            room = Math.Min(centre - set.Lower, set.Upper - centre);
        return 1e-4 * Math.Min(room, Math.Max(Math.Abs(centre), model.Symbols[shape].StandardError!.Value));
    }

    private double[] Moved(ReadOnlySpan<double> symbols, int steps)
    {
        double[] moved = [.. symbols];
        if (shape != RowReading.None)
        {
            moved[shape] += steps * shapeStep;
        }

        return moved;
    }

    /// <summary>Whether changing a symbol changes the prediction. In doubt it does.</summary>
    private bool Matters(int symbol)
    {
        if (type == PredictionType.Link)
        {
            return false;
        }

        double[] first = RowReading.StandIns(model),
            second = [.. first];
        second[symbol] = double.IsNaN(model.Symbols[symbol].Value)
            ? RowReading.StandIns(model, variant: 1)[symbol]
            : (1.001 * first[symbol]) + 1e-9;
        PredictorRange range = model.Formulas.PredictorRange(first),
            moved = model.Formulas.PredictorRange(second);
        double eta = new IntervalMap(range.Lower, range.Upper).ValueAt(-0.6);
        double value = model.Formulas.Predict(quantity, eta, first).Value;
        return first[symbol] == second[symbol]
            || (range.Lower, range.Upper) != (moved.Lower, moved.Upper)
            || !(Math.Abs(model.Formulas.Predict(quantity, eta, second).Value - value) < 1e-13 * Math.Abs(value));
    }
}
