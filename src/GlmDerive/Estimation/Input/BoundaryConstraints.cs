using GlmDerive.Families;

namespace GlmDerive.Estimation.Input;

/// <summary>
/// The finite ends of η's range, on which an optimum can lie. Mostly the deviance holds off every row but one whose
/// statistic sits on the end. At a soft boundary it holds off none, as when a normal mean must be positive.
/// </summary>
/// <param name="Any">Some row may come to rest on a boundary.</param>
/// <param name="LowerIsSoft">Any row may rest on the lower one.</param>
/// <param name="UpperIsSoft">Any row may rest on the upper one.</param>
/// <param name="OnlyByRounding">
/// The slope at a boundary is infinite though the deviance is not. The optimum is then inside, but perhaps by less than
/// a rounding.
/// </param>
internal readonly record struct BoundaryConstraints(bool Any, bool LowerIsSoft, bool UpperIsSoft, bool OnlyByRounding)
{
    /// <summary>
    /// A score that grows as 1/gap, and so a deviance without bound, has a <see cref="ScoreGrowth"/> of 1e6.
    /// </summary>
    private const double FiniteDeviance = 1e5,
        FiniteScore = 1.1;

    /// <param name="model">The family and the link.</param>
    /// <param name="symbols">The symbols' values.</param>
    /// <param name="centre">A typical η.</param>
    public static BoundaryConstraints Of(RowModel model, double[] symbols, double centre)
    {
        PredictorRange range = model.PredictorRange(symbols);
        double lower = ScoreGrowth(model, symbols, centre, range.Lower),
            upper = ScoreGrowth(model, symbols, centre, range.Upper);
        bool holds =
            lower <= FiniteScore
            || upper <= FiniteScore
            || double.IsFinite(range.Lower + range.MeanAtLower)
            || double.IsFinite(range.Upper + range.MeanAtUpper);
        double soft = holds ? FiniteScore : FiniteDeviance;
        return new(holds || lower <= soft || upper <= soft, lower <= soft, upper <= soft, !holds);
    }

    /// <summary>How many times a typical row's score grows as its gap to the boundary shrinks a millionfold.</summary>
    private static double ScoreGrowth(RowModel model, double[] symbols, double centre, double boundary)
    {
        if (double.IsInfinity(boundary))
        {
            return double.PositiveInfinity;
        }

        using var rows = new RowBuffers(symbols.Length) { Count = 2 };
        for (int s = 0; s < symbols.Length; s++)
        {
            rows.Symbol(s)[..2].Fill(symbols[s]);
        }

        rows.Statistic[..2].Fill(model.Predict(PredictedQuantity.Mean, centre, symbols).Value);
        (rows.Eta[0], rows.Eta[1]) = (
            boundary + (1e-5 * (centre - boundary)),
            boundary + (1e-11 * (centre - boundary))
        );
        model.Evaluate(rows, RowOutputs.None);
        return rows.Score[1] == 0 ? 0 : Math.Abs(rows.Score[1] / rows.Score[0]);
    }
}
