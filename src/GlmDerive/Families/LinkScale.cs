namespace GlmDerive.Families;

/// <summary>What a difference in the linear predictor measures.</summary>
internal enum EffectMeasure
{
    Other,
    Difference,
    LogRatio,
    LogOddsRatio,

    /// <summary>Of the cumulative hazard −ln(1 − p), or of its mirror image −ln p.</summary>
    LogHazardRatio,
}

/// <summary>
/// Finds what a link's scale measures from the differential equation that its inverse obeys. So the answer is the same
/// under any name: for a user's link, and for a canonical one.
/// </summary>
internal static class LinkScale
{
    /// <summary>Far above the rounding of a slope, and far below the gap between any two links.</summary>
    private const double Tolerance = 1e-7;

    /// <summary>Two different slopes may cross once or twice.</summary>
    private const int ProbeCount = 3;

    /// <summary>Nearest to 0 first, since the tails lose digits.</summary>
    private static readonly double[] Probes = [-0.3, 0.4, -0.9, 1.1, -2.2, 2.5, -5, 6, -12, 14, -30, 35];

    /// <param name="model">The family under its link.</param>
    /// <param name="quantity">What the link applies to.</param>
    /// <param name="symbols">Any valid values of the family's symbols.</param>
    public static EffectMeasure Of(RowModel model, PredictedQuantity quantity, double[] symbols)
    {
        PredictorRange range = model.PredictorRange(symbols);
        return Of(
            eta =>
                eta > range.Lower && eta < range.Upper
                    ? model.Predict(quantity, eta, symbols)
                    : (double.NaN, double.NaN),
            range.MeanAtUpper
        );
    }

    /// <param name="inverse">The link's inverse and its slope; NaN outside its range.</param>
    /// <param name="trials">The upper end of the inverse's values.</param>
    public static EffectMeasure Of(Func<double, (double Value, double Slope)> inverse, double trials)
    {
        (double Value, double Slope)[] points =
        [
            .. Probes.Select(inverse).Where(point => !double.IsNaN(point.Value)).Take(ProbeCount),
        ];
        bool HasSlope(Func<double, double> slopeAt) =>
            points.Length > 0
            && Array.TrueForAll(
                points,
                point => Math.Abs(slopeAt(point.Value) - point.Slope) <= Tolerance * Math.Abs(point.Slope)
            );

        // A count of successes has the odds μ/(n − μ).
        bool isOdds = HasSlope(p => p * (1 - p)) || HasSlope(mean => mean * (1 - (mean / trials)));
        bool isHazard = HasSlope(p => -(1 - p) * Math.Log(1 - p)) || HasSlope(p => -p * Math.Log(p));
        return HasSlope(_ => 1) ? EffectMeasure.Difference
            : HasSlope(mean => mean) ? EffectMeasure.LogRatio
            : isOdds ? EffectMeasure.LogOddsRatio
            : isHazard ? EffectMeasure.LogHazardRatio
            : EffectMeasure.Other;
    }
}
