using GlmDerive.Passes;

namespace GlmDerive.Optimisation;

/// <summary>
/// The policy that says what each pass computes, and when one must be made again. This one always asks the same, and
/// gives up at the first trouble.
/// </summary>
internal class PassSchedule(Evaluation each)
{
    /// <summary>Columns as dependent as this need more care than a shortcut is worth.</summary>
    private const double LeastPivot = 1e-6;

    /// <summary>
    /// Observed information that was not positive definite has been met, so there may be other optima.
    /// </summary>
    public bool MetNonConcaveRegion { get; protected set; }

    /// <summary>What the pass after this point should compute, for a search that stops at this decrement.</summary>
    public virtual Evaluation Next(Point at, Point? previous, double target, int iterations) => each;

    /// <summary>The point with an information that can be solved; null if it has none.</summary>
    public virtual Point? MakeSolvable(Point at) =>
        at is { IsValid: true, Information.SmallestPivot: >= LeastPivot } ? at : null;

    /// <summary>
    /// The point evaluated in a safer way, after no step could be taken from it; null if there is none.
    /// </summary>
    public virtual Point? Retry(Point at, Convergence convergence) => null;

    /// <summary>The point evaluated as the results need it; null if it already is.</summary>
    public virtual Point? Finalise(Point at) => null;
}

/// <summary>
/// Falls back from rough passes to precise ones, from the observed information to the expected, and from plain columns
/// to whitened ones.
/// </summary>
internal class SafeSchedule(Objective objective, Evaluation each) : PassSchedule(each)
{
    protected Objective Objective => objective;

    protected Evaluation Each { get; } = each;

    /// <summary>How often the observed information has been given up for the expected.</summary>
    protected int Fallbacks { get; private set; }

    public override Point? MakeSolvable(Point at)
    {
        at = at.Evaluation.IsRough && !IsSolvable(at) ? Precisely(at) : at;
        if (at.Evaluation.Curvature == Curvature.Observed && !IsSolvable(at))
        {
            MetNonConcaveRegion = true;
            at = ByScoring(at);
        }

        MetNonConcaveRegion |= at.IsDamped;
        return IsSolvable(at) ? at
            : at.Information is null ? null
            : objective.Whiten(at);
    }

    public override Point? Retry(Point at, Convergence convergence) =>
        at.Evaluation.IsRough ? Precisely(at)
        : convergence == Convergence.Far && at.Evaluation.Curvature != Curvature.Expected ? ByScoring(at)
        : null;

    private static bool IsSolvable(Point at) => at.Information?.SmallestPivot >= Damping.LeastPivot;

    private Point Precisely(Point at) => objective.Repeat(at, at.Evaluation with { IsRough = false });

    private Point ByScoring(Point at)
    {
        Fallbacks++;
        return objective.Evaluate(at.Columns, at.Position, at.Evaluation with { Curvature = Curvature.Expected });
    }
}

/// <summary>
/// Ends on a precise pass with the deviance and, if the covariance is wanted, in coordinates that give it enough
/// digits.
/// </summary>
internal class FinalSchedule(Objective objective, Evaluation each, bool forCovariance) : SafeSchedule(objective, each)
{
    /// <summary>
    /// Times the rounding unit, a variance inflation factor is about the covariance's relative error.
    /// </summary>
    private const double MostInflation = 1e6,
        MostInflationIfQrIsCostly = 1e9;

    /// <summary>Whitening cannot mend columns that are dependent across predictors.</summary>
    private int whiteningsLeft = 3;

    public override Point? Finalise(Point at)
    {
        Point final = at.Evaluation == Evaluation.Final ? at : Objective.Repeat(at, Evaluation.Final);
        double mostInflation = Objective.Rows.QrIsAffordable ? MostInflation : MostInflationIfQrIsCostly;
        bool isAccurate =
            final.Information is { SmallestPivot: > 0 } information
            && (!forCovariance || information.LargestInflation() <= mostInflation);
        final = isAccurate || whiteningsLeft-- <= 0 ? final : Objective.Whiten(final) ?? final;
        return ReferenceEquals(final, at) ? null : final;
    }
}

/// <summary>
/// Saves passes: it steers by rough ones, and foresees from Newton's quadratic convergence which will be the last.
/// </summary>
internal sealed class PredictiveSchedule(Objective objective, Evaluation each, bool forCovariance)
    : FinalSchedule(objective, each, forCovariance)
{
    /// <summary>A search that takes longer is not an ordinary one.</summary>
    private const int MostRoughIterations = 6;

    /// <summary>
    /// A pass is made the last if its foreseen decrement is below this many targets. Guessing wrong costs little where
    /// the last pass sums the same information; with many rows, what is left gathers in a few rare levels, where it
    /// counts for more.
    /// </summary>
    private const double OptimismIfSameInformation = 1e3,
        Optimism = 0.5,
        OptimismWithRareLevels = 0.03;

    private const int RowsForRareLevels = 10_000;

    private int fallbacksAnswered;

    public override Evaluation Next(Point at, Point? previous, double target, int iterations)
    {
        // Each of Newton's decrements is about a constant times the square of the one before.
        double fall = previous is null
            ? at.Decrement / at.Totals.Magnitude
            : Math.Pow(at.Decrement / previous.Decrement, 2);
        target = Math.Max(target, at.RoundingDecrement);
        if (at.Decrement * fall <= OptimismAt(at) * target)
        {
            return Evaluation.Final;
        }

        // Just after a region that is not concave, the observed information would probably be wasted again.
        bool scoresAgain = fallbacksAnswered != Fallbacks;
        fallbacksAnswered = Fallbacks;
        return Each with
        {
            Curvature = scoresAgain ? Curvature.Expected : Each.Curvature,
            IsRough = at.Evaluation.IsRough && iterations < MostRoughIterations,
        };
    }

    private double OptimismAt(Point at) =>
        at.Columns.First.Map.Coded.Length > 0 && at.Scale.Rows > RowsForRareLevels ? OptimismWithRareLevels
        : Each.Curvature == Curvature.Expected ? OptimismIfSameInformation
        : Optimism;
}
