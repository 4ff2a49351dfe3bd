using GlmDerive.Designs;
using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Estimation.Starts;

/// <summary>Where a search should begin.</summary>
/// <param name="Coefficients">The start.</param>
/// <param name="IsOptimum">It is probably the answer.</param>
/// <param name="IsWellScaled">As <see cref="Point.IsWellScaled"/>, in a sample.</param>
internal sealed record WarmPoint(double[] Coefficients, bool IsOptimum, bool IsWellScaled);

/// <summary>
/// Shortcuts to near the optimum of a large problem. The ordinary search always finishes, so they can cost time but
/// never a digit.
/// </summary>
internal sealed class WarmStart(Objective objective, double tolerance)
{
    /// <summary>Each sample is this many times the one before, and the last is this share of all the rows.</summary>
    private const int Growth = 4;

    private const int RowsPerColumn = 15;
    private const int LeastBlocks = 8;

    /// <summary>From this many dense columns on, XᵀWX costs several passes that sum only the score.</summary>
    private const int ManyColumns = 64;

    /// <summary>With this many coefficients to each entry of a row, a sample misses rare levels.</summary>
    private const int SparseColumnsPerEntry = 3;

    /// <summary>
    /// A sample after the first takes a step only if that is longer than this many times its own squared error.
    /// </summary>
    private const double LaterSampleErrors = 10 * Growth;

    private const int MostSampleSteps = 11,
        MostQuasiNewtonSteps = 30;

    /// <summary>
    /// Other likelihoods are further from quadratic than a GLM's, so a sample is followed further, and for longer.
    /// </summary>
    private const int WeakerPull = 20,
        MostDampedSteps = 30;

    /// <summary>The share of its first size below which the objective is on its way to 0.</summary>
    private const double ExactShare = 0.02;

    private static readonly Evaluation RoughInformation = new(Curvature.Expected, IsRough: true),
        RoughScore = new(Curvature.None, IsRough: true);

    /// <summary>A better start than the one given, or null if a sample of the rows has no clean optimum.</summary>
    public WarmPoint? Improve(Parametrisation columns, double[] start)
    {
        // Where there are many levels, the samples estimate only the numbers' coefficients.
        bool isPartial =
            columns.Count > SparseColumnsPerEntry * columns.Predictors.Sum(predictor => predictor.Map.Width);
        columns = isPartial ? WithoutLevels(columns) : columns;
        bool hasNothingToLearn = isPartial && (columns.Count == 1 || columns.HoldsAny || !columns.First.HasIntercept);
        if (objective.Rows.Thinning > 1 || columns.Elimination is not null || columns.Count == 0 || hasNothingToLearn)
        {
            return null;
        }

        // One step on each larger sample keeps up with its optimum. A sample that is too small to have one passes the
        // start on.
        Point? sampled = null;
        for (
            int thinning = FirstThinning(columns);
            thinning > (isPartial && sampled is not null ? Growth : 1);
            thinning /= Growth
        )
        {
            // A sample that is not held here costs a job of the cluster, as all the rows do.
            if (sampled is not null && thinning < objective.Rows.Design.Executor.Sample?.Stride)
            {
                break;
            }

            double[] position = sampled?.PositionAfterLastStep ?? columns.PositionOf(start);
            (sampled, bool isExact) = OnSample(thinning, columns, position, sampled);
            if (isExact)
            {
                return null;
            }
        }

        bool isWide = !isPartial && objective.Rows.IsInMemory && columns.First.Map.Dense.Length >= ManyColumns;
        return sampled is null ? null
            : isWide ? ByQuasiNewton(sampled)
            : new(columns.CoefficientsAt(sampled.PositionAfterLastStep), false, !isPartial && sampled.IsWellScaled);
    }

    private static Parametrisation WithoutLevels(Parametrisation columns)
    {
        HashSet<int> coded =
        [
            .. columns.Predictors.SelectMany(predictor =>
                predictor
                    .Layout.Design.CodedSlots.SelectMany(slot => slot.ColumnOfCode)
                    .Where(column => column >= 0)
                    .Select(column => predictor.Layout.FirstColumn + column)
            ),
        ];
        return columns.Without(coded.Contains);
    }

    private int FirstThinning(Parametrisation columns)
    {
        long leastRows = Math.Max(LeastBlocks * DesignBlock.Capacity, (long)RowsPerColumn * columns.Count);
        int thinning = 1;
        while (objective.Scale.Rows / (thinning * Growth) >= leastRows)
        {
            thinning *= Growth;
        }

        return thinning;
    }

    /// <summary>
    /// Scoring steps until the next is no longer than some multiple of the sample's own squared error.
    /// </summary>
    /// <returns>
    /// Null if they do not get there; and whether they then fit every row almost exactly, as a larger sample's
    /// probably would too.
    /// </returns>
    private (Point? Optimum, bool IsExact) OnSample(
        int thinning,
        Parametrisation columns,
        double[] position,
        Point? smaller
    )
    {
        double errors = smaller is null ? 1 : LaterSampleErrors;
        bool isGlm = objective.Rows.HasExpectedInformation;
        var sample = new Objective(
            objective.Rows with
            {
                Thinning = thinning,
            },
            objective.Scale with
            {
                Rows = objective.Scale.Rows / thinning,
            }
        )
        {
            IsWellScaled = smaller is { IsWellScaled: true },
        };
        Point start = sample.Evaluate(columns, position, RoughInformation);
        var search = new Optimiser(
            start,
            new NewtonSteps(Curvature.Expected),
            new LineSearch(sample, isGlm ? new StepCap() : new TrustRadius(objective.Scale.TailScale)),
            new DecrementBelow(dispersions: (isGlm ? errors : errors / WeakerPull) * columns.Count),
            new PassSchedule(RoughInformation)
        );
        return search.Run(isGlm ? MostSampleSteps : MostDampedSteps) == Outcome.Converged
            ? (search.At, false)
            : (null, search.At.Totals.Magnitude < ExactShare * start.Totals.Magnitude);
    }

    /// <summary>L-BFGS from the last sample's information, over passes that sum only the score.</summary>
    private WarmPoint ByQuasiNewton(Point sampled)
    {
        CholeskyFactor information = sampled.Information!.ToDense().Scaled(Growth);
        Point scaled = sampled with
        {
            Information = information,
            Hessian = objective.Rows.InformationsAgree ? information : null,
        };
        var steps = new LbfgsSteps();
        var stop = new OneStepFrom(
            new WithinTolerance(tolerance, isNewton: true, objective.Rows.InformationsAgree, mostIterations: 0)
        );
        var search = new Optimiser(
            objective.Evaluate(sampled.Columns, sampled.PositionAfterLastStep, RoughScore, scaled),
            steps,
            new LineSearch(objective, new StepCap()),
            stop,
            new PassSchedule(RoughScore)
        );
        return search.Run(MostQuasiNewtonSteps) == Outcome.Converged && stop.IsMet
            ? new(
                sampled.Columns.CoefficientsAt(Vectors.Sum(search.At.Position, 1, steps.Propose(search.At))),
                true,
                sampled.IsWellScaled
            )
            : new(search.At.Coefficients, false, sampled.IsWellScaled);
    }
}
