using GlmDerive.Families;
using GlmDerive.Families.Densities;
using GlmDerive.Models;
using GlmDerive.Numerics;

namespace GlmDerive.Scoring.Parts;

/// <summary>
/// A moment or a parameter, whose derivatives by the predictors are found by differences. Where one predictor alone
/// moves it, its interval is that predictor's, carried through the link.
/// </summary>
internal abstract class SmoothEstimand : Estimand
{
    /// <summary>
    /// The share of a predictor's standard error by which it is moved. Both errors of the difference are then near
    /// 1e-7.
    /// </summary>
    private const double StepInErrors = 1e-3;

    /// <summary>The longest step, as a share of a predictor that is above 1 in size.</summary>
    private const double LongestStep = 1e-4;

    /// <summary>A predictor that gives less than this share of the standard error gives only rounding.</summary>
    private const double NegligibleShare = 1e-6;

    /// <summary>The prediction with no standard error, which costs far less.</summary>
    public Prediction Estimate(RowPredictors row)
    {
        double value = ValueAt(row.Model, row.Etas, row.Symbols);
        if (!double.IsFinite(value))
        {
            return None(
                row.Status() is not PredictionStatus.Predicted and var status ? status : PredictionStatus.Infinite
            );
        }

        IntervalMap range = RangeOf(row);
        return value < range.Lower || value > range.Upper ? None(PredictionStatus.OutOfRange)
            : row.Determines(etas =>
                [Figure.Of(PositionOf(range, ValueAt(row.Model, etas, row.Symbols))) ?? double.NaN]
            )
                ? Prediction.Of(value, double.NaN, double.NaN, double.NaN)
            : None(PredictionStatus.Undetermined);
    }

    public sealed override Prediction Predict(RowPredictors row, double quantile)
    {
        Prediction estimate = Estimate(row);
        if (estimate.Value is not { } value)
        {
            return estimate;
        }

        double[] errors = [.. row.Etas.Select((_, k) => row.StandardErrorOf(k))],
            slopes = [.. errors.Select((error, k) => Slope(row, k, value, error))];
        double total = row.StandardError(slopes);
        IntervalMap range = RangeOf(row);
        if (
            Enumerable
                .Range(0, slopes.Length)
                .Where(k => Math.Abs(slopes[k] * errors[k]) > NegligibleShare * total)
                .ToArray()
            is not [var only]
        )
        {
            return Within(range, value, total, quantile);
        }

        double reach = Math.CopySign(quantile * errors[only], slopes[only]);
        double lower = Bound(row, row.Moved(only, -reach), range.Lower),
            upper = Bound(row, row.Moved(only, reach), range.Upper);
        bool isMonotone = !(lower > value) && !(upper < value);
        return isMonotone
            ? Prediction.Of(value, total, Math.Max(lower, range.Lower), Math.Min(upper, range.Upper))
            : Within(range, value, total, quantile);
    }

    /// <summary>Its derivative by each predictor, given its value.</summary>
    public double[] Slopes(RowPredictors row, double value) =>
        [.. row.Etas.Select((_, k) => Slope(row, k, value, Figure.Of(row.StandardErrorOf(k)) ?? 1))];

    public sealed override bool DependsOn(PartModel model, int symbol)
    {
        const double Rounding = 1e-13;
        RowDensity density = model.Density!;
        double[] first = PartReading.StandIns(model),
            second = [.. first];
        second[symbol] = RowReading.StandIn(density.SymbolSet(symbol, first), variant: 1);
        double[] etas =
        [
            .. model.Parts.Select((_, k) => density.PredictorOf(k, RowReading.StandIn(density.SetOf(k, first)), first)),
        ];
        double value = ValueAt(model, etas, first);
        bool rangeMoves = RangeOf(new RowPredictors(model, first)) != RangeOf(new RowPredictors(model, second));
        return first[symbol] == second[symbol]
            || rangeMoves
            || !(Math.Abs(ValueAt(model, etas, second) - value) < Rounding * Math.Abs(value));
    }

    protected abstract double ValueAt(PartModel model, double[] etas, double[] symbols);

    protected abstract IntervalMap RangeOf(RowPredictors row);

    protected static IntervalMap RangeOf(ValueSet set) => new(set.Lower, set.Upper);

    /// <summary>
    /// Past the end of η's range, a bound is the end of the estimand's own. One that could not be computed stays NaN.
    /// </summary>
    private double Bound(RowPredictors row, double[] etas, double end) =>
        ValueAt(row.Model, etas, row.Symbols) is var bound && double.IsNaN(bound) && !row.Distribution(etas).IsValid
            ? end
            : bound;

    /// <summary>Central, or one-sided at the edge of η's range.</summary>
    private double Slope(RowPredictors row, int k, double value, double error)
    {
        if (!(error > 0))
        {
            return 0;
        }

        double step = Math.Min(StepInErrors * error, LongestStep * Math.Max(1, Math.Abs(row.Etas[k])));
        (double[] forward, double[] back) = (row.Moved(k, step), row.Moved(k, -step));
        double above = ValueAt(row.Model, forward, row.Symbols),
            below = ValueAt(row.Model, back, row.Symbols);
        return forward[k] == back[k] ? 0
            : double.IsFinite(above - below) ? (above - below) / (forward[k] - back[k])
            : double.IsFinite(above) ? (above - value) / step
            : (value - below) / step;
    }
}

/// <summary>E[Y].</summary>
internal sealed class ExpectationEstimand : SmoothEstimand
{
    protected override double ValueAt(PartModel model, double[] etas, double[] symbols) =>
        model.Density!.At(etas, symbols).Mean;

    protected override IntervalMap RangeOf(RowPredictors row) => RangeOfResponse(row, row.Distribution().MassPoints);
}

/// <summary>Var[Y].</summary>
internal sealed class VarianceEstimand : SmoothEstimand
{
    protected override double ValueAt(PartModel model, double[] etas, double[] symbols) =>
        model.Density!.At(etas, symbols).Variance;

    protected override IntervalMap RangeOf(RowPredictors row) => new(0, double.PositiveInfinity);
}

/// <summary>What one part's link applies to.</summary>
internal sealed class PartEstimand(int part) : SmoothEstimand
{
    protected override double ValueAt(PartModel model, double[] etas, double[] symbols) =>
        model.Density!.ValueOf(part, etas, symbols).Value;

    protected override IntervalMap RangeOf(RowPredictors row) => RangeOf(row.Model.Density!.SetOf(part, row.Symbols));
}

/// <summary>A family's mean μ or its declared parameter, before any extra zeros.</summary>
internal sealed class FamilyEstimand(Family family, Link link, PredictedQuantity quantity) : SmoothEstimand
{
    private readonly RowModel formulas = family.Bind(link);

    protected override double ValueAt(PartModel model, double[] etas, double[] symbols)
    {
        double[] values = SymbolsOf(model, etas, symbols);
        PredictorRange range = formulas.PredictorRange(values);
        return etas[0] >= range.Lower && etas[0] <= range.Upper
            ? formulas.Predict(quantity, etas[0], values).Value
            : double.NaN;
    }

    protected override IntervalMap RangeOf(RowPredictors row) =>
        RangeOf(
            family.Scalars.Set(
                quantity == PredictedQuantity.Mean ? FamilySet.Mean : FamilySet.Parameter,
                SymbolsOf(row.Model, row.Etas, row.Symbols)
            )
        );

    /// <summary>With the nuisance symbol at its part's value, if it has a part.</summary>
    private double[] SymbolsOf(PartModel model, double[] etas, double[] symbols) =>
        [
            .. family.Symbols.Select(
                (symbol, s) =>
                    symbol.IsNuisance && model.Parts is [_, var second, ..] && second.Name == symbol.Name
                        ? model.Density!.ValueOf(1, etas, symbols).Value
                        : symbols[s]
            ),
        ];
}
