using GlmDerive.Estimation.Input;
using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;
using GlmDerive.Passes;

namespace GlmDerive.Estimation.Degeneracy;

/// <summary>Where the central path ends.</summary>
/// <param name="At">Its last point.</param>
/// <param name="Iterations">The steps taken.</param>
/// <param name="Limit">
/// The position that it tends to, in that point's coordinates; null if it ends clear of the boundary.
/// </param>
/// <param name="PinnedAtZero">Which coefficients tend to 0.</param>
internal sealed record PathEnd(Point At, int Iterations, double[]? Limit = null, bool[]? PinnedAtZero = null);

/// <summary>
/// Finds an optimum on a boundary, a finite η at which the mean's range ends, by an interior-point method.
/// </summary>
internal sealed class Boundary(Objective likelihood, InitialStatistics statistics)
{
    /// <summary>The distance from a boundary, as a share of the largest η, at which a row is on it.</summary>
    private const double Touching = 1e-10;

    /// <summary>
    /// Rows this near can stop an ordinary search short, since their expected weights grow without bound.
    /// </summary>
    private const double Near = 1e-6;

    /// <summary>
    /// A gap that rounding has stopped is on the boundary up to this; and one that never closes steadily, from this
    /// down.
    /// </summary>
    private const double RoundedGap = 100 * Touching,
        VanishedGap = 1e-4 * Touching;

    /// <summary>
    /// A barrier this weak, in units of the dispersion, moves no estimate by more than as many standard errors.
    /// </summary>
    private const double LastWeight = 1e-10;

    /// <summary>
    /// The barrier's first weight, as a share of a row's objective; and what each stage divides it by.
    /// </summary>
    private const double FirstWeight = 0.1,
        Reduction = 10;

    /// <summary>Each stage stops at a decrement of this share of its barrier's weight.</summary>
    private const double StageAccuracy = 1e-6;

    /// <summary>
    /// Over three stages a closing gap shrinks to less than this share, and a coefficient whose limit is 0 too. Over
    /// one stage a settled gap keeps more than the last.
    /// </summary>
    private const double ClosingShare = 0.3,
        VanishingShare = 0.15,
        SettledShare = 0.9;

    private const int MostStages = 60;

    private readonly List<Point> path = [];

    private bool IsClosing => path.Count > 3 && path[^1].Totals.LeastGap < ClosingShare * path[^4].Totals.LeastGap;

    public bool IsNear(Point at) =>
        RelativeGap(Under(0).Evaluate(at.Columns, at.Position, new Evaluation(Curvature.None))) <= Near;

    /// <summary>Follows the central path from a valid point. Null if it loses it.</summary>
    public PathEnd? Approach(Point start, int mostIterations)
    {
        double weight = FirstWeight * start.Totals.Magnitude / statistics.Count;
        int iterations = 0;
        for (int stage = 0; stage < MostStages; stage++, weight /= Reduction)
        {
            Optimiser search = Begin(start, weight);
            if (search.Run(Math.Min(mostIterations, SearchSettings.Default.MaxIterations)) != Outcome.Converged)
            {
                // Rounding ends the path once a gap has no digits left.
                return IsClosing && RelativeGap(path[^1]) <= RoundedGap ? OnBoundary(iterations) : null;
            }

            path.Add(search.At with { Position = search.At.PositionAfterLastStep });
            iterations += search.Iterations;
            if (weight > LastWeight * start.Dispersion)
            {
                continue;
            }

            double gap = RelativeGap(search.At);
            bool closesSteadily = gap <= Touching && IsClosing && !statistics.Boundaries.OnlyByRounding;
            if (closesSteadily || (gap <= VanishedGap && path.Count > 3))
            {
                return OnBoundary(iterations);
            }

            if (path.Count > 1 && search.At.Totals.LeastGap >= SettledShare * path[^2].Totals.LeastGap)
            {
                return new(search.At, iterations);
            }
        }

        return null;
    }

    private Objective Under(double weight) =>
        likelihood with
        {
            RowTerms = new LogBarrier(statistics.Boundaries, statistics.Centre, weight),
        };

    private Optimiser Begin(Point start, double weight)
    {
        Point at = path.Count == 0 ? start : path[^1];
        Optimiser From(double[] position) =>
            SearchSettings.BeginStage(
                Under(weight),
                SearchSettings.HessianOf(likelihood),
                at.Columns,
                position,
                StageAccuracy * weight
            );

        // The path is nearly straight in the barrier's weight.
        return
            path.Count >= 2 && From(Vectors.Sum(at.Position, -1 / Reduction, WayBack(2))) is { At.IsValid: true } ahead
            ? ahead
            : From(at.Position);
    }

    /// <summary>From the path's last point to an earlier one, counted from its end.</summary>
    private double[] WayBack(int place) =>
        Vectors.Difference(
            path[^1].Columns.PositionFrom(path[^place].Columns, path[^place].Position),
            path[^1].Position
        );

    private PathEnd OnBoundary(int iterations)
    {
        Point at = path[^1];
        double[] earlier = path[^4].Coefficients;
        bool[] vanishing =
        [
            .. at.Coefficients.Select((value, j) => Math.Abs(value) < VanishingShare * Math.Abs(earlier[j])),
        ];

        // A gap closes as the barrier's weight does, or as its root where the row barely leans on the boundary. This
        // extrapolation cancels both, and stops just short so as to stay inside.
        const double JustShort = 0.995;
        double root = Math.Sqrt(Reduction),
            share = JustShort / ((Reduction - 1) * (root - 1));
        double[] limit = Vectors.Sum(
            Vectors.Sum(at.Position, -(Reduction + root) * share, WayBack(2)),
            share,
            WayBack(3)
        );
        bool isInside = likelihood.Evaluate(at.Columns, limit, new Evaluation(Curvature.None)).IsValid;
        return new(at, iterations, isInside ? limit : at.Position, vanishing);
    }

    private double RelativeGap(Point at) =>
        at.Totals.LeastGap / Math.Max(at.Totals.GreatestPredictor, Math.Abs(statistics.Centre));
}
