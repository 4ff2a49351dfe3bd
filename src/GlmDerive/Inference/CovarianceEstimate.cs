using GlmDerive.Fitting;
using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Search;
using GlmDerive.Fitting.Sums;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Inference;

/// <summary>
/// The covariance of the estimates, as a root F with covariance F·Fᵀ. It has a row for each of the optimum's
/// coordinates, and then one for the shape where that is not orthogonal to them.
/// </summary>
internal sealed class CovarianceEstimate(Optimum optimum, FitOptions options, long observations)
{
    private const long MostClusterNumbers = 400_000_000;

    private readonly Basis basis = optimum.At.Basis;
    private readonly bool isJoint = optimum is { Shape.Limit: null, Observations.Model.ShapeIsEntangled: true };

    /// <param name="dispersion">φ; NaN if it has no estimate.</param>
    public LinearEstimate ToLinearEstimate(double dispersion)
    {
        double[][]? root = Root(dispersion);
        double[][] unseen =
        [
            .. optimum.Aliased.Concat(optimum.Separation?.Free ?? []).Select(aliased => aliased.Direction),
        ];
        return root is null || !Array.TrueForAll(root, row => double.IsFinite(Spans.Total(row).Magnitude))
            ? new(
                optimum.Coefficients,
                Array.ConvertAll(optimum.Coefficients, _ => Array.Empty<double>()),
                unseen,
                isJoint ? [] : null
            )
            : new(optimum.Coefficients, basis.DirectionsOf(root), unseen, isJoint ? root[^1] : null);
    }

    private double[][]? Root(double dispersion)
    {
        Factor information =
            isJoint ? optimum.Shape!.Joint
            : options.Covariance == CovarianceKind.Observed ? Observed()
            : optimum.At.Information!;
        if (information.SmallestPivot == 0)
        {
            return null;
        }

        if (options.Cluster is null && options.Covariance < CovarianceKind.HC0)
        {
            return Array.ConvertAll(
                information.InverseRoot,
                row =>
                {
                    var scaled = new double[row.Length];
                    Spans.AddScaled(scaled, isJoint ? 1 : Math.Sqrt(dispersion), row);
                    return scaled;
                }
            );
        }

        if (observations <= basis.Count)
        {
            return null;
        }

        if ((options.Cluster is null ? RowMeat() : ClusterMeat()) is not { } products)
        {
            return null;
        }

        Triangle meat = Factor.Cholesky(products, optimum.Observations.Crew).Lower;
        double[][] root = Array.ConvertAll(information.Norms, _ => new double[meat.Order]);
        for (int k = 0; k < root.Length; k++)
        {
            var column = new double[root.Length];
            for (int i = k; i < column.Length; i++)
            {
                column[i] = meat[i, k];
            }

            column = information.Solve(column);
            for (int i = 0; i < column.Length; i++)
            {
                root[i][k] = column[i];
            }
        }

        return root;
    }

    private Factor Observed() =>
        new DevianceObjective(optimum.Observations)
            .Evaluate(basis, optimum.At.Position, new PassKind(Curvature.Observed))
            .Information!;

    /// <summary>
    /// Fills <c>Score</c>, and for a joint covariance <c>ShapeScore</c>, on the scale of the information that they are
    /// paired with.
    /// </summary>
    private void FillScores(RowBlock block, Predictor predictor)
    {
        if (isJoint)
        {
            ShapeSearch.FillDerivatives(block, predictor);
            return;
        }

        block.Predict(predictor);
        new DevianceObjective(optimum.Observations).Fill(block, new PassKind(Curvature.Expected), new PointTotals());
    }

    /// <summary>Null if it divides by 1 − leverage, and some row has leverage 1.</summary>
    private Triangle? RowMeat()
    {
        Predictor predictor = optimum.Predictor;
        var leverage = options.Covariance >= CovarianceKind.HC2 ? new Leverage(basis, optimum.At.Information!) : null;
        double inflation =
            options.Covariance == CovarianceKind.HC1
                ? (double)observations / (observations - optimum.Estimable.Count - (isJoint ? 1 : 0))
                : 1;
        (double[] border, Triangle products, double[] corner) = WeightedSums.Of(
            optimum.Observations,
            basis,
            1,
            (block, totals) =>
            {
                block.Predict(predictor);
                new DevianceObjective(optimum.Observations).Fill(
                    block,
                    new PassKind(Curvature.Expected),
                    new PointTotals()
                );
                Span<double> hat = leverage is null ? default : leverage.Of(block, block.Terms.Weight);
                var factors = new double[block.Count];
                for (int row = 0; row < factors.Length; row++)
                {
                    // A row of leverage 1 has a score of 0, and tells nothing of its own variance.
                    double rest = hat.IsEmpty ? 1 : 1 - hat[row];
                    factors[row] =
                        rest < 1e-12
                            ? double.NaN
                            : inflation / (options.Covariance == CovarianceKind.HC3 ? rest * rest : rest);
                }

                FillScores(block, predictor);
                Span<double> score = block.Terms.Score,
                    shapeScore = block.Terms.ShapeScore;
                for (int row = 0; row < factors.Length; row++)
                {
                    double shape = isJoint ? shapeScore[row] : 0;
                    block.Terms.Weight[row] = factors[row] * score[row] * score[row];
                    score[row] *= factors[row] * shape;
                    totals[0] += factors[row] * shape * shape;
                }
            }
        );

        return double.IsNaN(corner[0]) ? null
            : isJoint ? products.Bordered(1, border, corner[0])
            : products;
    }

    private Triangle ClusterMeat()
    {
        int order = basis.Count + (isJoint ? 1 : 0);
        if ((long)optimum.Observations.Design.ClusterCount * order > MostClusterNumbers)
        {
            throw new GlmInputException(
                $"The clusters of '{options.Cluster}' times the coefficients are more than 400,000,000. "
                    + "Use coarser clusters or a smaller model."
            );
        }

        Predictor predictor = optimum.Predictor;
        Dictionary<int, double[]> scores = optimum
            .Observations.Sum(() => new ClusterScores(this, predictor, order))
            .ByCluster;
        if (scores.Count < 2)
        {
            throw new GlmInputException(
                $"'{options.Cluster}' has only one cluster, and a clustered covariance needs at least two."
            );
        }

        var meat = new Triangle(order);
        foreach (double[] score in scores.Values)
        {
            for (int i = 0; i < order; i++)
            {
                if (score[i] != 0)
                {
                    Spans.AddScaled(meat.Row(i), score[i] * scores.Count / (scores.Count - 1), score);
                }
            }
        }

        return meat;
    }

    private sealed class ClusterScores(CovarianceEstimate owner, Predictor predictor, int order)
        : IRowSums<ClusterScores>
    {
        public Dictionary<int, double[]> ByCluster { get; } = [];

        public void Add(RowBlock block)
        {
            owner.FillScores(block, predictor);
            BasisView view = block.In(owner.basis);
            var coordinates = new int[view.Map.Width];
            var values = new double[view.Map.Width];
            for (int row = 0; row < block.Count; row++)
            {
                if (block.Prior[row] == 0)
                {
                    continue;
                }

                double[] sum = SumOf(block.Design.Clusters.Span[row]);
                for (int entry = view.Entries(row, coordinates, values) - 1; entry >= 0; entry--)
                {
                    sum[coordinates[entry]] += block.Terms.Score[row] * values[entry];
                }

                if (owner.isJoint)
                {
                    sum[^1] += block.Terms.ShapeScore[row];
                }
            }
        }

        public void Merge(ClusterScores later)
        {
            foreach ((int cluster, double[] score) in later.ByCluster)
            {
                Spans.AddScaled(SumOf(cluster), 1, score);
            }
        }

        private double[] SumOf(int cluster) =>
            ByCluster.TryGetValue(cluster, out double[]? sum) ? sum : ByCluster[cluster] = new double[order];
    }
}
