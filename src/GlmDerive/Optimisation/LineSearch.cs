using GlmDerive.LinearAlgebra;
using GlmDerive.Passes;

namespace GlmDerive.Optimisation;

/// <summary>The policy that finds a step's length: it halves the step while that is invalid or worse.</summary>
internal sealed class LineSearch(Objective objective, StepCap cap)
{
    /// <summary>Enough for the shrinking of <see cref="Shortening"/> to cross a double's range.</summary>
    private const int MostTrials = 70;

    /// <summary>
    /// A rough pass is soon given up for a precise one; near the optimum at once, since only its rounding can fail
    /// there.
    /// </summary>
    private const int MostRoughTrials = 4;

    /// <summary>A decrement below this share of the objective's size is near the optimum.</summary>
    private const double SmallDecrement = 1e-4;

    /// <summary>A step that ends on a slope this steep the other way has gained nothing.</summary>
    private const double Overshoot = 0.8;

    /// <summary>How many steps had to be shortened to keep the rows valid.</summary>
    public int BlockedSteps { get; private set; }

    /// <summary>A better point along the step or, failing that, along Newton's; null if there is none.</summary>
    public Point? Search(Point at, double[] step, Evaluation evaluation) =>
        Along(at, step, evaluation)
        ?? (step == at.NewtonStep || at.Evaluation.IsRough ? null : Along(at, at.NewtonStep, evaluation));

    /// <summary>A step that is still too long after a few halvings is out by orders of magnitude.</summary>
    private static double Shortening(int trial) =>
        trial < 8 ? 2
        : trial < 20 ? 8
        : 1024;

    /// <summary>
    /// Near the optimum the objective's change is lost in rounding, and the slopes at the step's two ends decide.
    /// </summary>
    private static bool IsBetter(Point at, Point next, double slopeLeft)
    {
        double rise = next.Objective - at.Objective;
        return Math.Abs(rise) > at.ObjectiveNoise ? rise < 0 : slopeLeft > -Overshoot;
    }

    /// <summary>
    /// Walks out along a long step of a small likelihood fit, and ends it where the objective has more than doubled.
    /// Farther out, a series or an integral can take seconds to compute, only for the trial to be turned down.
    /// </summary>
    private double WithinReach(Point at, double[] step, double length)
    {
        const int Stages = 4,
            MostRows = 10_000;
        bool isSmallLikelihood =
                objective is { IsPlain: true, Rows.HasExpectedInformation: false, Scale.Rows: <= MostRows },
            isLong = isSmallLikelihood && length * at.ShiftOf(step) > 1;
        for (int stage = 1; isLong && stage < Stages; stage++)
        {
            double[] position = Vectors.Sum(at.Position, length * stage / Stages, step);
            Point reached = objective.Evaluate(at.Columns, position, new(Curvature.None, IsRough: true), at);
            if (reached.IsValid && reached.Objective > at.Objective + at.Totals.Magnitude)
            {
                return length * stage / Stages / 2;
            }
        }

        return length;
    }

    private Point? Along(Point at, double[] step, Evaluation evaluation)
    {
        int trials =
            !at.Evaluation.IsRough ? MostTrials
            : at.Decrement > SmallDecrement * at.Totals.Magnitude ? MostRoughTrials
            : 1;
        double slope = Spans.Dot(at.Score, step),
            length = WithinReach(at, step, cap.FirstLength(at, step));
        bool wasBlocked = false;
        for (int trial = 0; trial < trials && slope > 0; length /= Shortening(trial++))
        {
            double[] position = Vectors.Sum(at.Position, length, step);
            if (position.AsSpan().SequenceEqual(at.Position))
            {
                break;
            }

            Point next = objective.Evaluate(at.Columns, position, evaluation, at);
            BlockedSteps += next.IsValid || wasBlocked ? 0 : 1;
            wasBlocked |= !next.IsValid;
            double slopeLeft = Spans.Dot(next.Score, step) / slope;
            if (next.IsValid && IsBetter(at, next, slopeLeft))
            {
                cap.Learn(wasFirstTrial: trial == 0, slopeLeft);
                return next;
            }
        }

        return null;
    }
}
