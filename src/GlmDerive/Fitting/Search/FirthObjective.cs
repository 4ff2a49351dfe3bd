using GlmDerive.Families;
using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Sums;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Search;

/// <summary>
/// The deviance less φ·ln det XᵀWX, which is Jeffreys' prior. Each evaluation takes two passes: the second needs the
/// first's leverages.
/// </summary>
/// <param name="observations">The rows.</param>
/// <param name="prior">
/// The columns of the prior's information. They stay those of the full model while a coefficient is profiled or
/// dropped.
/// </param>
internal sealed class FirthObjective(Observations observations, Basis prior) : DevianceObjective(observations)
{
    public override Point Evaluate(Basis basis, double[] position, PassKind kind)
    {
        var predictor = new Predictor(basis, position);
        var expected = new PassKind(Curvature.Expected);
        Factor information = Factor.Cholesky(
            WeightedSums
                .Of(
                    Observations,
                    prior,
                    0,
                    (block, _) =>
                    {
                        block.Predict(predictor);
                        Fill(block, expected, new PointTotals());
                    }
                )
                .Products,
            Observations.Crew
        );

        if (information.SmallestPivot == 0)
        {
            return new Point(
                basis,
                position,
                kind,
                new PointTotals { Objective = double.NaN, Magnitude = double.NaN },
                new double[basis.Count],
                null
            );
        }

        Point point = new Adjusted(Observations, new Leverage(prior, information)).Evaluate(
            basis,
            position,
            kind with
            {
                Curvature = Curvature.Expected,
            }
        );
        double penalty = point.Totals.Penalty = -Observations.Plan.FixedDispersion * information.LogDeterminant();
        point.Totals.Objective += penalty;
        point.Totals.Magnitude += Math.Abs(penalty);
        return point;
    }

    private sealed class Adjusted(Observations observations, Leverage leverage) : DevianceObjective(observations)
    {
        public override void Fill(RowBlock block, PassKind kind, PointTotals totals)
        {
            Fill(block, kind, totals, RowOutputs.WeightSlope);
            Span<double> pull = leverage.Of(block, block.Terms.Weight);
            Spans.Multiply(pull, pull, block.Silence(block.Terms.WeightSlope));
            Spans.AddScaled(block.Terms.Score[..block.Count], Observations.Plan.FixedDispersion / 2, pull);
        }
    }
}
