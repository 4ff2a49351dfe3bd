using GlmDerive.Families;

namespace GlmDerive.Fitting.Rows;

/// <summary>
/// The finite ends of η's range, on which an optimum can lie. Mostly the deviance holds off every row but one whose statistic sits on the end.
/// At a soft wall it holds off none, as when a normal mean must be positive.
/// </summary>
/// <param name="Any">Some row may come to rest on a wall.</param>
/// <param name="LowerIsSoft">Any row may rest on the lower one.</param>
/// <param name="UpperIsSoft">Any row may rest on the upper one.</param>
internal readonly record struct Walls(bool Any, bool LowerIsSoft, bool UpperIsSoft)
{
    /// <param name="model">The family and the link.</param>
    /// <param name="symbols">The symbols' values.</param>
    /// <param name="centre">A typical η.</param>
    public static Walls Of(RowModel model, double[] symbols, double centre)
    {
        PredictorRange range = model.PredictorRange(symbols);
        bool lower = IsSoft(model, symbols, centre, range.Lower),
            upper = IsSoft(model, symbols, centre, range.Upper);
        return new(
            lower || upper || double.IsFinite(range.Lower + range.MeanAtLower) || double.IsFinite(range.Upper + range.MeanAtUpper),
            lower,
            upper
        );
    }

    /// <summary>Whether the score of a typical row stays bounded as η nears the wall.</summary>
    private static bool IsSoft(RowModel model, double[] symbols, double centre, double wall)
    {
        if (double.IsInfinity(wall))
        {
            return false;
        }

        using var rows = new RowBuffers(symbols.Length) { Count = 2 };
        for (int s = 0; s < symbols.Length; s++)
        {
            rows.Symbol(s)[..2].Fill(symbols[s]);
        }

        rows.Statistic[..2].Fill(model.Predict(PredictedQuantity.Mean, centre, symbols).Value);
        (rows.Eta[0], rows.Eta[1]) = (wall + (1e-5 * (centre - wall)), wall + (1e-11 * (centre - wall)));
        model.Evaluate(rows, RowOutputs.None);
        return Math.Abs(rows.Score[1]) <= 1.1 * Math.Abs(rows.Score[0]);
    }
}
