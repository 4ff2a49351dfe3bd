using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Sums;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Search;

/// <summary>
/// A sum over rows of functions of η, to be minimised. One fused pass gives its value, its score and its information.
/// </summary>
internal abstract class Objective(Observations observations)
{
    public Observations Observations => observations;

    public virtual Point Evaluate(Basis basis, double[] position, PassKind kind)
    {
        var predictor = new Predictor(basis, position);
        PointSums all = observations.Sum(() => new PointSums(this, predictor, kind));
        (double[] score, Triangle? products) = all.Design.Finish();
        return new Point(
            basis,
            position,
            kind,
            all.Totals,
            score,
            products is null ? null : Factor.Cholesky(products, observations.Crew)
        )
        {
            Reach = all.Design.Reach,
        };
    }

    /// <summary>The QR factor of √W·X at a point, with the working residual as a last column if asked.</summary>
    public Factor Factorise(Point at, Basis columns, bool withResidual)
    {
        var predictor = new Predictor(at.Basis, at.Position);
        return QrSums.Of(observations, columns, Terms, withResidual);

        void Terms(RowBlock block)
        {
            block.Predict(predictor);
            Fill(block, new PassKind(Curvature.Expected), new PointTotals());
        }
    }

    /// <summary>
    /// From a block's η, fills its <c>Objective</c>, <c>Score</c> and <c>Weight</c>, prior weights included.
    /// </summary>
    public abstract void Fill(RowBlock block, PassKind kind, PointTotals totals);

    private sealed class PointSums(Objective objective, Predictor predictor, PassKind kind) : IRowSums<PointSums>
    {
        public DesignSums Design { get; } = new(predictor.Basis, kind.Curvature != Curvature.None);

        public PointTotals Totals { get; } = new();

        public void Add(RowBlock block)
        {
            block.Predict(predictor);
            objective.Fill(block, kind, Totals);
            Totals.Add(block.Terms);
            Design.Add(block, block.In(predictor.Basis), block.Terms.Score, block.Terms.Weight);
        }

        public void Merge(PointSums later)
        {
            Design.Merge(later.Design);
            Totals.Merge(later.Totals);
        }
    }
}
