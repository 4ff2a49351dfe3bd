using GlmDerive.LinearAlgebra;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Optimisation;

/// <summary>
/// What a search minimises: a sum over rows, by default the deviance up to a term in the responses alone, and perhaps a
/// penalty.
/// </summary>
internal sealed record Objective(Observations Rows, ProblemScale Scale)
{
    /// <summary>Below this pivot a QR factor has no digit left: its columns agree to 14.</summary>
    private const double LeastQrPivot = 1e-28;

    /// <summary>
    /// Whitened columns that are not at least this independent were not whitened by the right weights.
    /// </summary>
    private const double LeastWhitenedPivot = 1e-3;

    /// <summary>A sample has shown that a first pass will probably be <see cref="Point.IsWellScaled"/>.</summary>
    public bool IsWellScaled { get; init; }

    public RowObjective RowTerms { get; init; } = RowObjective.Likelihood;

    public Penalty? Penalty { get; init; }

    /// <summary>The likelihood alone.</summary>
    public bool IsPlain => Penalty is null && ReferenceEquals(RowTerms, RowObjective.Likelihood);

    /// <summary>One pass.</summary>
    /// <param name="columns">The coordinates.</param>
    /// <param name="position">Where in them.</param>
    /// <param name="evaluation">What to compute.</param>
    /// <param name="near">
    /// A point in the same coordinates, which lends the curvature that this pass does not sum.
    /// </param>
    public Point Evaluate(Parametrisation columns, double[] position, Evaluation evaluation, Point? near = null)
    {
        bool triesSingles =
            evaluation is { IsRough: true, Curvature: not Curvature.None } && (near?.IsWellScaled ?? IsWellScaled);
        return
            triesSingles
            && Evaluate(columns, position, evaluation, near, inSingles: true)
                is ({ IsWellScaled: true } or { IsValid: false })
                    and var rough
            ? rough
            : Evaluate(columns, position, evaluation, near, inSingles: false);
    }

    private Point Evaluate(
        Parametrisation columns,
        double[] position,
        Evaluation evaluation,
        Point? near,
        bool inSingles
    )
    {
        var summands = new ObjectiveSummands(RowTerms, LinearPredictor.At(columns, position), evaluation);
        DesignSums sums = Rows.Run(
            new DesignPass(summands, columns, WithProducts: evaluation.Curvature != Curvature.None, inSingles)
        );
        (double[] score, ISymmetricSums? products) =
            evaluation.Curvature != Curvature.None && Penalty?.NewProducts() is { } own
                ? sums.Finish<ISymmetricSums?>(own)
                : sums.Finish();
        (IInformation? information, bool isDamped) =
            products is null ? (null, near?.IsDamped ?? false)
            : Rows.HasExpectedInformation ? (products.Factorise(Rows.Parallelism), false)
            : Damping.Factorise(products, Rows.Parallelism);
        bool isHessian = evaluation.Curvature == Curvature.Observed || Rows.InformationsAgree;
        var point = new Point(columns, position, evaluation, sums.Totals, score, Scale)
        {
            Information = information ?? near?.Information,
            Hessian = isDamped ? null : (isHessian ? information : null) ?? near?.Hessian,
            IsDamped = isDamped,
            EntrySizes = information is null ? near?.EntrySizes ?? [] : sums.EntrySizes,
        };
        return Penalty is null || !point.IsValid ? point : Penalty.AddTo(point, Rows);
    }

    /// <summary>Another pass at the same position.</summary>
    public Point Repeat(Point at, Evaluation evaluation) => Evaluate(at.Columns, at.Position, evaluation, at);

    /// <summary>The QR factor of a predictor's √W·X at a point, in these columns.</summary>
    public CholeskyFactor Factorise(Point at, Parametrisation columns, int predictor, bool withResidual)
    {
        var summands = new ObjectiveSummands(
            RowTerms,
            LinearPredictor.At(at.Columns, at.Position),
            new Evaluation(Curvature.Expected)
        );
        return Rows.Run(new QrPass(summands, columns, predictor, withResidual)).ToFactor();
    }

    /// <summary>The point in coordinates whose weighted columns are orthonormal; null if they are dependent.</summary>
    public Point? Whiten(Point at)
    {
        if (!at.Columns.FitsDenseMatrix || Penalty is { AddsCurvature: true })
        {
            return null;
        }

        Parametrisation plain = at.Columns.Unwhitened();
        CholeskyFactor[] factors = [.. plain.Predictors.Select((_, k) => Factorise(at, plain, k, withResidual: false))];
        if (Array.Exists(factors, factor => factor.SmallestPivot < LeastQrPivot))
        {
            return null;
        }

        Parametrisation whitened = plain.WhitenedBy(Array.ConvertAll(factors, factor => new Whitening(factor)));
        Point moved = Evaluate(whitened, whitened.PositionFrom(at.Columns, at.Position), at.Evaluation);
        return moved is { IsValid: true, IsDamped: false, Information.SmallestPivot: >= LeastWhitenedPivot }
            ? moved
            : null;
    }
}
