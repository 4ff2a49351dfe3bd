using GlmDerive.Designs;
using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Sums;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Search;

/// <summary>
/// Shortcuts to near the optimum of a large problem. The ordinary search always finishes, so they can cost time but
/// never a digit.
/// </summary>
internal static class WarmStart
{
    /// <summary>Each sample is this many times the one before, and the last is this share of all the rows.</summary>
    private const int Growth = 4;

    private const int RowsPerColumn = 15;
    private const int LeastBlocks = 8;

    /// <summary>From this many dense columns on, XᵀWX costs several passes that sum only the score.</summary>
    private const int ManyColumns = 64;

    /// <summary>A better start than the one given, or null if a sample of the rows has no clean optimum.</summary>
    public static (double[] Coefficients, bool IsOptimum)? Improve(
        Observations observations,
        Survey survey,
        Basis basis,
        double[] start,
        SearchSettings settings
    )
    {
        // A sample misses rare levels, so where there are many it estimates only the numbers' coefficients.
        bool isPartial = basis.Count > 3 * basis.Map.Width;
        if (isPartial)
        {
            int[] dense = basis.Layout.DenseColumns;
            basis = basis.Without(column => column > 0 && !dense.Contains(column));
        }

        long leastRows = Math.Max(LeastBlocks * DesignBlock.Capacity, (long)RowsPerColumn * basis.Count);
        int stride = 1;
        while (survey.Count / (stride * Growth) >= leastRows)
        {
            stride *= Growth;
        }

        if (
            stride == 1
            || observations.Thinning > 1
            || basis.Count == 0
            || (isPartial && (basis.Count == 1 || basis.HoldsAny || !basis.HasIntercept))
        )
        {
            return null;
        }

        // One step on each larger sample keeps up with its optimum. A sample that is too small to have one passes the
        // start on.
        Point? sampled = null;
        for (; stride > (isPartial && sampled is not null ? Growth : 1); stride /= Growth)
        {
            var sample = new DevianceObjective(observations with { Thinning = stride });
            sampled = Approach(
                sample,
                basis,
                basis.PositionOf(sampled is null ? start : Advanced(sampled)),
                survey.Count / stride,
                sampled is null ? 1 : 10 * Growth
            );
        }

        return sampled is null ? null
            : isPartial || !observations.IsInMemory || basis.Map.Dense.Length < ManyColumns ? (Advanced(sampled), false)
            : BySecants(new DevianceObjective(observations), sampled, survey, settings);
    }

    /// <summary>
    /// The position with its intercept estimated again from a sample of the rows; null if they are too few for that to
    /// pay.
    /// </summary>
    public static double[]? Recentre(Observations observations, Survey survey, Basis basis, double[] position)
    {
        const int Stride = Growth * Growth;
        if (
            !basis.HasIntercept
            || !observations.IsInMemory
            || observations.Thinning > 1
            || survey.Count < Stride * LeastBlocks * DesignBlock.Capacity
        )
        {
            return null;
        }

        Basis intercept = basis.Keeping(0, basis.CoefficientsAt(position));
        return
            Approach(
                new DevianceObjective(observations with { Thinning = Stride }),
                intercept,
                [0],
                survey.Count / Stride,
                10
            )
                is { } at
            ? basis.PositionOf(Advanced(at))
            : null;
    }

    private static double[] Advanced(Point at)
    {
        double[] position = at.Information!.Solve(at.Score);
        Spans.AddScaled(position, 1, at.Position);
        return at.Basis.CoefficientsAt(position);
    }

    /// <summary>Scoring steps until the next is no longer than some multiple of the sample's own error.</summary>
    private static Point? Approach(Objective sample, Basis basis, double[] position, long rows, double errors)
    {
        const int MostPasses = 12;
        Point? at = null;
        double[] step = new double[position.Length];
        for (int pass = 0; pass < MostPasses; pass++)
        {
            double[] trial = [.. at?.Position ?? position];
            Spans.AddScaled(trial, 1, step);
            Point next = sample.Evaluate(basis, trial, new PassKind(Curvature.Expected, IsRough: true));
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
            if (Spans.Dot(at.Score, step) < errors * basis.Count * at.Dispersion(sample.Observations.Plan, rows))
            {
                return at;
            }
        }

        return null;
    }

    /// <summary>BFGS from the sample's information, over passes that sum only the score.</summary>
    private static (double[], bool) BySecants(
        Objective objective,
        Point sampled,
        Survey survey,
        SearchSettings settings
    )
    {
        const int MostPasses = 30;
        var secants = new SecantSteps();
        var lower = new Triangle(sampled.Basis.Count);
        for (int i = 0; i < lower.Order; i++)
        {
            Spans.AddScaled(lower.Row(i), Math.Sqrt(Growth), sampled.Information!.Lower.Row(i));
        }

        var information = new Factor(lower);
        Point at = objective.Evaluate(
            sampled.Basis,
            sampled.Basis.PositionOf(Advanced(sampled)),
            new PassKind(Curvature.None, IsRough: true)
        );
        double previous = double.NaN;
        for (int pass = 0; pass < MostPasses && at.IsValid; pass++)
        {
            double[] position = secants.Propose(at, information);
            double decrement = Spans.Dot(at.Score, position);
            double target = settings.Target(
                at with
                {
                    Reach = sampled.Reach,
                },
                position,
                objective.Observations,
                survey,
                objective.Observations.Model.IsCanonical
            );
            Spans.AddScaled(position, 1, at.Position);
            if (decrement * (decrement / previous) <= 0.3 * target)
            {
                return (at.Basis.CoefficientsAt(position), true);
            }

            Point next = objective.Evaluate(at.Basis, position, at.Kind);
            if (
                !next.IsValid
                || next.Objective > at.Objective + (1e-12 * at.Totals.Magnitude)
                || decrement > 0.7 * previous
            )
            {
                break;
            }

            secants.Learn(at, next);
            (at, previous) = (next, decrement);
        }

        return (at.Coefficients, false);
    }
}
