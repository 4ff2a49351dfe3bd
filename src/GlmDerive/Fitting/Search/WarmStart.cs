using GlmDerive.Designs;
using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Sums;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Search;

/// <summary>Shortcuts to near the optimum of a large problem. The ordinary search always finishes, so they can cost time but never a digit.</summary>
internal static class WarmStart
{
    private const int MostStride = 16;
    private const int RowsPerColumn = 30;
    private const int LeastBlocks = 8;

    /// <summary>From this many dense columns on, XᵀWX costs several passes that sum only the score.</summary>
    private const int ManyColumns = 64;

    /// <summary>A better start than the one given, or null if a sample of the rows has no clean optimum.</summary>
    public static (double[] Coefficients, bool IsOptimum)? Improve(Observations observations, Survey survey, Basis basis, double[] start, double tolerance)
    {
        long leastRows = Math.Max(LeastBlocks * DesignBlock.Capacity, (long)RowsPerColumn * basis.Count);
        int stride = (int)Math.Min(MostStride, survey.Count / leastRows);
        // A sample misses rare levels, and reading one from a stream costs as much as reading it all.
        if (stride < 4 || basis.Count < 2 || basis.Count > 3 * basis.Map.Width || !observations.IsInMemory)
        {
            return null;
        }

        var sample = new DevianceObjective(observations with { BlockStride = stride });
        Point? rough = Approach(sample, basis, basis.PositionOf(start), survey.Count / stride);
        if (rough is null)
        {
            return null;
        }

        return basis.Map.Dense.Length < ManyColumns
            ? (Advanced(rough), false)
            : BySecants(new DevianceObjective(observations), rough, stride, tolerance, survey.Count);
    }

    private static double[] Advanced(Point at)
    {
        double[] position = at.Information!.Solve(at.Score);
        Spans.AddScaled(position, 1, at.Position);
        return at.Basis.CoefficientsAt(position);
    }

    /// <summary>Scoring steps until the next is well within the sample's own error.</summary>
    private static Point? Approach(Objective sample, Basis basis, double[] position, long rows)
    {
        const int MostPasses = 12;
        Point? at = null;
        double[] step = new double[position.Length];
        for (int pass = 0; pass < MostPasses; pass++)
        {
            double[] trial = [.. at?.Position ?? position];
            Spans.AddScaled(trial, 1, step);
            Point next = sample.Evaluate(basis, trial, new PassKind(Curvature.Expected));
            if (!next.IsValid || next.Objective > at?.Objective)
            {
                Spans.Scale(step, 0.5);
                continue;
            }

            at = next;
            if (at.Information!.SmallestPivot < 1e-6)
            {
                return null;
            }

            step = at.Information.Solve(at.Score);
            if (Spans.Dot(at.Score, step) < 0.1 * basis.Count * at.Totals.Magnitude / rows)
            {
                return at;
            }
        }

        return null;
    }

    /// <summary>BFGS from the sample's information, over passes that sum only the score.</summary>
    private static (double[], bool) BySecants(Objective objective, Point rough, int stride, double tolerance, long rows)
    {
        const int MostPasses = 30;
        var secants = new SecantSteps();
        var lower = new Triangle(rough.Basis.Count);
        for (int i = 0; i < lower.Order; i++)
        {
            Spans.AddScaled(lower.Row(i), Math.Sqrt(stride), rough.Information!.Lower.Row(i));
        }

        var information = new Factor(lower);
        Point at = objective.Evaluate(rough.Basis, rough.Basis.PositionOf(Advanced(rough)), new PassKind(Curvature.None));
        double previous = double.NaN;
        for (int pass = 0; pass < MostPasses && at.IsValid; pass++)
        {
            double[] position = secants.Propose(at, information);
            double decrement = Spans.Dot(at.Score, position), dispersion = Math.Min(at.Totals.Magnitude / rows, objective.Observations.Plan.FixedDispersion);
            Spans.AddScaled(position, 1, at.Position);
            if (decrement * (decrement / previous) <= 0.2 * tolerance * tolerance * dispersion)
            {
                return (at.Basis.CoefficientsAt(position), true);
            }

            Point next = objective.Evaluate(at.Basis, position, at.Kind);
            if (!next.IsValid || next.Objective > at.Objective + (1e-12 * at.Totals.Magnitude) || decrement > 0.7 * previous)
            {
                break;
            }

            secants.Learn(at, next);
            (at, previous) = (next, decrement);
        }

        return (at.Coefficients, false);
    }
}
