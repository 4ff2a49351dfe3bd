using GlmDerive.Estimation.Degeneracy;
using GlmDerive.Estimation.Starts;
using GlmDerive.Optimisation;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Estimation;

/// <summary>
/// Finds a GLM's best coefficients at given symbols. An ordinary problem is one run of the optimiser; aliasing,
/// separation and a boundary are looked into only when it shows signs of them.
/// </summary>
internal sealed class CoefficientSearch(SearchSpace whole, SearchSettings settings, Penalty? penalty = null)
{
    /// <summary>
    /// The search is looked at after this many iterations, and after twice as many each time. An ordinary one converges
    /// fast by the first checkpoint, and has ended by the second.
    /// </summary>
    private const int FirstCheckpoint = 5;

    /// <summary>A decrement that keeps this share of the one before is converging only linearly.</summary>
    private const double LinearRate = 0.1;

    /// <summary>A first information with a pivot below this may have aliased columns.</summary>
    private const double SuspectPivot = 1e-7;

    /// <summary>A search with so many blocked steps, or so many iterations, may be creeping along a boundary.</summary>
    private const int ManyBlockedSteps = 5,
        ManyIterations = 80;

    /// <summary>Two ends whose objectives differ by less than this share are one optimum.</summary>
    private const double SameOptimum = 1e-9;

    /// <summary>A step that changes no weight by more than this share is at rest.</summary>
    private const double RestingShift = 1e-4;

    private readonly SearchSpace whole = whole;
    private SearchSpace space = whole;
    private double[]? resumeFrom;
    private int earlierIterations;

    /// <summary>The user's own start, which is refused if it is not valid.</summary>
    public double[]? RequiredStart { get; init; }

    /// <summary>Coefficients that are probably near the answer.</summary>
    public double[]? Guess { get; init; }

    /// <summary>
    /// The fit of the intercept alone, to start from unless a sample of the rows gives something better.
    /// </summary>
    public NullModel? NullFit { get; init; }

    private Objective Objective => new(space.Rows, space.Statistics.Scale) { Penalty = penalty };

    /// <summary>A penalty keeps every estimate finite and inside.</summary>
    private bool MayDiverge => penalty is null;

    private bool HasBoundary => MayDiverge && space.Statistics.Boundaries.Any;

    private ValidStarts Starts => new(space.Rows, space.Statistics, space.Searched);

    /// <exception cref="GlmConvergenceException">No optimum was reached.</exception>
    public Optimum Run()
    {
        try
        {
            while (true)
            {
                Optimiser search = Begin();
                if (Iterate(search) is { } optimum)
                {
                    return optimum;
                }

                earlierIterations += search.Iterations;
            }
        }
        catch (GlmConvergenceException) when (Guess is not null)
        {
            // A guess can be valid and yet so far in a tail that no step leaves it.
            return new CoefficientSearch(whole, settings, penalty).Run();
        }
    }

    /// <summary>The next step would barely move η, as no step on the way to infinity does.</summary>
    private static bool IsAtRest(Point at) => at.ShiftOf(at.LastStep) < RestingShift * at.Scale.WeightScale;

    /// <summary>
    /// Were there a separation, the decrement would be at least some receding row's squared residual. Only small
    /// residuals are recorded.
    /// </summary>
    private static bool EndSuggestsSeparation(Point at)
    {
        const double Margin = 1e3,
            Rounding = 1e-14;
        bool someResidualIsSmall =
            at.Totals.LeastRecedingResidual <= (Margin * at.Decrement) + (Rounding * at.Dispersion);
        bool decrementIsLarge = Margin * at.Decrement > PointTotals.NegligibleResidual * at.Dispersion;
        return someResidualIsSmall || (decrementIsLarge && !IsAtRest(at));
    }

    private Optimiser From(double[] coefficients, bool isOptimum = false) =>
        settings.Begin(Objective, space.Searched, space.PositionOf(coefficients), isOptimum);

    private Optimiser Begin()
    {
        // Conjugate gradients have no pivots to give aliased columns away.
        if (space.Estimable.Elimination is { IsIterative: true })
        {
            SetAsideAliased();
        }

        if (RequiredStart is not null && space.Separation is null)
        {
            return From(RequiredStart) is { At.IsValid: true } given ? given : throw Failure.InvalidStart();
        }

        // The average response is the fit of an intercept alone.
        Parametrisation columns = space.Searched;
        bool isNull =
            columns.Count == 0
            || (columns is { Count: 1, First.HasIntercept: true, HoldsAny: false } && !space.Rows.HasOffset);
        double[]? known =
            space.Separation is null ? Guess ?? NullFit?.Start
            : isNull ? null
            : resumeFrom;
        bool mayWarm = settings.AllowsShortcuts && Objective.IsPlain && Guess is null && resumeFrom is null && !isNull;
        foreach (double[] start in known is null ? Starts.InOrder() : Starts.InOrder().Prepend(known))
        {
            if (((mayWarm ? Warmed(start) : null) ?? From(start, isNull)) is { At.IsValid: true } search)
            {
                return search;
            }

            mayWarm = false;
            if (SetAsideAliased())
            {
                return Begin();
            }
        }

        throw Failure.NoValidStart(space.Rows);
    }

    private Optimiser? Warmed(double[] start)
    {
        WarmPoint? sampled = new WarmStart(Objective, settings.Tolerance).Improve(space.Searched, start);
        if (
            (LevelSweeps.Improve(Objective, space.Searched, sampled?.Coefficients ?? start) ?? sampled?.Coefficients)
            is not { } warm
        )
        {
            return null;
        }

        Optimiser search = settings.Begin(
            Objective with
            {
                IsWellScaled = sampled is { IsWellScaled: true },
            },
            space.Searched,
            space.PositionOf(warm),
            expectsOptimum: sampled is { IsOptimum: true }
        );
        return search.At.IsValid && !(search.At.Objective > NullFit?.Objective) ? search : null;
    }

    /// <summary>Null if the space has changed, and the search must begin again.</summary>
    private Optimum? Iterate(Optimiser search)
    {
        Point start = search.At;
        if (!(start.Information?.SmallestPivot >= SuspectPivot) && SetAsideAliased())
        {
            return null;
        }

        settings.Observer?.Invoke(start);
        bool maySeparate = MayDiverge && space.Statistics.CanSeparate,
            mayMeetBoundary = HasBoundary;
        for (long checkpoint = FirstCheckpoint; ; checkpoint *= 2)
        {
            Outcome outcome = search.Run((int)Math.Min(checkpoint, settings.MaxIterations));
            bool isOver = outcome != Outcome.Paused || checkpoint >= settings.MaxIterations,
                hasFailed = isOver && outcome != Outcome.Converged;
            if (hasFailed && SetAsideAliased())
            {
                return null;
            }

            if (maySeparate && (hasFailed || SuggestsSeparation(search, outcome)))
            {
                // A look at every row is final. A look at the nearly exact ones may miss what a later one finds.
                maySeparate = !space.IsSmall && !hasFailed;
                if (SetAsideSeparated(search.At, maySeparate ? new NearlyExactRows(search.At) : new RowsAtEnds()))
                {
                    return null;
                }
            }

            if (outcome != Outcome.Paused && SetAsideDrifting(search, outcome))
            {
                return null;
            }

            if ((mayMeetBoundary || (HasBoundary && outcome == Outcome.Converged)) && SuggestsBoundary(search, outcome))
            {
                mayMeetBoundary = false;
                if (ApproachBoundary(start, search.Iterations) is { } constrained)
                {
                    return constrained;
                }

                outcome = outcome == Outcome.Converged ? Outcome.Stalled : outcome;
            }

            if (isOver)
            {
                return Conclude(search, outcome);
            }
        }
    }

    private static bool SuggestsSeparation(Optimiser search, Outcome outcome) =>
        outcome == Outcome.Converged
            ? EndSuggestsSeparation(search.At)
            : search.Iterations > FirstCheckpoint || search.At.Decrement > LinearRate * search.Previous?.Decrement;

    private bool SuggestsBoundary(Optimiser search, Outcome outcome) =>
        outcome switch
        {
            Outcome.Converged => new Boundary(Objective, space.Statistics).IsNear(search.At),
            Outcome.Paused => search.Iterations > FirstCheckpoint
                && (search.LineSearch.BlockedSteps >= ManyBlockedSteps || search.Iterations >= ManyIterations),
            _ => true,
        };

    /// <summary>
    /// Sets aside the rows that a search has driven to a limit without coming to rest, if there are any.
    /// </summary>
    private bool SetAsideDrifting(Optimiser search, Outcome outcome)
    {
        bool endedAsUsual =
            outcome == Outcome.Converged && (search.Iterations <= FirstCheckpoint || IsAtRest(search.At));
        if (!MayDiverge || endedAsUsual || search.Previous is not { } before)
        {
            return false;
        }

        Point at = search.At;
        return SetAsideSeparated(
            at,
            new DriftingRows(
                LinearPredictor.At(at.Columns, at.Position),
                LinearPredictor.At(before.Columns, before.Position),
                space.Statistics.CentreMean
            )
        );
    }

    /// <summary>Where the likelihood is not concave, or the search failed, a second start may do better.</summary>
    private Optimum Conclude(Optimiser search, Outcome outcome)
    {
        // Without Pearson's statistic there is no dispersion: some means have left the numbers behind.
        bool lacksDispersion = space.Rows.Plan.EstimatesDispersion && double.IsNaN(search.At.Totals.Pearson);
        outcome = outcome == Outcome.Converged && lacksDispersion ? Outcome.Singular : outcome;
        bool hasConverged = outcome == Outcome.Converged,
            isAutomatic = RequiredStart is null && settings.Solver == Solver.Auto;
        bool wantsSecondStart = hasConverged
            ? isAutomatic && search.Passes.MetNonConcaveRegion && space.IsSmall
            : isAutomatic || outcome != Outcome.Paused;
        double toBeat =
            search.At.Objective + ((hasConverged ? -SameOptimum : SameOptimum) * search.At.Totals.Magnitude);
        if (Guess is null && wantsSecondStart && FromResponses() is { } second && second.At.Objective < toBeat)
        {
            settings.Observer?.Invoke(second.At);
            return OptimumAt(second.At, second.At.PositionAfterLastStep, search.Iterations + second.Iterations);
        }

        return hasConverged
            ? OptimumAt(search.At, search.At.PositionAfterLastStep, search.Iterations)
            : throw Failure.Of(outcome, search, space.Rows, settings, isPenalised: !MayDiverge);
    }

    /// <summary>A search from R's start, if it ends at an ordinary optimum.</summary>
    private Optimiser? FromResponses()
    {
        Optimiser search = (settings with { Observer = null }).Begin(
            Objective,
            space.Searched,
            space.Searched.PositionOf(Starts.FromResponses())
        );
        bool isOrdinary =
            search.At.IsValid
            && search.Run(settings.MaxIterations) == Outcome.Converged
            && !(HasBoundary && new Boundary(Objective, space.Statistics).IsNear(search.At))
            && !(MayDiverge && space.Statistics.CanSeparate && EndSuggestsSeparation(search.At));
        return isOrdinary ? search : null;
    }

    private Optimum? ApproachBoundary(Point start, int iterations)
    {
        if (new Boundary(Objective, space.Statistics).Approach(start, settings.MaxIterations) is not { } end)
        {
            return null;
        }

        Optimiser search = (settings with { Solver = Solver.Auto, Observer = null }).Begin(
            Objective,
            end.At.Columns,
            end.At.Position,
            expectsOptimum: true
        );
        if (end.Limit is null && search.Run(settings.MaxIterations) != Outcome.Converged)
        {
            return null;
        }

        Point at = end.Limit is null ? search.At : search.Passes.Finalise(search.At) ?? search.At;
        settings.Observer?.Invoke(at);
        double[] position = end.Limit is null
            ? at.PositionAfterLastStep
            : at.Columns.PositionFrom(end.At.Columns, end.Limit);
        return OptimumAt(at, position, iterations + end.Iterations + search.Iterations) with
        {
            PinnedAtZero = end.PinnedAtZero,
        };
    }

    private Optimum OptimumAt(Point at, double[] position, int iterations) =>
        new(space.Rows, at, position, space.Estimable)
        {
            Aliased = space.Aliased ?? [],
            Separation = space.Separation,
            Iterations = earlierIterations + iterations,
        };

    /// <summary>Looks for aliased columns once. True if it found any.</summary>
    private bool SetAsideAliased()
    {
        if (space.Aliased is not null)
        {
            return false;
        }

        space = space.WithoutAliased();
        return space.Aliased!.Count > 0;
    }

    private bool SetAsideSeparated(Point at, RecessionCandidates candidates)
    {
        if (space.WithoutSeparated(candidates, at) is not { } smaller)
        {
            return false;
        }

        (space, resumeFrom) = (smaller, settings.Solver == Solver.Auto ? at.Coefficients : null);
        return true;
    }
}
