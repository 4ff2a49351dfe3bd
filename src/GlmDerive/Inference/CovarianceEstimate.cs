using GlmDerive.Estimation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Inference;

/// <summary>
/// The covariance of the estimates, as a root F with covariance F·Fᵀ. It has a row for each of the optimum's
/// coordinates, and then one for the shape where that is not orthogonal to them.
/// </summary>
internal sealed class CovarianceEstimate(Optimum optimum, FitOptions options, long rowCount)
{
    private const long MostClusterNumbers = 400_000_000;

    private readonly bool isJoint =
        optimum is { Shape.Limit: null, Rows: GlmObservations { Model.ShapeIsEntangled: true } };

    private Observations Rows => optimum.Rows;

    private Parametrisation Columns => isJoint ? optimum.At.Columns.WithConstant() : optimum.At.Columns;

    /// <summary>Each row's scores, on the scale of the information that they are paired with.</summary>
    private Summands Scores =>
        isJoint ? new ShapeSummands(optimum.Predictors) : new ObjectiveSummands(optimum.Predictors, Curvature.Expected);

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
            : new(optimum.Coefficients, optimum.At.Columns.DirectionsOf(root), unseen, isJoint ? root[^1] : null);
    }

    private static double[][] Sandwich(CholeskyFactor information, Triangle meat)
    {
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

    private double[][]? Root(double dispersion)
    {
        CholeskyFactor information =
            isJoint ? optimum.Shape!.Joint
            : options.Covariance == CovarianceKind.Observed ? Observed()
            : optimum.At.Information!.ToDense();
        if (information.SmallestPivot == 0)
        {
            return null;
        }

        if (!options.IsRobust)
        {
            return Array.ConvertAll(
                information.InverseRoot,
                row => Vectors.Scaled(isJoint ? 1 : Math.Sqrt(dispersion), row)
            );
        }

        // A row of leverage 1 leaves the meat of HC2 and HC3 undefined.
        Triangle? meat =
            rowCount <= optimum.At.Columns.Count ? null
            : options.Cluster is null ? RowMeat()
            : ClusterMeat();
        return meat is null || double.IsNaN(Spans.Total(meat.Entries).Sum)
            ? null
            : Sandwich(information, CholeskyFactor.Of(meat, Rows.Parallelism).Lower);
    }

    private CholeskyFactor Observed()
    {
        var summands = new ObjectiveSummands(LinearPredictor.At(Columns, optimum.At.Position), Curvature.Observed);
        return CholeskyFactor.Of(Rows.Run(new DesignPass(summands, Columns)).Finish().Products!, Rows.Parallelism);
    }

    private Triangle RowMeat()
    {
        Parametrisation columns = Columns;
        long parameters = optimum.Estimable.Count + (isJoint ? 1 : 0);
        var products = new ScoreProducts(
            Scores,
            columns.Predictors.Length,
            options.Covariance == CovarianceKind.HC1 ? (double)rowCount / (rowCount - parameters) : 1
        );
        if (options.Covariance >= CovarianceKind.HC2)
        {
            var leverage = new Leverage(columns.First, optimum.At.Information!.ToDense());
            products = products with
            {
                Adjustment = new(optimum.Predictors, leverage, options.Covariance == CovarianceKind.HC3),
            };
        }

        return Rows.Run(new DesignPass(products, columns)).Finish().Products!;
    }

    private Triangle ClusterMeat()
    {
        Parametrisation columns = Columns;
        if ((long)Rows.Design.ClusterCount * columns.Count > MostClusterNumbers)
        {
            throw new GlmInputException(
                "too-large",
                $"The clusters of '{options.Cluster}' times the coefficients are more than 400,000,000. "
                    + "Use coarser clusters or a smaller model.",
                options.Cluster
            );
        }

        Dictionary<int, double[]> scores = Rows.Run(new ClusterScorePass(Scores, columns)).ByCluster;
        if (scores.Count < 2)
        {
            throw new GlmInputException(
                "one-cluster",
                $"'{options.Cluster}' has only one cluster, and a clustered covariance needs at least two.",
                options.Cluster
            );
        }

        var meat = new Triangle(columns.Count);
        foreach (double[] score in scores.Values)
        {
            for (int i = 0; i < score.Length; i++)
            {
                if (score[i] != 0)
                {
                    Spans.AddScaled(meat.Row(i), score[i] * scores.Count / (scores.Count - 1), score);
                }
            }
        }

        return meat;
    }
}
