using GlmDerive.Estimation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Inference;

/// <summary>
/// The covariance of the estimates, as a root F with covariance F·Fᵀ. It has a row for each
/// coefficient, and then one for the shape where that is not orthogonal to them.
/// </summary>
internal sealed class CovarianceEstimate(Optimum optimum, FitOptions options, long rowCount)
{
    private readonly bool isJoint =
        optimum is { Shape.Limit: null, Rows: GlmObservations { Model.ShapeIsEntangled: true } };

    /// <summary>Once it is found: the fewest clusters of any way; null without clusters.</summary>
    public int? ClusterCount { get; private set; }

    /// <summary>Once it is found: what a reader must know of it.</summary>
    public GlmWarning? Warning { get; private set; }

    private long ParameterCount => optimum.Estimable.Count + (isJoint ? 1 : 0);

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
            : new(optimum.Coefficients, isJoint ? root[..^1] : root, unseen, isJoint ? root[^1] : null);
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

    /// <summary>From a row for each coordinate to one for each coefficient. A shape's row stays the last.</summary>
    private double[][] OfCoefficients(double[][] root) =>
        isJoint ? [.. optimum.At.Columns.DirectionsOf(root), root[^1]] : optimum.At.Columns.DirectionsOf(root);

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
            return OfCoefficients(
                Array.ConvertAll(information.InverseRoot, row =>
                    Vectors.Scaled(isJoint ? 1 : Math.Sqrt(dispersion), row)
                )
            );
        }

        return rowCount <= optimum.At.Columns.Count ? null
            : options.Cluster is null ? Sandwiched(information, RowMeat())
            : Clustered(information);
    }

    /// <summary>A row of leverage 1 leaves the meat of HC2 and HC3 undefined.</summary>
    private double[][]? Sandwiched(CholeskyFactor information, Triangle meat) =>
        double.IsNaN(Spans.Total(meat.Entries).Sum)
            ? null
            : OfCoefficients(Sandwich(information, CholeskyFactor.Of(meat, Rows.Parallelism).Lower));

    private CholeskyFactor Observed()
    {
        var summands = new ObjectiveSummands(LinearPredictor.At(Columns, optimum.At.Position), Curvature.Observed);
        return CholeskyFactor.Of(Rows.Run(new DesignPass(summands, Columns)).Finish().Products!, Rows.Parallelism);
    }

    private Triangle RowMeat()
    {
        Parametrisation columns = Columns;

        var products = new ScoreProducts(
            Scores,
            columns.Predictors.Length,
            options.Covariance == CovarianceKind.HC1 ? (double)rowCount / (rowCount - ParameterCount) : 1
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

    private double[][]? Clustered(CholeskyFactor information)
    {
        double inflation =
            options.Covariance == CovarianceKind.HC1 ? (rowCount - 1.0) / (rowCount - ParameterCount) : 1;
        var meat = ClusterMeat.Of(Rows, Scores, Columns, inflation);
        ClusterCount = meat.FewestClusters;
        if (!double.IsFinite(Spans.Total(meat.Added.Entries).Sum))
        {
            return null;
        }

        if (meat.Root(Rows.Parallelism) is { } root)
        {
            return OfCoefficients(Sandwich(information, root));
        }

        Warning = new GlmWarning(
            "covariance-adjusted",
            "The two-way clustered covariance gives some combinations of the coefficients a negative variance, as it "
                + "may with few clusters or with a term for them. Its negative eigenvalues are set to 0, as by "
                + "vcovCL(fix = TRUE), which widens the standard errors. Consider clustering in one way."
        );
        return ClusterMeat.ClippedRoot(Sandwiched(information, meat.Added)!, Sandwiched(information, meat.Overlap!)!);
    }
}
