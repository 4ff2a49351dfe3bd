using GlmDerive.Passes;

namespace GlmDerive.Optimisation;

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
/// The one loop that minimises an objective. What differs between solvers is in its four policies. It can be paused and
/// resumed.
/// </summary>
internal sealed class Optimiser(
    Point start,
    StepRule steps,
    LineSearch lineSearch,
    StoppingRule stop,
    PassSchedule passes
)
{
    public Point At { get; private set; } = start;

    /// <summary>Where the last step began.</summary>
    public Point? Previous { get; private set; }

    public int Iterations { get; private set; }

    public LineSearch LineSearch => lineSearch;

    public PassSchedule Passes => passes;

    /// <summary>Hears of the end of each step.</summary>
    public Action<Point>? Observer { get; init; }

    public Outcome Run(int untilIteration)
    {
        while (passes.MakeSolvable(At) is { } solvable)
        {
            At = solvable.Solved();
            Convergence convergence = stop.Judge(At, Previous, Iterations);
            if (convergence != Convergence.Converged && Iterations >= untilIteration)
            {
                return Outcome.Paused;
            }

            if (convergence != Convergence.Converged && (TryStep() || MoveTo(passes.Retry(At, convergence))))
            {
                continue;
            }

            if (convergence == Convergence.Far)
            {
                return Outcome.Stalled;
            }

            if (!MoveTo(passes.Finalise(At)))
            {
                return Outcome.Converged;
            }
        }

        return Outcome.Singular;
    }

    private bool TryStep()
    {
        Evaluation evaluation = passes.Next(At, Previous, stop.Target(At), Iterations);
        if (lineSearch.Search(At, steps.Propose(At), evaluation) is not { } next)
        {
            return false;
        }

        steps.Learn(At, next);
        (Previous, At) = (At, next);
        Iterations++;
        Observer?.Invoke(At);
        return true;
    }

    private bool MoveTo(Point? again)
    {
        At = again ?? At;
        return again is not null;
    }
}
