using GlmDerive.Fitting;
using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Sums;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Inference;

/// <summary>
/// One side of the profile likelihood of one coefficient: the model fitted again with that coefficient held, each fit
/// starting from the nearest before it.
/// </summary>
internal sealed class Profile
{
    private const int MostFits = 150;
    private const int MostFailures = 12;

    private readonly GlmFit fit;
    private readonly int column;
    private readonly double quantile;
    private readonly Observations rows;
    private readonly Basis columns;
    private readonly List<Optimum> solved;
    private int failures;

    public Profile(GlmFit fit, int column, double quantile, int threads)
    {
        (this.fit, this.column, this.quantile) = (fit, column, quantile);
        // Holding a finite coefficient leaves a separation as it is.
        bool isFinite = fit.Coefficients[column].Estimate is not null;
        rows = (isFinite ? fit.Optimum.Observations : fit.Problem.Observations) with { Threads = threads };
        columns = isFinite ? fit.Optimum.At.Basis : fit.Optimum.Estimable;
        solved = isFinite ? [fit.Optimum] : [];
    }

    /// <summary>
    /// Where the root of the scaled rise reaches the quantile on one side, −1 or 1; null if it never does.
    /// </summary>
    public double? Bound(int side)
    {
        Coefficient coefficient = fit.Coefficients[column];
        if (coefficient.Estimate is { } estimate)
        {
            // A standard error is no guide on a boundary, or where the likelihood is all but flat.
            double unit = coefficient.StandardError ?? double.NaN;
            if (!(unit > 0 && unit < 100 * Math.Abs(estimate) && !fit.Optimum.IsOnBoundary))
            {
                unit = unit > 0 && !fit.Optimum.IsOnBoundary ? Math.Min(unit, 10 * NaturalUnit()) : 0.1 * NaturalUnit();
            }

            return Search(estimate, -quantile, side * quantile * unit);
        }

        // An infinite estimate has a bound only on the side that it ran away from.
        if (coefficient.Limit != (side < 0 ? CoefficientLimit.PositiveInfinity : CoefficientLimit.NegativeInfinity))
        {
            return null;
        }

        double step = NaturalUnit();
        for (int fits = 0; fits < MostFits; fits++, step *= 2)
        {
            double inside = fits == 0 ? 0 : -side * step;
            if (Excess(inside) is < 0 and var excess)
            {
                return Search(inside, excess, side * step);
            }
        }

        return null;
    }

    /// <summary>
    /// The change in the coefficient that moves a typical row's η by about as much as it takes to double the mean.
    /// </summary>
    private double NaturalUnit()
    {
        Problem problem = fit.Problem;
        var unit = new double[problem.Basis.Count];
        unit[column] = 1;
        var predictor = new Predictor(problem.Basis, unit, withOffset: false);
        double[] sums = PlainSums.Of(
            rows,
            2,
            (block, totals) =>
            {
                predictor.Fill(block.In(problem.Basis), block.Spare);
                Span<double> values = block.Silence(block.Spare);
                totals[0] += Spans.Total(values).Magnitude;
                totals[1] += values.Length - values.Count(0);
            }
        );
        return (problem.Survey.MeanScale > 0 ? problem.Survey.MeanScale : 1) * sums[1] / sums[0];
    }

    /// <summary>
    /// From a value inside the interval, steps out until the bound is bracketed, and closes in by secants.
    /// </summary>
    private double? Search(double inside, double insideExcess, double step)
    {
        double start = inside,
            outside = double.NaN,
            previous = inside,
            previousExcess = insideExcess,
            next = inside + step;
        for (int fits = 0; fits < MostFits; fits++)
        {
            double value = next,
                excess = Excess(value);
            if (double.IsNaN(excess))
            {
                next = inside + ((value - inside) / 3);
                continue;
            }

            (inside, outside) = excess < 0 ? (value, outside) : (inside, value);
            double secant = value - (excess * (value - previous) / (excess - previousExcess));
            if (
                Math.Abs(excess) < 1e-9
                || (Math.Abs(excess) < 1e-5 && Math.Abs(secant - value) < 1e-4 * Math.Abs(value - previous))
            )
            {
                return Math.Abs(secant - value) < Math.Abs(value - previous) ? secant : value;
            }

            if (double.IsNaN(outside))
            {
                double ahead = (secant - start) / (value - start);
                // The profile has levelled off if, at this rate, it would take a million times the way so far.
                if (
                    (previousExcess > 1e-3 - quantile && Math.Abs(ahead) > 1e6)
                    || Math.Abs(value - start) > 1e15 * Math.Abs(step)
                )
                {
                    return null;
                }

                next = start + ((value - start) * (ahead > 1 ? Math.Min(ahead, 4) : 4));
            }
            else if (Math.Abs(outside - inside) <= (1e-9 * Math.Abs(step)) + (1e-14 * Math.Abs(value)))
            {
                // The profile ends here, at the edge of the mean's range.
                return inside;
            }
            else
            {
                bool isInside = (secant - inside) * (secant - outside) < 0;
                next = isInside && (fits < 12 || fits % 2 == 0) ? secant : (inside + outside) / 2;
            }

            (previous, previousExcess) = (value, excess);
        }

        throw Lost(inside, "It neither reached the bound nor levelled off.", fit.Optimum.Coefficients);
    }

    /// <summary>
    /// The root of the scaled rise, less the quantile. It is nearly straight in the value. Infinite where no mean is
    /// valid; NaN if the fit failed.
    /// </summary>
    private double Excess(double value)
    {
        solved.Sort(
            (a, b) => Math.Abs(a.Coefficients[column] - value).CompareTo(Math.Abs(b.Coefficients[column] - value))
        );
        Optimum near = solved.Count > 0 ? solved[0] : fit.Optimum;
        double[] guess = [.. near.Coefficients];
        Spans.AddScaled(guess, value - guess[column], Drift());
        guess[column] = value;
        try
        {
            Optimum held = fit.Problem.Refit(rows, columns.Holding(column, guess), near, guess);
            solved.RemoveRange(Math.Min(solved.Count, 2), Math.Max(solved.Count - 2, 0));
            solved.RemoveAll(earlier => earlier.Coefficients[column] == value);
            solved.Add(held);
            return Math.Sqrt(Math.Max(held.RiseOver(fit.Optimum) / fit.Dispersion!.Value, 0)) - quantile;
        }
        catch (GlmConvergenceException error) when (error.LastIterate.Count == 0)
        {
            return double.PositiveInfinity;
        }
        catch (GlmConvergenceException error)
        {
            return ++failures < MostFailures ? double.NaN : throw Lost(value, error.Message, error.LastIterate);
        }
    }

    /// <summary>
    /// How every coefficient moves with this one: between the two nearest fits, or else by the covariance.
    /// </summary>
    private double[] Drift()
    {
        if (solved is [{ Coefficients: var first }, { Coefficients: var second }, ..])
        {
            return [.. first.Select((value, j) => (value - second[j]) / (first[column] - second[column]))];
        }

        double[] own = fit.Linear.CovarianceRoot[column];
        double variance =
            fit.Coefficients[column].Estimate is null || fit.Optimum.IsOnBoundary ? 0 : Spans.Dot(own, own);
        double[] drift = Array.ConvertAll(
            fit.Linear.CovarianceRoot,
            other => variance > 0 ? Spans.Dot(own, other) / variance : 0
        );
        drift[0] -= variance > 0 ? 0 : fit.Problem.Basis.CentreOf(column);
        return drift;
    }

    private GlmConvergenceException Lost(double value, string reason, IReadOnlyList<double> lastIterate) =>
        new(
            FormattableString.Invariant(
                $"The profile of '{fit.Coefficients[column].Name}' could not be followed to {value:G6}; Wald "
            ) + FormattableString.Invariant($"intervals need no refit. {reason}"),
            lastIterate
        );
}
