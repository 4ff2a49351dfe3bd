using GlmDerive.Fitting;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Inference;

/// <summary>The profile likelihood of one coefficient: the model fitted again with that coefficient held.</summary>
internal sealed class Profile
{
    private const int MostFits = 100;

    private readonly GlmFit fit;
    private readonly int column;
    private readonly int threads;

    /// <summary>How every coefficient moves with this one, to first order.</summary>
    private readonly double[] drift;

    public Profile(GlmFit fit, int column, int threads)
    {
        (this.fit, this.column, this.threads) = (fit, column, threads);
        double[] own = fit.Linear.CovarianceRoot[column];
        double variance = Spans.Dot(own, own);
        drift = Array.ConvertAll(fit.Linear.CovarianceRoot, other => variance > 0 && !fit.Optimum.IsOnBoundary ? Spans.Dot(own, other) / variance : 0);
    }

    /// <summary>Where the root of the scaled rise reaches the quantile on one side, −1 or 1; null if it never does.</summary>
    public double? Bound(int side, double quantile)
    {
        Coefficient coefficient = fit.Coefficients[column];
        if (coefficient.Estimate is { } estimate)
        {
            double unit = coefficient.StandardError is > 0 and var error ? error : Math.Max(Math.Abs(estimate), 1e-3);
            return Search(estimate, -quantile, side * quantile * unit, quantile);
        }

        // An infinite estimate has a bound only on the side that it ran away from.
        if (coefficient.Limit != (side < 0 ? CoefficientLimit.PositiveInfinity : CoefficientLimit.NegativeInfinity))
        {
            return null;
        }

        for (double inside = 0, step = 1; step < 1e15; inside -= side * step, step *= 2)
        {
            if (Excess(inside, quantile) is < 0 and var excess)
            {
                return Search(inside, excess, side * step, quantile);
            }
        }

        return null;
    }

    /// <summary>From a value inside the interval, steps out until the bound is bracketed, and closes in by secants.</summary>
    private double? Search(double inside, double insideExcess, double step, double quantile)
    {
        double start = inside, outside = double.NaN, previous = inside, previousExcess = insideExcess, next = inside + step;
        for (int fits = 0; fits < MostFits; fits++)
        {
            double value = next, excess = Excess(value, quantile);
            (inside, outside) = excess < 0 ? (value, outside) : (inside, value);
            double secant = value - (excess * (value - previous) / (excess - previousExcess));
            if (Math.Abs(excess) < 1e-9)
            {
                return Math.Abs(secant - value) < Math.Abs(value - previous) ? secant : value;
            }

            if (double.IsNaN(outside))
            {
                double ahead = (secant - start) / (value - start);
                next = start + ((value - start) * (ahead > 1 ? Math.Min(ahead, 8) : 8));
                if (Math.Abs(next - start) > 1e12 * Math.Abs(step))
                {
                    return null;
                }
            }
            else if (Math.Abs(outside - inside) <= 1e-11 * Math.Max(Math.Abs(step), Math.Abs(value)))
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

        return null;
    }

    /// <summary>The root of the scaled rise, less the quantile. It is nearly straight in the value. Infinite where no mean is valid.</summary>
    private double Excess(double value, double quantile)
    {
        Optimum full = fit.Optimum;
        double[] guess = [.. full.Coefficients];
        Spans.AddScaled(guess, value - guess[column], drift);
        try
        {
            Optimum held = fit.Problem.Refit(full.Estimable.Holding(column, value), full, guess, threads);
            return Math.Sqrt(Math.Max(held.RiseOver(full) / fit.Dispersion!.Value, 0)) - quantile;
        }
        catch (GlmConvergenceException error) when (error.LastIterate.Count == 0)
        {
            return double.PositiveInfinity;
        }
        catch (GlmConvergenceException error)
        {
            throw new GlmConvergenceException(
                FormattableString.Invariant($"The profile of '{fit.Coefficients[column].Name}' could not be followed to {value:G6}; Wald intervals need no refit. {error.Message}"),
                error.LastIterate);
        }
    }
}
