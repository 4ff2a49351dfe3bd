using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Sums;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Search;

internal enum Outcome
{
    Converged,

    /// <summary>The iterations that were allowed are spent.</summary>
    Paused,

    /// <summary>The information is singular even to QR.</summary>
    Singular,

    /// <summary>No step lowers the objective, though the score is not zero.</summary>
    Stalled,
}

/// <summary>
/// Minimises an objective: step, halve while worse, and stop on the Newton decrement. It can be paused and resumed.
/// </summary>
internal sealed class Descent
{
    private const double Rounding = 1e-15;
    private const double LeastPivot = 1e-11;

    /// <summary>With fewer rows, rough passes save less than their code takes to compile.</summary>
    private const int LeastRoughRows = 256;

    /// <summary>A search that takes longer is not an ordinary one.</summary>
    private const int MostRoughIterations = 6;

    private readonly Objective objective;
    private readonly Survey survey;
    private readonly SearchSettings settings;
    private readonly Steps steps;
    private readonly StepLength lengths;
    private double previousDecrement = double.NaN;
    private double[] lastStep = [];
    private Point? observed;
    private double target;
    private int finishingLeft = 60;
    private int scoringLeft;

    /// <param name="objective">What to minimise.</param>
    /// <param name="survey">The rows' survey.</param>
    /// <param name="settings">The solver and its limits.</param>
    /// <param name="basis">The coordinates.</param>
    /// <param name="start">The first position, which may prove invalid.</param>
    /// <param name="expectOptimum">
    /// The start is probably the answer, so the first pass should be fit to be the last.
    /// </param>
    public Descent(
        Objective objective,
        Survey survey,
        SearchSettings settings,
        Basis basis,
        double[] start,
        bool expectOptimum = false
    )
    {
        (this.objective, this.survey, this.settings) = (objective, survey, settings);
        steps = Steps.For(settings.Solver, objective);
        lengths = new StepLength(survey, settings.Solver == Solver.Auto);

        // Auto takes its first step by the expected information, which is positive definite wherever it starts.
        Curvature first = settings.Solver == Solver.Auto ? Curvature.Expected : steps.Curvature;
        bool isRough = MayTakeShortcuts && survey.Count >= LeastRoughRows;
        At = objective.Evaluate(
            basis,
            start,
            expectOptimum ? PassKind.Closing : new PassKind(first, settings.KeepsTotals, isRough)
        );
    }

    public Point At { get; private set; }

    public int Iterations { get; private set; }

    /// <summary>How many steps had to be shortened to keep the means valid.</summary>
    public int BlockedSteps { get; private set; }

    /// <summary>
    /// Observed information that was not positive definite has been met, so there may be other optima.
    /// </summary>
    public bool MetConvexRegion { get; private set; }

    /// <summary>
    /// The fall in the objective that a full step promises: its squared length in standard errors, times φ.
    /// </summary>
    public double Decrement { get; private set; } = double.PositiveInfinity;

    /// <summary>The position after the last step, which was too short to be worth a pass.</summary>
    public double[] Polished
    {
        get
        {
            double[] position = [.. At.Position];
            Spans.AddScaled(position, 1, lastStep);
            return position;
        }
    }

    /// <summary>The next step would barely move η, as no step on the way to infinity does.</summary>
    public bool HasComeToRest => At.ShiftOf(lastStep) < 1e-4 * Math.Min(survey.MeanScale, 1);

    /// <summary>
    /// A decrement that is good enough, for a stage that only leads to another. The search then ends without a closing
    /// pass.
    /// </summary>
    public double? StageTarget { get; init; }

    public double Dispersion => At.Dispersion(objective.Observations.Plan, survey.Count);

    /// <summary>The decrement that the rounding of η and μ alone would give.</summary>
    private double Floor => Rounding * Rounding * (At.Totals.WeightedSquares + MeanSquares);

    /// <summary>About Σμ²/V: the size of the terms that cancel in a deviance near a perfect fit.</summary>
    private double MeanSquares => survey.MeanScale * survey.MeanScale * At.Totals.WeightSum;

    private bool IsNewton =>
        (steps is BentSteps || steps.GetType() == typeof(Steps))
        && (steps.Curvature == Curvature.Observed || objective.Observations.Model.IsCanonical);

    private bool MayTakeShortcuts => settings.AllowsShortcuts && objective.GetType() == typeof(DevianceObjective);

    private bool IsWithinRounding => Decrement <= Math.Max(1e8 * Floor, 1e-14 * Dispersion);

    public Outcome Advance(int untilIteration)
    {
        while (true)
        {
            if (At.Kind.IsRough && !(At.Information?.SmallestPivot >= LeastPivot))
            {
                TakeCare();
            }

            if (!MakeSolvable())
            {
                return Outcome.Singular;
            }

            double[] scoring = At.Information!.Solve(At.Score);
            Decrement = Spans.Dot(At.Score, scoring);
            // The closing pass has the expected information, which need not point at the optimum as the observed does.
            observed = At.Kind.Curvature == Curvature.Observed ? At : observed;
            lastStep =
                observed?.Basis == At.Basis && observed.Information != At.Information && At.Kind == PassKind.Closing
                    ? observed.Information!.Solve(At.Score)
                    : scoring;
            target = Math.Max(
                StageTarget
                    ?? settings.Target(
                        At,
                        scoring,
                        objective.Observations,
                        survey,
                        IsNewton && (objective.Observations.Model.IsCanonical || observed is not null)
                    ),
                Floor
            );
            bool settled =
                Decrement <= target
                || (IsWithinRounding && Decrement >= previousDecrement && steps is not GradientSteps);

            // Where the likelihood is all but flat, a sliver of a standard error is still a long way in η, and the
            // weights have not settled.
            if (
                !settled
                || (
                    StageTarget is null
                    && Iterations < untilIteration
                    && At.ShiftOf(scoring) > 30 * settings.Tolerance * survey.TailScale
                    && finishingLeft-- > 0
                )
            )
            {
                if (Iterations >= untilIteration)
                {
                    return Outcome.Paused;
                }

                double[] proposed = steps.Propose(At, scoring);
                if (Step(proposed) || (proposed != scoring && !At.Kind.IsRough && Step(scoring)))
                {
                    continue;
                }

                if (At.Kind.IsRough)
                {
                    TakeCare();
                    continue;
                }

                if (!settled && !IsWithinRounding)
                {
                    if (At.Kind.Curvature == Curvature.Expected)
                    {
                        return Outcome.Stalled;
                    }

                    FallBackOnScoring();
                    continue;
                }
            }

            if (StageTarget is not null || !Close())
            {
                return Outcome.Converged;
            }
        }
    }

    /// <summary>
    /// Makes the point's pass a closing one, in coordinates that give its inverse information enough digits. False if
    /// it already was.
    /// </summary>
    public bool Close()
    {
        bool changed = At.Kind != PassKind.Closing;
        if (changed)
        {
            At = objective.Evaluate(At.Basis, At.Position, PassKind.Closing);
        }

        double mostInflation = objective.Observations.QrIsAffordable ? 1e6 : 1e9;
        return (
                !(At.Information is { SmallestPivot: > 0 } factor && factor.LargestInflation() <= mostInflation)
                && Rebase()
            ) || changed;
    }

    private bool MakeSolvable()
    {
        if (At.Kind.Curvature == Curvature.Observed && At.Information!.SmallestPivot < LeastPivot)
        {
            MetConvexRegion = true;
            FallBackOnScoring();
        }

        return At.Information is not null && (At.Information.SmallestPivot >= LeastPivot || Rebase());
    }

    /// <summary>Repeats a rough pass exactly. No later one is rough.</summary>
    private void TakeCare() =>
        At = objective.Evaluate(
            At.Basis,
            At.Position,
            new PassKind(At.Kind.Curvature == Curvature.None ? steps.Curvature : At.Kind.Curvature)
        );

    private void FallBackOnScoring()
    {
        At = objective.Evaluate(At.Basis, At.Position, At.Kind with { Curvature = Curvature.Expected });
        observed = null;
        scoringLeft = settings.Solver == Solver.Auto ? 1 : 0;
    }

    /// <summary>Moves to coordinates in which the weighted columns are orthonormal.</summary>
    private bool Rebase()
    {
        Factor factor = objective.Factorise(At, At.Basis.WhitenedBy(null), withResidual: false);
        if (factor.SmallestPivot < 1e-28)
        {
            return false;
        }

        Basis whitened = At.Basis.WhitenedBy(factor);
        Point moved = objective.Evaluate(whitened, whitened.PositionFrom(At.Basis, At.Position), At.Kind);
        if (!moved.IsValid || moved.Information!.SmallestPivot < 1e-3)
        {
            return false;
        }

        At = moved;
        return true;
    }

    private bool Step(double[] step)
    {
        // Near the optimum only rounding makes a full step fail, and a rough pass may have too much of it.
        int mostTrials =
            !At.Kind.IsRough ? 70
            : Decrement > 1e-4 * At.Totals.Magnitude ? 4
            : 1;
        PassKind kind = NextPass();
        double slope = Spans.Dot(At.Score, step),
            length = lengths.First(At, step);
        bool blocked = false;
        for (int trial = 0; trial < mostTrials && slope > 0; trial++)
        {
            double[] position = [.. At.Position];
            Spans.AddScaled(position, length, step);
            if (position.AsSpan().SequenceEqual(At.Position))
            {
                break;
            }

            Point? recentred = trial == 0 && Iterations == 0 ? Recentred(position, kind) : null;
            Point next = recentred ?? objective.Evaluate(At.Basis, position, kind);
            if (next.IsValid && IsBetter(next, step, slope))
            {
                steps.Learn(At, next);
                lengths.Learn(trial == 0, Spans.Dot(next.Score, step) / slope);
                (At, previousDecrement) = (
                    next.Information is null ? next with { Information = At.Information, Reach = At.Reach } : next,
                    Decrement
                );
                Iterations++;
                BlockedSteps += blocked ? 1 : 0;
                settings.Observer?.Invoke(At);
                return true;
            }

            blocked |= !next.IsValid;
            // A step that is still too long after a few halvings is out by orders of magnitude.
            length /=
                trial < 8 ? 2
                : trial < 20 ? 8
                : 1024;
        }

        BlockedSteps += blocked ? 1 : 0;
        return false;
    }

    /// <summary>
    /// A long first step misses mostly in the intercept, which a sample of the rows can mend for much less than a pass.
    /// </summary>
    private Point? Recentred(double[] position, PassKind kind) =>
        MayTakeShortcuts
        && Decrement > 5000 * Dispersion
        && WarmStart.Recentre(objective.Observations, survey, At.Basis, position) is { } mended
        && objective.Evaluate(At.Basis, mended, kind) is { IsValid: true } next
        && next.Objective < At.Objective - (Decrement / 2)
            ? next
            : null;

    /// <summary>
    /// Near the optimum the objective's change is lost in rounding, and the slopes at the step's two ends decide.
    /// </summary>
    private bool IsBetter(Point next, double[] step, double slope)
    {
        double rise = next.Objective - At.Objective;
        double noise =
            (1e-12 * At.Totals.Magnitude) + (1e-13 * At.Totals.Sensitivity) + (100 * Floor) + (1e-14 * MeanSquares);
        return Math.Abs(rise) > noise ? rise < 0 : Spans.Dot(next.Score, step) > -0.8 * slope;
    }

    private PassKind NextPass()
    {
        bool isRough = At.Kind.IsRough && Iterations < MostRoughIterations;
        if (StageTarget is null && settings.Solver == Solver.Auto)
        {
            // Each of Newton's decrements is about a constant times the square of the one before.
            double fall = double.IsNaN(previousDecrement)
                ? Decrement / At.Totals.Magnitude
                : Math.Pow(Decrement / previousDecrement, 2);

            // What is left then gathers in a few rare levels, where it counts for more.
            double optimism =
                At.Basis.Map.Coded.Length > 0 && survey.Count > 10_000 ? 0.03
                : steps.Curvature == Curvature.Expected ? 1e3
                : 0.5;
            if (Decrement * fall <= optimism * target || At.Kind.Curvature == Curvature.None)
            {
                return PassKind.Closing;
            }

            // So near the end this point's information will do for the next step too.
            if (
                IsNewton
                && At.Kind.Curvature == steps.Curvature
                && !settings.KeepsTotals
                && 10 * Decrement * fall * fall <= target
            )
            {
                return new PassKind(Curvature.None, IsRough: isRough);
            }
        }

        bool scoring = scoringLeft-- > 0;
        return new PassKind(scoring ? Curvature.Expected : steps.Curvature, settings.KeepsTotals, isRough);
    }
}
