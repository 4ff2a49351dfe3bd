using GlmDerive.Fitting.Degeneracy;
using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Search;
using GlmDerive.Fitting.Sums;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting;

/// <summary>
/// Finds the best coefficients at given symbols. An ordinary problem is one descent; aliasing, separation and a
/// boundary are looked into only when that descent shows signs of them.
/// </summary>
internal sealed class CoefficientSearch(
    Observations allRows,
    Survey surveyOfAll,
    Basis basis,
    SearchSettings settings,
    Basis? firthPrior = null
)
{
    /// <summary>An ordinary fit has converged by now.</summary>
    private const int FirstLook = 10;

    private List<AliasedColumn>? aliased;
    private Separation? separation;
    private Survey? surveyOfRemaining;
    private Basis? withoutAliased;
    private int earlierIterations;

    /// <summary>The user's own start, which is refused if it is not valid.</summary>
    public double[]? RequiredStart { get; init; }

    /// <summary>Coefficients that are probably near the answer.</summary>
    public double[]? Guess { get; init; }

    /// <summary>
    /// The fit of the intercept alone, to start from unless a sample of the rows gives something better.
    /// </summary>
    public NullModel? NullFit { get; init; }

    private Observations Rows => separation?.Remaining ?? allRows;

    private Survey RowSurvey => surveyOfRemaining ?? surveyOfAll;

    private Basis Estimable => withoutAliased ?? basis;

    private Basis Searched =>
        separation is null
            ? Estimable
            : Estimable.Without(column => separation.Free.Exists(free => free.Column == column));

    /// <summary>Whether the exact test of separation over every row costs little.</summary>
    private bool IsSmall => Rows.DenseCost < 5e7;

    /// <exception cref="GlmConvergenceException">No optimum was reached.</exception>
    public Optimum Run()
    {
        try
        {
            return Search();
        }
        catch (GlmConvergenceException) when (Guess is not null)
        {
            // A guess can be valid and yet so far in a tail that no step leaves it.
            return new CoefficientSearch(allRows, surveyOfAll, basis, settings, firthPrior).Search();
        }
    }

    private Optimum Search()
    {
        while (true)
        {
            Descent descent = Begin();
            Separation? known = separation;
            if (Pursue(descent) is { } optimum)
            {
                return optimum with { Aliased = aliased ?? [], Separation = separation };
            }

            earlierIterations += descent.Iterations;
            if (separation != known)
            {
                surveyOfRemaining = Survey.Of(Rows);
            }
        }
    }

    private Objective NewObjective() =>
        firthPrior is null ? new DevianceObjective(Rows) : new FirthObjective(Rows, firthPrior);

    private Descent Begin()
    {
        Basis columns = Searched;
        Descent From(double[] coefficients, bool isOptimum = false) =>
            new(
                NewObjective(),
                RowSurvey,
                settings,
                columns,
                columns.PositionOf(WithoutAliased(coefficients)),
                isOptimum
            );

        if (RequiredStart is not null && separation is null)
        {
            Descent descent = From(RequiredStart);
            return descent.At.IsValid
                ? descent
                : throw new GlmInputException(
                    "The starting values give some rows a mean outside the family's range. "
                        + "Give others, or none: a valid start is then found."
                );
        }

        IEnumerable<double[]> starts = Starts.For(Rows, RowSurvey, columns);

        // The average response is the fit of an intercept alone.
        bool isFirst = true,
            isNull =
                columns.Count == 0
                || (columns is { Count: 1, HasIntercept: true, HoldsAny: false } && !Rows.Design.HasOffset);
        foreach (
            double[] start in (Guess ?? NullFit?.Start) is { } known && separation is null
                ? starts.Prepend(known)
                : starts
        )
        {
            bool mayWarm = isFirst && settings.AllowsShortcuts && firthPrior is null && Guess is null && !isNull;
            if (
                mayWarm
                && WarmStart.Improve(Rows, RowSurvey, columns, start, settings) is var (warm, isOptimum)
                && From(warm, isOptimum) is { At.IsValid: true } warmed
                && !(warmed.At.Objective > NullFit?.Objective)
            )
            {
                return warmed;
            }

            if (From(start, isNull) is { At.IsValid: true } descent)
            {
                return descent;
            }

            isFirst = false;
            if (aliased is null && RemoveAliased())
            {
                return Begin();
            }
        }

        throw Failure.NoValidStart(Rows);
    }

    /// <summary>The same linear predictor with no weight on an aliased column.</summary>
    private double[] WithoutAliased(double[] coefficients)
    {
        double[] moved = [.. coefficients];
        foreach (AliasedColumn column in aliased ?? [])
        {
            Spans.AddScaled(moved, -moved[column.Column], column.Direction);
        }

        return moved;
    }

    /// <summary>Null if the problem has changed, and must begin again.</summary>
    private Optimum? Pursue(Descent descent)
    {
        if (aliased is null && !(descent.At.Information?.SmallestPivot >= 1e-7) && RemoveAliased())
        {
            return null;
        }

        settings.Observer?.Invoke(descent.At);
        Point start = descent.At;
        bool maySeparate = RowSurvey.CanSeparate && firthPrior is null,
            hasWall = RowSurvey.Walls.Any && firthPrior is null;
        for (long look = FirstLook; ; look *= 2)
        {
            Outcome outcome = descent.Advance((int)Math.Min(look, settings.MaxIterations));
            bool converged = outcome == Outcome.Converged,
                goesOn = outcome == Outcome.Paused && look < settings.MaxIterations;
            if (!converged && !goesOn && aliased is null && RemoveAliased())
            {
                return null;
            }

            if (maySeparate && (!converged || SuggestsSeparation(descent)))
            {
                maySeparate = !IsSmall && (converged || goesOn);
                if (FindSeparation(maySeparate ? (descent.At, descent.Decrement) : null))
                {
                    return null;
                }
            }

            if (
                hasWall
                && (
                    converged
                        ? Boundary.IsNear(Rows, RowSurvey, descent.At)
                        : descent.BlockedSteps >= 5 || look >= 8 * FirstLook || (!goesOn && outcome != Outcome.Paused)
                )
            )
            {
                hasWall = false;
                if (ApproachBoundary(start, descent.Iterations) is { } constrained)
                {
                    return constrained;
                }

                converged = false;
            }

            if (!goesOn)
            {
                return Conclude(
                    descent,
                    converged ? outcome
                        : outcome == Outcome.Converged ? Outcome.Stalled
                        : outcome
                );
            }
        }
    }

    /// <summary>
    /// Were there a separation, the decrement would be at least some escaping row's squared residual. Only small
    /// residuals are recorded.
    /// </summary>
    private static bool SuggestsSeparation(Descent descent) =>
        descent.At.Totals.LeastEscapingResidual <= (1e3 * descent.Decrement) + (1e-14 * descent.Dispersion)
        || (descent.Decrement > 1e-3 * Separation.NegligibleResidual * descent.Dispersion && !descent.HasComeToRest);

    /// <summary>Where the likelihood is not concave, or the search failed, a second start may do better.</summary>
    private Optimum Conclude(Descent descent, Outcome outcome)
    {
        // Without Pearson's statistic there is no dispersion: some means have left the numbers behind.
        outcome =
            outcome == Outcome.Converged && Rows.Plan.EstimatesDispersion && double.IsNaN(descent.At.Totals.Pearson)
                ? Outcome.Singular
                : outcome;
        bool converged = outcome == Outcome.Converged;
        int iterations = descent.Iterations;
        bool isAutomatic = RequiredStart is null && settings.Solver == Solver.Auto;
        if (
            Guess is null
            && (
                converged ? isAutomatic && descent.MetConvexRegion && IsSmall : isAutomatic || outcome != Outcome.Paused
            )
        )
        {
            Basis columns = Searched;
            var second = new Descent(
                NewObjective(),
                RowSurvey,
                settings with
                {
                    Observer = null,
                },
                columns,
                columns.PositionOf(Starts.FromResponses(Rows, RowSurvey, columns))
            );
            if (
                second.At.IsValid
                && second.Advance(settings.MaxIterations) == Outcome.Converged
                && second.At.Objective
                    < descent.At.Objective + ((converged ? -1e-9 : 1e-9) * descent.At.Totals.Magnitude)
                && !(RowSurvey.Walls.Any && Boundary.IsNear(Rows, RowSurvey, second.At))
                && !(RowSurvey.CanSeparate && firthPrior is null && SuggestsSeparation(second))
            )
            {
                settings.Observer?.Invoke(second.At);
                (descent, converged, iterations) = (second, true, iterations + second.Iterations);
            }
        }

        return converged
            ? Finish(descent, iterations)
            : throw Failure.Of(outcome, descent, Rows, settings, firthPrior is not null);
    }

    private Optimum Finish(Descent descent, int iterations) =>
        new(Rows, descent.At, descent.Polished, Estimable) { Iterations = earlierIterations + iterations };

    private Optimum? ApproachBoundary(Point start, int iterations)
    {
        if (Boundary.Approach(Rows, RowSurvey, start, settings) is not { } end)
        {
            return null;
        }

        var descent = new Descent(
            NewObjective(),
            RowSurvey,
            settings with
            {
                Solver = Solver.Auto,
                Observer = null,
            },
            end.At.Basis,
            end.At.Position,
            expectOptimum: true
        );
        if (end.Limit is not null)
        {
            descent.Close();
        }
        else if (descent.Advance(settings.MaxIterations) != Outcome.Converged)
        {
            return null;
        }

        settings.Observer?.Invoke(descent.At);
        iterations += end.Iterations + descent.Iterations;
        return end.Limit is null
            ? Finish(descent, iterations)
            : new Optimum(Rows, descent.At, descent.At.Basis.PositionFrom(end.At.Basis, end.Limit), Estimable)
            {
                PinnedAtZero = end.PinnedAtZero,
                Iterations = earlierIterations + iterations,
            };
    }

    private bool RemoveAliased()
    {
        aliased = separation is null ? Aliasing.Find(Rows, Estimable) : [];
        withoutAliased =
            aliased.Count == 0
                ? withoutAliased
                : Estimable.Without(column => aliased.Exists(found => found.Column == column));
        return aliased.Count > 0;
    }

    private bool FindSeparation((Point, double)? hint)
    {
        Separation? found = Separation.Find(Rows, Estimable, hint);
        separation = found ?? separation;
        return found is not null;
    }
}
