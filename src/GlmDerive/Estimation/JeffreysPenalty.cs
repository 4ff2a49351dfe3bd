using GlmDerive.Estimation.Degeneracy;
using GlmDerive.Families;
using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Estimation;

/// <summary>
/// Firth's penalty, −φ·ln det XᵀWX, which is Jeffreys' prior. Its score takes a pass of its own, since it needs each
/// row's leverage.
/// </summary>
internal sealed class JeffreysPenalty : Penalty
{
    /// <summary>
    /// An information whose columns are at least this independent gives the determinant its digits without whitening.
    /// </summary>
    private const double SafePivot = 1e-4;

    /// <summary>
    /// The columns of the prior's information. They stay those of the full model while a coefficient is profiled or
    /// dropped.
    /// </summary>
    private readonly Parametrisation prior;

    private readonly double dispersion;

    public JeffreysPenalty(GlmObservations rows, Parametrisation all)
    {
        List<NullDirection> aliased = Aliasing.Find(rows, all, new UnitWeights());
        prior = all.Without(aliased);
        prior = rows.QrIsAffordable ? prior.WhitenedBy(new Whitening(Aliasing.Factorise(rows, prior))) : prior;
        dispersion = rows.Plan.FixedDispersion;
    }

    public override bool AddsCurvature => false;

    public override Point AddTo(Point at, Observations rows)
    {
        LinearPredictor[] predictors = LinearPredictor.At(at.Columns, at.Position);
        bool isAtHand =
            at is { Evaluation.Curvature: Curvature.Expected, Information.SmallestPivot: > SafePivot }
            && at.Columns.Columns.SequenceEqual(prior.Columns);
        Parametrisation columns = isAtHand ? at.Columns : prior;
        CholeskyFactor information = isAtHand
            ? at.Information!.ToDense()
            : CholeskyFactor.Of(
                rows.Run(new DesignPass(new ObjectiveSummands(predictors, Curvature.Expected), prior))
                    .FinishDense()
                    .Products,
                rows.Parallelism
            );
        if (information.SmallestPivot == 0)
        {
            at.Totals.AddPenalty(double.NaN);
            return at;
        }

        at.Totals.AddPenalty(
            -dispersion * (information.LogDeterminant() + (columns.First.Whitening?.LogDeterminant ?? 0))
        );
        var pass = new DesignPass(
            new LeveragePull(predictors, new Leverage(columns, information, rows.Parallelism.Cancellation)),
            at.Columns,
            WithProducts: false
        );
        return at with { Score = Vectors.Sum(at.Score, dispersion / 2, rows.Run(pass).Finish().Score) };
    }

    /// <summary>The slope of ln det XᵀWX in each row's η: its leverage times d ln w/dη.</summary>
    private sealed record LeveragePull(LinearPredictor[] Predictors, Leverage Leverage) : Summands
    {
        public override void Fill(RowBlock block, PointTotals totals)
        {
            block.Predict(Predictors);
            ((GlmBlock)block).Evaluate(new Evaluation(Curvature.Expected), totals, RowOutputs.WeightSlope);
            Spans.Multiply(
                block.Terms.Score[..block.Count],
                Leverage.Of(block, block.Terms.Weight),
                block.Mask(block.Terms.WeightSlope)
            );
        }
    }
}
