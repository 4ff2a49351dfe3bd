using GlmDerive.Families;
using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Search;
using GlmDerive.Fitting.Sums;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Degeneracy;

/// <summary>An optimum at a wall: a finite η at which the mean's range ends. It is approached from inside, under a logarithmic barrier that fades.</summary>
internal static class Boundary
{
    /// <summary>The distance from a wall, as a share of the largest η, at which a row is on it.</summary>
    private const double Touching = 1e-10;

    /// <summary>Rows this near a wall can stop an ordinary search short, since their expected weights grow without bound.</summary>
    private const double Near = 1e-6;

    private const int MostStages = 40;

    public static bool IsNear(Observations observations, Survey survey, Point at) =>
        RelativeGap(new BarrierObjective(observations, 0).Evaluate(at.Basis, at.Position, new PassKind(Curvature.None)), survey) <= Near;

    /// <summary>Follows the barrier's optimum from a valid point. Null if it loses it.</summary>
    public static (Point At, bool Touches, int Iterations)? Approach(Observations observations, Survey survey, Point start, SearchSettings settings)
    {
        double dispersion = start.Totals.Magnitude / survey.Count;
        double strength = 0.1 * dispersion, previousGap = double.PositiveInfinity;
        Point at = start;
        double[]? previous = null;
        int iterations = 0;
        for (int stage = 0; stage < MostStages; stage++, strength /= 10)
        {
            var barrier = new BarrierObjective(observations, strength);
            Descent Begin(double[] position) => new(barrier, survey, SearchSettings.Default with { Solver = Solver.Newton }, at.Basis, position) { RoughTarget = 1e-6 * strength };

            // The path is nearly straight in the barrier's strength.
            double[] guess = [.. at.Position];
            Spans.Scale(guess, 1.1);
            Spans.AddScaled(guess, -0.1, previous is null ? at.Position : at.Basis.PositionOf(previous));
            Descent descent = Begin(guess);
            descent = descent.At.IsValid ? descent : Begin(at.Position);
            Outcome outcome = descent.Advance(settings.MaxIterations);
            double gap = RelativeGap(descent.At, survey);
            if (outcome != Outcome.Converged)
            {
                return outcome != Outcome.Paused && previousGap <= 100 * Touching ? (at, true, iterations) : null;
            }

            (previous, at) = (stage == 0 ? null : at.Coefficients, descent.At);
            iterations += descent.Iterations;
            if (gap <= Touching || (gap > 0.9 * previousGap && strength < 1e-9 * dispersion))
            {
                return (at, gap <= Touching, iterations);
            }

            previousGap = gap;
        }

        return null;
    }

    private static double RelativeGap(Point at, Survey survey) => at.Totals.LeastGap / Math.Max(at.Totals.GreatestPredictor, Math.Abs(survey.Centre));

    private sealed class BarrierObjective(Observations observations, double strength) : DevianceObjective(observations)
    {
        public override void Fill(RowBlock block, PassKind kind, PointTotals totals)
        {
            base.Fill(block, kind, totals);
            RowModel model = Observations.Model;
            ValueSet support = model.Support(Observations.Symbols);
            for (int row = 0; row < block.Count; row++)
            {
                if (block.Live[row] == 0 || block.IsSeparated(row))
                {
                    continue;
                }

                PredictorRange range = block.RangeOf(row);
                double statistic = block.Terms.Statistic[row];
                support = Observations.Plan.RangesVary ? model.Support(block.SymbolsOf(row)) : support;
                totals.GreatestPredictor = Math.Max(totals.GreatestPredictor, Math.Abs(block.Terms.Eta[row]));

                // At the support's own end the deviance of the other rows is infinite, and is their barrier.
                bool Holds(double mean) => double.IsFinite(mean) && (!model.StatisticIsResponse || (mean > support.Lower && mean < support.Upper));
                if (double.IsFinite(range.Lower) && (range.PullsDown(statistic) || Holds(range.MeanAtLower)))
                {
                    Push(block.Terms, row, range.Lower, totals);
                }

                if (double.IsFinite(range.Upper) && (range.PullsUp(statistic) || Holds(range.MeanAtUpper)))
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
                terms.Objective[row] -= 2 * strength * Math.Log(Math.Abs(gap));
                terms.Score[row] += strength / gap;
                terms.Weight[row] += strength / (gap * gap);
            }
        }
    }
}
