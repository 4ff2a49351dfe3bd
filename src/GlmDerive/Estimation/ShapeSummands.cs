using GlmDerive.Families;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Estimation;

/// <summary>
/// The log-likelihood's score and observed information, with an estimated shape as a second predictor. The objective is
/// −2ℓ.
/// </summary>
/// <param name="Predictors">The first.</param>
/// <param name="IsUncoupled">
/// Leaves out the mixed derivatives, as on a boundary, where the coefficients cannot follow the shape.
/// </param>
internal sealed record ShapeSummands(LinearPredictor[] Predictors, bool IsUncoupled = false) : Summands
{
    public override void Fill(RowBlock block, PointTotals totals)
    {
        var rows = (GlmBlock)block;
        RowBuffers terms = block.Terms;
        block.Predict(Predictors);
        block.Evaluate(new Evaluation(Curvature.Observed), totals);
        Spans.Scale(terms.Weight[..block.Count], 1 / rows.Observations.Plan.FixedDispersion);
        Spans.Scale(terms.Score[..block.Count], 1 / rows.Observations.Plan.FixedDispersion);
        rows.UseDensitySymbols(1);
        rows.Model.ShapeDerivatives(terms);
        totals.Objective -= 2 * rows.SumLogDensities();
        Weigh(terms.ShapeScore, 1, terms.ScoreOf(1));
        Weigh(terms.ShapeCurvature, -1, terms.WeightOf(1, 1));
        Weigh(terms.ShapeCross, IsUncoupled ? 0 : -1, terms.WeightOf(1, 0));

        void Weigh(Span<double> derivative, double sign, Span<double> target)
        {
            Spans.Multiply(target[..block.Count], block.Mask(derivative), block.Multiplicity);
            Spans.Scale(target[..block.Count], sign);
        }
    }
}
