using GlmDerive.Estimation;
using GlmDerive.Estimation.Degeneracy;
using GlmDerive.Formulas;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Inference;

/// <summary>
/// The covariance of the estimates, as a root F with covariance F·Fᵀ. It has a row for each
/// coefficient, and then one for the shape where that is not orthogonal to them.
/// </summary>
internal sealed class CovarianceEstimate(Optimum optimum, FitOptions options, long rowCount)
{
    /// <summary>With fewer, even for one mean a 95% interval by z covers less than 92%.</summary>
    private const int FewClusters = 10;

    private readonly bool isJoint =
        optimum is { Variances: null, Shape.Limit: null, Rows: GlmObservations { Model.ShapeIsEntangled: true } };

    /// <summary>Once it is found: the fewest clusters of any way; null without clusters.</summary>
    public int? ClusterCount { get; private set; }

    /// <summary>Once it is found: what a reader must know of it.</summary>
    public GlmWarning? Warning { get; private set; }

    /// <summary>Once it is sought: there is none, because of a <see cref="SharpEdge"/>.</summary>
    public bool IsAtSharpEdge { get; private set; }

    private long ParameterCount => optimum.Estimable.Count + (isJoint ? 1 : 0);

    private Observations Rows => optimum.Rows;

    private Parametrisation Columns => isJoint ? optimum.At.Columns.WithConstant() : optimum.At.Columns;

    /// <summary>Each row's scores, on the scale of the information that they are paired with.</summary>
    private Summands Scores =>
        isJoint ? new ShapeSummands(optimum.Predictors) : new ObjectiveSummands(optimum.Predictors, Curvature.Expected);

    /// <param name="dispersion">φ; NaN if it has no estimate.</param>
    public LinearEstimate ToLinearEstimate(double dispersion)
    {
        int count = optimum.Coefficients.Length;

        // Beside a large factor they may be thousands, each as long as the model.
        double[][] unseen =
            optimum.Estimable.Elimination is not null && optimum.Unseen.Count > 1
                ? [optimum.Unseen.Generic(count)]
                : [.. optimum.Unseen.Select(free => free.Direction.ToDense(count))];
        (double[][]? root, SparseRows? loadings) =
            optimum.Path is not null ? default
            : optimum.Variances is { } variances ? EliminatedCovariance.Of(variances, Math.Sqrt(dispersion))
            : Root(isJoint ? 1 : Math.Sqrt(dispersion));
        return root is null || !Array.TrueForAll(root, row => double.IsFinite(Spans.Total(row).Magnitude))
            ? new(
                optimum.Coefficients,
                Array.ConvertAll(optimum.Coefficients, _ => Array.Empty<double>()),
                unseen,
                isJoint ? [] : null
            )
            : new(
                optimum.Coefficients,
                isJoint && loadings is null ? root[..^1] : root,
                unseen,
                isJoint ? root[^1] : null
            )
            {
                Loadings = loadings,
            };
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

    private (double[][]? Root, SparseRows? Loadings) Root(double scale)
    {
        IsAtSharpEdge = SharpEdge.IsAt(optimum);
        if (IsAtSharpEdge)
        {
            return (null, null);
        }

        IInformation information =
            isJoint ? optimum.Shape!.Joint
            : options.Covariance == CovarianceKind.Observed ? Observed()
            : optimum.At.Information!;
        if (information.SmallestPivot == 0 || (options.IsRobust && rowCount <= optimum.At.Columns.Count))
        {
            return (null, null);
        }

        if (information is BlockInformation blocks)
        {
            if (Rows.Layout.Has(TermRole.Absorbed) || (options.IsRobust && !Columns.FitsDenseMatrix))
            {
                return OfCore(blocks, scale);
            }

            if (!options.IsRobust)
            {
                return EliminatedCovariance.Of(blocks, optimum.At.Columns, null, [], scale);
            }
        }

        CholeskyFactor dense = information.ToDense();
        return (
            !options.IsRobust
                ? OfCoefficients(Array.ConvertAll(dense.InverseRoot, row => Vectors.Scaled(scale, row)))
                : Robust(null, meat => OfCoefficients(Sandwich(dense, meat))),
            null
        );
    }

    /// <summary>For the reported coefficients that are not eliminated, by one solution for each.</summary>
    private (double[][]?, SparseRows?) OfCore(BlockInformation information, double scale)
    {
        Parametrisation columns = Columns;
        int[] blockOf = information.Blocks.Layout.BlockOf;
        int[] shown =
        [
            .. Rows.Layout.Reported.Where(j =>
                columns.CoordinateOf(j) is var i && (i < 0 || blockOf[i] == Elimination.InCore)
            ),
        ];
        if (shown.Length < Rows.Layout.Reported.Length)
        {
            Warning = new GlmWarning(
                "no-covariance",
                "The levels of the largest factor have no standard errors, which beside absorbed factors, or "
                    + "if robust, would "
                    + "take a matrix of all the levels. The other coefficients have theirs. If those are all "
                    + "that is wanted, "
                    + "absorb it: y ~ x | g."
            );
        }

        SparseVector[] functionals =
        [
            .. shown.Concat(isJoint ? [columns.ColumnCount - 1] : []).Select(columns.Functional),
        ];
        double[][] solutions = Array.ConvertAll(functionals, functional =>
            information.Solve(functional.ToDense(columns.Count))
        );
        double[][]? root = options.IsRobust
            ? Robust(solutions, meat => meat.ToSquare())
            : CholeskyFactor
                .Of(Triangle.Of(solutions.Length, (i, j) => scale * scale * functionals[i].Dot(solutions[j])))
                .Lower.ToSquare();
        return (
            root,
            SparseRows.Of(optimum.Coefficients.Length, (j, row) =>
                row.Add(Math.Max(Array.BinarySearch(shown, j), LinearEstimate.Unknown), 1)
            )
        );
    }

    private IInformation Observed()
    {
        var summands = new ObjectiveSummands(LinearPredictor.At(Columns, optimum.At.Position), Curvature.Observed);
        return Rows.Run(new DesignPass(summands, Columns)).Finish().Products!.Factorise(Rows.Parallelism);
    }

    /// <param name="along">The directions along which the scores are taken; null for each coordinate.</param>
    /// <param name="sandwich">From a root of the meat to the covariance's.</param>
    private double[][]? Robust(double[][]? along, Func<Triangle, double[][]> sandwich)
    {
        // A row of leverage 1 leaves the meat of HC2 and HC3 undefined.
        double[][]? Sandwiched(Triangle meat) =>
            double.IsNaN(Spans.Total(meat.Entries).Sum)
                ? null
                : sandwich(CholeskyFactor.Of(meat, Rows.Parallelism).Lower);
        if (options.Cluster is null)
        {
            return Sandwiched(RowMeat(along));
        }

        double inflation =
            options.Covariance == CovarianceKind.HC1 ? (rowCount - 1.0) / (rowCount - ParameterCount) : 1;
        var clusters = ClusterMeat.Of(Rows, new ClusterScorePass(Scores, Columns, along), inflation);
        ClusterCount = clusters.FewestClusters;
        if (!double.IsFinite(Spans.Total(clusters.Added.Entries).Sum))
        {
            return null;
        }

        if (clusters.Root(Rows.Parallelism) is { } root)
        {
            Warning ??=
                ClusterCount < FewClusters
                    ? new GlmWarning(
                        "few-clusters",
                        $"There are only {ClusterCount} clusters. With so few, clustered standard errors are unstable "
                            + "and too small. Consider the clusters as a term of the model instead."
                    )
                    : null;
            return sandwich(root);
        }

        Warning = new GlmWarning(
            "covariance-adjusted",
            "The two-way clustered covariance gives some combinations of the coefficients a negative variance, as it "
                + "may with few clusters or with a term for them. Its negative eigenvalues are set to 0, as by "
                + "vcovCL(fix = TRUE), which widens the standard errors. Consider clustering in one way."
        );
        return ClusterMeat.ClippedRoot(Sandwiched(clusters.Added)!, Sandwiched(clusters.Overlap!)!);
    }

    private Triangle RowMeat(double[][]? along)
    {
        Parametrisation columns = Columns;
        var products = new ScoreProducts(
            Scores,
            columns.Predictors.Length,
            options.Covariance == CovarianceKind.HC1 ? (double)rowCount / (rowCount - ParameterCount) : 1
        );
        if (options.Covariance >= CovarianceKind.HC2)
        {
            var leverage = new Leverage(optimum.At.Columns, optimum.At.Information!, Rows.Parallelism.Cancellation);
            products = products with
            {
                Adjustment = new(optimum.Predictors, leverage, options.Covariance == CovarianceKind.HC3),
            };
        }

        DesignSums sums = Rows.Run(new DesignPass(products, columns));
        if (along is null)
        {
            return sums.FinishDense().Products;
        }

        ISymmetricSums meat = sums.Finish().Products!;
        double[][] applied = Array.ConvertAll(along, direction => meat.Multiply(direction));
        return Triangle.Of(along.Length, (i, j) => Spans.Dot(along[i], applied[j]));
    }
}
