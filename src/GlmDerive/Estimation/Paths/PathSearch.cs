using GlmDerive.Estimation.Degeneracy;
using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Paths;

/// <summary>
/// Fits an elastic net, for any likelihood. It starts from the ordinary fit of the unpenalised columns, which also
/// settles what is aliased or separated among those.
/// </summary>
internal sealed class PathSearch
{
    /// <summary>glmnet's default path: its length, its ends' ratio, and the α that stands in for a ridge's.</summary>
    private const int PathLength = 100;

    private const double TallRatio = 1e-4,
        WideRatio = 1e-2,
        LeastAlpha = 1e-3;

    /// <summary>A given λ is approached in steps of this ratio, each fit starting from the last.</summary>
    private const double ApproachRatio = 0.5;

    private const int MostApproachSteps = 30;

    /// <summary>
    /// Decrements in units of φ. The held-out deviance over n has an error of about the root of a path's over n, so
    /// that may grow as n².
    /// </summary>
    private const double FinalDecrement = 1e-17,
        ApproachDecrement = 1e-3,
        PathDecrementPerSquaredRow = 1e-15,
        LoosestPathDecrement = 1e-4;

    /// <summary>With so many rows to a dense column, one fold's information steers the others' fits too.</summary>
    private const int RowsToColumnToShare = 200;

    private readonly Optimum plain;
    private readonly PenaltyOptions options;
    private readonly Parametrisation all,
        columns;
    private readonly Folds folds;
    private readonly ColumnMoments moments;
    private readonly bool[] isPenalised;
    private readonly IProgress<GlmProgress>? progress;
    private int passes;

    /// <param name="all">Every column.</param>
    /// <param name="plain">The fit of those that have no penalty.</param>
    /// <param name="options">With the penalty.</param>
    public PathSearch(Parametrisation all, Optimum plain, FitOptions options)
    {
        (this.all, this.plain, this.options, progress) = (all, plain, options.Penalty!, options.Progress);
        HashSet<int> penalised = PenaltyChecks.PenalisedColumns(Rows, this.options);
        columns = all.Holding(
            j => !penalised.Contains(j) && plain.At.Columns.CoordinateOf(j) == Parametrisation.Absent,
            plain.Coefficients
        );
        isPenalised = Array.ConvertAll(columns.Columns, penalised.Contains);
        folds = Folds.Of(this.options, Rows.Design);
        moments = Rows.Run(new ColumnMomentPass(columns, folds));
    }

    private Observations Rows => plain.Rows;

    private ProblemScale Scale => plain.At.Scale;

    /// <exception cref="GlmConvergenceException">No optimum was reached.</exception>
    public Optimum Run()
    {
        double[] start = columns.PositionOf(plain.IsOnBoundary ? plain.At.Coefficients : plain.Coefficients);
        double largest = LargestLambda(start);
        PathStep[] steps = options.Lambda is null ? CrossValidate(start, largest) : [];
        PathStep? chosen = options.Lambda is null ? CrossValidation.Choose(steps, options.Rule) : null;
        double lambda = chosen?.Lambda ?? options.Lambda!.Value;
        double[] near = chosen is null
            ? Follow([-1], Approach(largest, lambda), start, ApproachDecrement)[0][^1].Position
            : columns.PositionOf(chosen.Coefficients.ToDense(columns.ColumnCount));
        double[] position = Follow([-1], [lambda], near, FinalDecrement)[0][0].Position;
        Point last = new Objective(Rows, Scale).Evaluate(
            columns,
            position,
            new Evaluation(Curvature.None, WithDeviance: true)
        );
        double[] deviations = moments.Without(-1).Deviations;
        return new(Rows, last, position, all.Without(plain.Aliased))
        {
            Aliased = plain.Aliased,
            Separation = plain.Separation,
            Iterations = passes,
            Path = new(lambda, steps, EffectiveRank(position, PenaltyOf(-1)(lambda)))
            {
                Deviations =
                [
                    .. Enumerable
                        .Range(0, columns.ColumnCount)
                        .Select(columns.CoordinateOf)
                        .Select(i => i < 0 ? 0 : deviations[i]),
                ],
            },
        };
    }

    private static double[] Approach(double largest, double lambda) =>
        [
            .. Enumerable
                .Range(1, MostApproachSteps)
                .Select(step => largest * Math.Pow(ApproachRatio, step))
                .TakeWhile(value => value > lambda),
            lambda,
        ];

    /// <summary>
    /// The penalty at each λ, with the weight and the standard deviations of all the rows but one fold's.
    /// </summary>
    private Func<double, ElasticNet> PenaltyOf(int fold)
    {
        (double weight, double[] deviations) = moments.Without(fold);
        bool IsConstantColumn(int i) =>
            deviations[i] == 0
            && isPenalised[i]
            && (options.Standardise || columns.Predictors[columns.PredictorOf(columns.Columns[i])].HasIntercept);
        double[] sizes =
        [
            .. deviations.Select(
                (deviation, i) =>
                    !isPenalised[i] ? 0
                    : options.Standardise ? deviation
                    : 1
            ),
        ];
        double[] holds = [.. sizes.Select((_, i) => IsConstantColumn(i) ? double.PositiveInfinity : 0)],
            squares = Array.ConvertAll(sizes, size => size * size);
        return lambda =>
            new(
                Vectors.Sum(holds, weight * lambda * options.Alpha, sizes),
                Vectors.Scaled(weight * lambda * (1 - options.Alpha), squares)
            );
    }

    /// <summary>
    /// The least λ that keeps every penalised coefficient at 0, and a hair more so that rounding does not free one.
    /// </summary>
    private double LargestLambda(double[] start)
    {
        const double Margin = 1 + 1e-9;
        double[] score = new Objective(Rows, Scale).Evaluate(columns, start, new Evaluation(Curvature.None)).Score;
        (double weight, double[] deviations) = moments.Without(-1);
        double steepest = score
            .Select(
                (slope, i) =>
                    isPenalised[i] && deviations[i] > 0
                        ? Math.Abs(slope) / (options.Standardise ? deviations[i] : 1)
                        : 0
            )
            .Append(0)
            .Max();
        return steepest > 0 ? Margin * steepest / (weight * Math.Max(options.Alpha, LeastAlpha)) : 1;
    }

    private PathStep[] CrossValidate(double[] start, double largest)
    {
        double ratio = Scale.Rows < isPenalised.Count(penalised => penalised) ? WideRatio : TallRatio;
        double[] lambdas = options.Lambdas is { } given
            ? [.. given.Distinct().OrderDescending()]
            : [.. Enumerable.Range(0, PathLength).Select(step => largest * Math.Pow(ratio, step / (PathLength - 1.0)))];
        int[] used = [.. Enumerable.Range(0, folds.Count).Where(fold => moments.Weights[fold] > 0)];
        double decrement = Math.Min(PathDecrementPerSquaredRow * Scale.Rows * Scale.Rows, LoosestPathDecrement);
        List<FoldSolution>[] fits = Follow([-1, .. used], lambdas, start, decrement);
        return [.. lambdas.Select(StepAt)];

        PathStep StepAt(double lambda, int step)
        {
            (double mean, double error) = CrossValidation.Summarise(
                [.. used.Select((fold, k) => (fits[k + 1][step], moments.Weights[fold]))],
                Scale.Rows
            );
            double[] position = fits[0][step].Position;
            int nonzero = position.Where((value, i) => value != 0 && !IsIntercept(columns.Columns[i])).Count();
            return new(lambda, SparseVector.Of(columns.CoefficientsAt(position)), nonzero, mean, error);
        }
    }

    private bool IsIntercept(int column) =>
        columns.Predictors[columns.PredictorOf(column)].Layout is { Design.HasIntercept: true } own
        && own.FirstColumn == column;

    private List<FoldSolution>[] Follow(int[] heldOut, double[] lambdas, double[] start, double decrement)
    {
        bool isWide =
            Rows.HasExpectedInformation && columns.Elimination is null && Rows.Design.RowCount < columns.Count;
        var settings = new FoldSettings(
            columns,
            Scale,
            isWide ? GramForm.Root : GramForm.Products,
            Rows.HasExpectedInformation,
            decrement,
            Rows.Parallelism.Cancellation
        );
        bool mayShare =
            Rows.HasExpectedInformation
            && columns.First.Map.Coded.Length == 0
            && Scale.Rows >= (long)RowsToColumnToShare * columns.Count;
        FoldFit[] fits = Array.ConvertAll(heldOut, fold => new FoldFit(
            fold,
            PenaltyOf(fold),
            lambdas,
            start,
            settings
        ));
        for (FoldFit[] busy = fits; busy.Length > 0; busy = Array.FindAll(fits, fit => !fit.IsDone), passes++)
        {
            // A fit that is slow under a borrowed information has rows that differ, and needs its own.
            mayShare &= !Array.Exists(busy, fit => fit.IsSlow);
            FoldFit? lender = mayShare ? Array.Find(busy, fit => fit.WantsGram) : null;
            FoldSums sums = Rows.Run(
                new FoldPass(
                    columns,
                    folds,
                    Array.ConvertAll(busy, fit => fit.Request(borrows: mayShare && fit != lender))
                )
            );
            lender?.Take(sums, Array.IndexOf(busy, lender));
            Rows.Parallelism.Run(busy.Length, isWorthSharing: true, fit =>
            {
                if (busy[fit] != lender)
                {
                    busy[fit].Borrow(lender);
                    busy[fit].Take(sums, fit);
                }
            });
            if (lambdas.Length > 1)
            {
                progress?.Report(
                    new GlmProgress("Fitting the path", fits.Average(fit => fit.Solutions.Count) / lambdas.Length)
                );
            }
        }

        return Array.ConvertAll(fits, fit => fit.Solutions);
    }

    /// <summary>The trace of (H + R)⁻¹H over the coefficients that are not 0.</summary>
    private double EffectiveRank(double[] position, ElasticNet penalty)
    {
        Parametrisation active = columns.Without(j =>
            columns.CoordinateOf(j) is >= 0 and var i && isPenalised[i] && position[i] == 0
        );
        double[] ridge = Array.ConvertAll(active.Columns, j => penalty.Ridge[columns.CoordinateOf(j)]);
        if (!ridge.AsSpan().ContainsAnyExcept(0))
        {
            return active.Count;
        }

        var summands = new ObjectiveSummands(LinearPredictor.At(columns, position), Curvature.Expected);
        IInformation information = Rows.Run(new DesignPass(summands, active))
            .Finish()
            .Products!.PlusDiagonal(ridge)
            .Factorise(Rows.Parallelism);
        ISelectedInverse? inverse =
            information.SmallestPivot > 0 ? information.SelectedInverse(Rows.Parallelism.Cancellation) : null;
        return ridge.Select((amount, i) => 1 - (amount * inverse?.At(i, i) ?? 0)).Sum();
    }
}
