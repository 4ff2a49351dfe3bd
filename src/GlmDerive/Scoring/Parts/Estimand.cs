using GlmDerive.Models;
using GlmDerive.Numerics;

namespace GlmDerive.Scoring.Parts;

/// <summary>What a prediction estimates: a function of a row's predictors. Threads may share it.</summary>
internal abstract class Estimand
{
    /// <param name="row">The row.</param>
    /// <param name="quantile">The half-width of the interval, in standard errors.</param>
    public abstract Prediction Predict(RowPredictors row, double quantile);

    /// <summary>Whether a symbol's value changes it. In doubt it does.</summary>
    public virtual bool DependsOn(PartModel model, int symbol) => true;

    protected static Prediction None(PredictionStatus status) => new() { Status = status };

    /// <summary>
    /// With Wald's interval on the scale that sends the finite ends of a range to infinity: a logarithm or a logit.
    /// </summary>
    protected static Prediction Within(IntervalMap range, double value, double error, double quantile)
    {
        double position = PositionOf(range, value),
            reach = quantile * error;
        if (double.IsInfinity(range.Lower) && double.IsInfinity(range.Upper))
        {
            return Prediction.Of(value, error, value - reach, value + reach);
        }

        reach /= range.Map(position).Slope;
        return error == 0
            ? Prediction.Of(value, 0, value, value)
            : Prediction.Of(value, error, range.ValueAt(position - reach), range.ValueAt(position + reach));
    }

    /// <summary>The inverse of the range's map.</summary>
    protected static double PositionOf(IntervalMap range, double value) =>
        PredictionCurve.PositionOf(value, range.Lower, range.Upper);

    /// <summary>Where the response can lie, whatever the predictors.</summary>
    protected static IntervalMap RangeOfResponse(RowPredictors row, IReadOnlyList<double> massPoints)
    {
        Families.ValueSet support = row.Model.Density!.Support(row.Symbols);
        return new(massPoints.Append(support.Lower).Min(), massPoints.Append(support.Upper).Max());
    }
}

/// <summary>One part's η.</summary>
internal sealed class PredictorEstimand(int part) : Estimand
{
    public override Prediction Predict(RowPredictors row, double quantile) =>
        row.Determines(part)
            ? Within(
                new(double.NegativeInfinity, double.PositiveInfinity),
                row.Etas[part],
                row.StandardErrorOf(part),
                quantile
            )
            : None(PredictionStatus.Undetermined);

    public override bool DependsOn(PartModel model, int symbol) => false;
}

/// <summary>The probability of one level of a factor, with an interval on the logit scale.</summary>
internal sealed class LevelEstimand(int level) : Estimand
{
    public override Prediction Predict(RowPredictors row, double quantile)
    {
        double probability = row.Probabilities()[level];
        return !row.IsInRange ? None(PredictionStatus.OutOfRange)
            : row.Model.Choice.EmptyLevels.Contains(level) ? Prediction.Of(0, double.NaN, double.NaN, double.NaN)
            : !row.Determines(etas => [Logit(row.Probabilities(etas))]) ? None(PredictionStatus.Undetermined)
            : Within(new(0, 1), probability, row.StandardError(row.SlopesOf(level)), quantile);
    }

    /// <summary>
    /// The other levels are summed, since 1 − p has no digits left near a limit. One that has underflowed is NaN.
    /// </summary>
    private double Logit(double[] probabilities) =>
        Figure.Of(Math.Log(probabilities[level]) - Math.Log(probabilities.Where((_, other) => other != level).Sum()))
        ?? double.NaN;
}
