using GlmDerive.Estimation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;
using static System.FormattableString;

namespace GlmDerive.Inference;

/// <summary>
/// One side of the profile likelihood of one coefficient: the model fitted again with that coefficient held, each fit
/// starting from the nearest before it.
/// </summary>
internal sealed class Profile
{
    private const int MostFits = 150;
    private const int MostFailures = 12;

    /// <summary>The most that one step multiplies the way from the estimate.</summary>
    private const double MostGrowth = 4;

    /// <summary>
    /// A miss of the quantile that is none; and one that a secant mends, if that moves by only a share of the last
    /// step.
    /// </summary>
    private const double Exact = 1e-9,
        Close = 1e-5,
        SecantShare = 1e-4;

    /// <summary>
    /// A profile that has risen at all has levelled off if, at this rate, the bound is so many times the way so far;
    /// any has, so many first steps away.
    /// </summary>
    private const double LeastRise = 1e-3,
        LevelledOff = 1e6,
        Endless = 1e15;

    /// <summary>
    /// A likelihood fit whose profile has not risen at all over so many units of η has reached a limit.
    /// </summary>
    private const double FlatUnits = 100;

    /// <summary>After so many secants, every other step halves the bracket.</summary>
    private const int FreeSecants = 12;

    private readonly FittedModel fit;
    private readonly int column;
    private readonly double quantile;
    private readonly Observations rows;
    private readonly Parametrisation columns;
    private readonly List<Optimum> solved;
    private int failures;

    public Profile(FittedModel fit, int column, double quantile, int threads)
    {
        (this.fit, this.column, this.quantile) = (fit, column, quantile);
        bool isFinite = Own.Estimate is not null;
        // Holding a finite coefficient leaves a separation as it is, but may draw another kind of limit back inside.
        bool keepsLimit = isFinite && fit.Optimum.Separation is not { IsConditional: true };
        rows = (keepsLimit ? fit.Optimum.Rows : fit.Problem.Observations).On(threads);
        columns = keepsLimit ? fit.Optimum.At.Columns : fit.Optimum.Estimable;
        solved = isFinite ? [fit.Optimum] : [];
    }

    private Coefficient Own => fit.At(column)!;

    /// <summary>
    /// Where the root of the scaled rise reaches the quantile on one side, −1 or 1. Null if it never does or, with a
    /// warning, if the profile could not be followed.
    /// </summary>
    public (double? Value, GlmWarning? Warning) Bound(int side)
    {
        try
        {
            return (
                Own.Estimate is { } estimate
                    ? Search(estimate, -quantile, side * quantile * FirstUnit(estimate))
                    : OfInfinite(side),
                null
            );
        }
        catch (GlmConvergenceException lost)
        {
            return (
                null,
                new GlmWarning(
                    "profile-bound",
                    $"The {(side < 0 ? "lower" : "upper")} profile bound of '{Own.Name}' was not found, and "
                        + $"is left out; that does not mean that there is none. {lost.Message}"
                )
            );
        }
    }

    /// <summary>A standard error is no guide on a boundary, or where the likelihood is all but flat.</summary>
    private double FirstUnit(double estimate) =>
        Own.StandardError is not (> 0 and var error) || fit.Optimum.IsOnBoundary ? NaturalUnit() / 10
        : error < 100 * Math.Abs(estimate) ? error
        : Math.Min(error, 10 * NaturalUnit());

    /// <summary>An infinite estimate has a bound only on the side that it ran away from.</summary>
    private double? OfInfinite(int side)
    {
        if (Own.Limit != (side < 0 ? CoefficientLimit.PositiveInfinity : CoefficientLimit.NegativeInfinity))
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

        throw new GlmConvergenceException("No value was found inside the interval.", []);
    }

    /// <summary>
    /// The change in the coefficient that moves a typical row's η by about as much as it takes to double the mean.
    /// </summary>
    private double NaturalUnit()
    {
        PredictorColumns own = fit.Problem.Columns.Predictors[columns.PredictorOf(column)];
        Totals sums = rows.Run(
            new EntrySizePass(LinearPredictor.Along(own, Vectors.Unit(own.Count, column - own.Layout.FirstColumn)))
        );
        ProblemScale scale = fit.Optimum.At.Scale;
        return (scale.Units?[columns.PredictorOf(column)] ?? (scale.MeanScale > 0 ? scale.MeanScale : 1))
            * sums[1]
            / sums[0];
    }

    /// <summary>
    /// From a value inside the interval, steps out until the bound is bracketed, and closes in by secants.
    /// </summary>
    private double? Search(double inside, double insideExcess, double step)
    {
        (double start, double outside, double next) = (inside, double.NaN, inside + step);
        (double Value, double Excess) previous = (inside, insideExcess);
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
            double secant = value - (excess * (value - previous.Value) / (excess - previous.Excess));
            double secantShare = Math.Abs((secant - value) / (value - previous.Value));
            if (Math.Abs(excess) < Exact || (Math.Abs(excess) < Close && secantShare < SecantShare))
            {
                return secantShare < 1 ? secant : value;
            }

            if (double.IsNaN(outside))
            {
                double ahead = (secant - start) / (value - start);
                bool hasLevelledOff = previous.Excess > LeastRise - quantile && Math.Abs(ahead) > LevelledOff;
                bool isFlatToLimit =
                    fit.Optimum.At.Scale.Units is not null
                    && excess < LeastRise - quantile
                    && Math.Abs(value - start) > FlatUnits * NaturalUnit();
                if (hasLevelledOff || isFlatToLimit || Math.Abs(value - start) > Endless * Math.Abs(step))
                {
                    return null;
                }

                next = start + ((value - start) * (ahead > 1 ? Math.Min(ahead, MostGrowth) : MostGrowth));
            }
            else if (Math.Abs(outside - inside) <= (Exact * Math.Abs(step)) + (1e-14 * Math.Abs(value)))
            {
                // The profile ends here, at the edge of the mean's range.
                return inside;
            }
            else
            {
                bool isBracketed = (secant - inside) * (secant - outside) < 0;
                next = isBracketed && (fits < FreeSecants || fits % 2 == 0) ? secant : (inside + outside) / 2;
            }

            previous = (value, excess);
        }

        throw new GlmConvergenceException(
            Invariant($"Beyond {inside:G6} the profile neither reached the bound nor levelled off."),
            []
        );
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
        double[] guess = Vectors.Sum(near.Coefficients, value - near.Coefficients[column], ProfileTangent());
        guess[column] = value;
        Optimum held;
        try
        {
            held = fit.Problem.Refit(rows, columns.Holding(j => j == column, guess), near, guess);
        }
        catch (GlmConvergenceException error) when (error.IsInfeasible)
        {
            return double.PositiveInfinity;
        }
        catch (GlmConvergenceException) when (++failures < MostFailures)
        {
            return double.NaN;
        }
        catch (GlmConvergenceException)
        {
            throw new GlmConvergenceException(
                Invariant(
                    $"With it held near {value:G6}, the other coefficients have no optimum that could be reached."
                ),
                []
            );
        }

        solved.RemoveRange(Math.Min(solved.Count, 2), Math.Max(solved.Count - 2, 0));
        solved.RemoveAll(earlier => earlier.Coefficients[column] == value);
        solved.Add(held);
        return Math.Sqrt(fit.ScaledRise(held)) - quantile;
    }

    /// <summary>
    /// How every coefficient moves with this one: between the two nearest fits, or else by the covariance.
    /// </summary>
    private double[] ProfileTangent()
    {
        if (solved is [{ Coefficients: var first }, { Coefficients: var second }, ..])
        {
            return Vectors.Scaled(1 / (first[column] - second[column]), Vectors.Difference(first, second));
        }

        return fit.TangentOf(column);
    }

    /// <summary>The sum of the sizes of a column's entries, and the number that are not 0.</summary>
    private sealed record EntrySizePass(LinearPredictor Column) : RowPass<Totals>
    {
        public override Totals NewSums(Observations observations) => new(2);

        public override void Add(RowBlock block, Totals sums)
        {
            Column.Fill(block.In(Column.Columns), block.Spare);
            Span<double> entries = block.Mask(block.Spare);
            sums[0] += Spans.Total(entries).Magnitude;
            sums[1] += entries.Length - entries.Count(0);
        }
    }
}
