using GlmDerive.Families;
using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Search;
using GlmDerive.Fitting.Sums;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Degeneracy;

/// <summary>Where the barrier's path ends.</summary>
/// <param name="At">Its last point.</param>
/// <param name="Iterations">The steps taken.</param>
/// <param name="Limit">
/// The position that it tends to, in that point's basis; null if it ends clear of the walls.
/// </param>
/// <param name="PinnedAtZero">Which coefficients tend to 0.</param>
internal sealed record PathEnd(Point At, int Iterations, double[]? Limit = null, bool[]? PinnedAtZero = null);

/// <summary>
/// An optimum at a wall: a finite η at which the mean's range ends. It is approached from inside, under a logarithmic
/// barrier that fades.
/// </summary>
internal static class Boundary
{
    /// <summary>The distance from a wall, as a share of the largest η, at which a row is on it.</summary>
    private const double Touching = 1e-10;

    /// <summary>
    /// Rows this near a wall can stop an ordinary search short, since their expected weights grow without bound.
    /// </summary>
    private const double Near = 1e-6;

    /// <summary>
    /// A barrier this weak, in units of the dispersion, moves no estimate by more than as many standard errors.
    /// </summary>
    private const double Faint = 1e-10;

    private const int MostStages = 60;

    public static bool IsNear(Observations observations, Survey survey, Point at) =>
        RelativeGap(
            new BarrierObjective(observations, survey, 0).Evaluate(at.Basis, at.Position, new PassKind(Curvature.None)),
            survey
        ) <= Near;

    /// <summary>Follows the barrier's optimum from a valid point. Null if it loses it.</summary>
    public static PathEnd? Approach(Observations observations, Survey survey, Point start, SearchSettings settings)
    {
        double strength = 0.1 * start.Totals.Magnitude / survey.Count,
            faint = Faint * start.Dispersion(observations.Plan, survey.Count);
        List<Point> path = [];
        int iterations = 0;
        for (int stage = 0; stage < MostStages; stage++, strength /= 10)
        {
            Descent descent = Begin(
                new BarrierObjective(observations, survey, strength),
                survey,
                start,
                path,
                strength
            );
            Outcome outcome = descent.Advance(Math.Min(settings.MaxIterations, SearchSettings.Default.MaxIterations));
            if (outcome != Outcome.Converged)
            {
                // Rounding ends the path once a gap has no digits left.
                return IsClosing(path) && RelativeGap(path[^1], survey) <= 100 * Touching
                    ? OnWall(observations, path, iterations)
                    : null;
            }

            path.Add(descent.At with { Position = descent.Polished });
            iterations += descent.Iterations;
            if (strength > faint)
            {
                continue;
            }

            double gap = RelativeGap(descent.At, survey);
            if (
                gap <= Touching
                && path.Count > 3
                && ((IsClosing(path) && !survey.Walls.OnlyByRounding) || gap <= 1e-4 * Touching)
            )
            {
                return OnWall(observations, path, iterations);
            }

            if (path.Count > 1 && descent.At.Totals.LeastGap >= 0.9 * path[^2].Totals.LeastGap)
            {
                return new(descent.At, iterations);
            }
        }

        return null;
    }

    private static Descent Begin(
        BarrierObjective barrier,
        Survey survey,
        Point start,
        List<Point> path,
        double strength
    )
    {
        Point at = path.Count == 0 ? start : path[^1];
        Descent From(double[] position) =>
            new(barrier, survey, SearchSettings.Default with { Solver = Solver.Newton }, at.Basis, position)
            {
                StageTarget = 1e-6 * strength,
            };
        if (path.Count < 2)
        {
            return From(at.Position);
        }

        // The path is nearly straight in the barrier's strength.
        double[] guess = [.. at.Position];
        Spans.Scale(guess, 1.1);
        Spans.AddScaled(guess, -0.1, at.Basis.PositionFrom(path[^2].Basis, path[^2].Position));
        return From(guess) is { At.IsValid: true } ahead ? ahead : From(at.Position);
    }

    private static bool IsClosing(List<Point> path) =>
        path.Count > 3 && path[^1].Totals.LeastGap < 0.3 * path[^4].Totals.LeastGap;

    private static PathEnd OnWall(Observations observations, List<Point> path, int iterations)
    {
        Point at = path[^1];
        // A coefficient whose limit is 0 shrinks with the barrier, while any other has long since settled.
        double[] earlier = path[^4].Coefficients;
        bool[] vanishing = [.. at.Coefficients.Select((value, j) => Math.Abs(value) < 0.15 * Math.Abs(earlier[j]))];

        // A gap closes as the strength does, or as its root where the row barely leans on the wall. These weights
        // cancel both, and stop just short so as to stay inside.
        double root = Math.Sqrt(10),
            share = 0.995 / (9 * (root - 1));
        double[] limit = [.. at.Position];
        foreach ((Point other, double weight) in new[] { (path[^2], -(10 + root) * share), (path[^3], share) })
        {
            double[] way = at.Basis.PositionFrom(other.Basis, [.. other.Position]);
            Spans.AddScaled(way, -1, at.Position);
            Spans.AddScaled(limit, weight, way);
        }

        bool isInside = new DevianceObjective(observations)
            .Evaluate(at.Basis, limit, new PassKind(Curvature.None))
            .IsValid;
        return new(at, iterations, isInside ? limit : at.Position, vanishing);
    }

    private static double RelativeGap(Point at, Survey survey) =>
        at.Totals.LeastGap / Math.Max(at.Totals.GreatestPredictor, Math.Abs(survey.Centre));

    private sealed class BarrierObjective(Observations observations, Survey survey, double strength)
        : DevianceObjective(observations)
    {
        public override void Fill(RowBlock block, PassKind kind, PointTotals totals)
        {
            base.Fill(block, kind, totals);
            for (int row = 0; row < block.Count; row++)
            {
                if (block.Live[row] == 0 || block.IsSeparated(row))
                {
                    continue;
                }

                PredictorRange range = block.RangeOf(row);
                double statistic = block.Terms.Statistic[row];
                totals.GreatestPredictor = Math.Max(totals.GreatestPredictor, Math.Abs(block.Terms.Eta[row]));
                if (double.IsFinite(range.Lower) && (range.PullsDown(statistic) || survey.Walls.LowerIsSoft))
                {
                    Push(block.Terms, row, range.Lower, totals);
                }

                if (double.IsFinite(range.Upper) && (range.PullsUp(statistic) || survey.Walls.UpperIsSoft))
                {
                    Push(block.Terms, row, range.Upper, totals);
                }
            }
        }

        private void Push(RowBuffers terms, int row, double wall, PointTotals totals)
        {
            double gap = terms.Eta[row] - wall;
            totals.LeastGap = Math.Min(totals.LeastGap, Math.Abs(gap));
            if (strength > 0)
            {
                // A plain logarithm would also drive η off to infinity, wherever the deviance grows no faster than one.
                double far = gap + Math.CopySign(survey.Centre - wall, gap);
                terms.Objective[row] -= 2 * strength * Math.Log(gap / far);
                terms.Score[row] += strength * ((1 / gap) - (1 / far));
                terms.Weight[row] += strength * ((1 / (gap * gap)) - (1 / (far * far)));
            }
        }
    }
}
