using GlmDerive.LinearAlgebra;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Inference;

/// <summary>Divides a row's squared score by 1 − leverage, as HC2 does, or by its square, as HC3 does.</summary>
internal sealed record LeverageAdjustment(LinearPredictor[] Predictors, Leverage Leverage, bool IsSquared);

/// <summary>The meat of a sandwich: weights that are the products of each row's scores.</summary>
internal sealed record ScoreProducts(Summands Scores, int PredictorCount, double Inflation) : Summands
{
    /// <summary>A row whose leverage is this near 1 has a score of 0, and tells nothing of its own variance.</summary>
    private const double FullLeverage = 1e-12;

    public LeverageAdjustment? Adjustment { get; init; }

    public override void Fill(RowBlock block, PointTotals totals)
    {
        Span<double> factors = stackalloc double[block.Count];
        factors.Fill(Inflation);
        if (Adjustment is { } adjustment)
        {
            new ObjectiveSummands(adjustment.Predictors, Curvature.Expected).Fill(block, new PointTotals());
            Span<double> leverage = adjustment.Leverage.Of(block, block.Terms.Weight);
            for (int row = 0; row < factors.Length; row++)
            {
                double rest = 1 - leverage[row];
                factors[row] /=
                    rest < FullLeverage ? double.NaN
                    : adjustment.IsSquared ? rest * rest
                    : rest;
            }
        }

        Scores.Fill(block, totals);
        for (int k = 0; k < PredictorCount; k++)
        {
            for (int j = 0; j <= k; j++)
            {
                Span<double> weight = block.Terms.WeightOf(k, j)[..block.Count];
                Spans.Multiply(weight, block.Terms.ScoreOf(k), block.Terms.ScoreOf(j));
                Spans.Multiply(weight, weight, factors);
            }
        }
    }
}
