using GlmDerive.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Families.Densities;

/// <summary>
/// The distribution of one row's Y. Its figures keep about ten digits, and are NaN where they could not be found.
/// </summary>
internal abstract class RowDistribution
{
    /// <summary>A tail this near to its target, in its logarithm, has reached it.</summary>
    private const double Reached = 1e-12;

    /// <summary>Every parameter lies in its set.</summary>
    public abstract bool IsValid { get; }

    /// <summary>The ends, and the step of a count. Masses may lie outside it.</summary>
    public abstract ValueSet Support { get; }

    /// <summary>The values that have a mass beside the support's.</summary>
    public abstract IReadOnlyList<double> MassPoints { get; }

    /// <summary>E[Y]. It is infinite where one tail is too heavy, and NaN where both are.</summary>
    public abstract double Mean { get; }

    /// <summary>Var[Y]. It is infinite where a tail is too heavy, and NaN where the mean is not finite.</summary>
    public abstract double Variance { get; }

    public abstract double LogProbability(Probability which, double y);

    /// <summary>The probability of exactly y, as a logarithm: −∞ where there is only a density.</summary>
    public double LogMass(double y) =>
        Support.Step != 0 || MassPoints.Contains(y) ? LogProbability(Probability.Density, y) : double.NegativeInfinity;

    /// <summary>The least y with P(Y ≤ y) ≥ q.</summary>
    public double Quantile(double q)
    {
        (double lower, double upper, double step) = Support.Closed();
        (lower, upper) = (MassPoints.Append(lower).Min(), MassPoints.Append(upper).Max());
        if (!(q > 0 && q < 1) || double.IsNaN(lower + step))
        {
            return q == 0 ? lower
                : q == 1 ? upper
                : double.NaN;
        }

        var tail = new NearerTail(this, q > 0.5);
        double target = q > 0.5 ? -Math.Log(1 - q) : Math.Log(q);
        if (step != 0)
        {
            return CountQuantile(tail, target - Reached, lower / step, upper / step, step, Guess(q) / step);
        }

        foreach (double point in MassPoints)
        {
            if (
                tail.At(point) >= target - Reached
                && (point == lower || tail.At(Math.BitDecrement(point)) < target - Reached)
            )
            {
                return point;
            }
        }

        double root = Root.Find<Unbounded, NearerTail>(tail, target, lower, upper, []).Value[0];
        return Math.Abs(tail.At(root) - target) < 10 * Reached * (1 + Math.Abs(target))
            ? root
            : Bisect(tail, target, lower, upper);
    }

    /// <summary>A value near the quantile, if one can be had cheaply; otherwise NaN.</summary>
    protected virtual double Guess(double q) => double.NaN;

    /// <summary>Steps that double away from a guess, and then bisection, over the whole numbers.</summary>
    private static double CountQuantile(
        NearerTail tail,
        double target,
        double first,
        double last,
        double step,
        double guess
    )
    {
        // Beyond this, a step of 1 is lost in rounding.
        const double LargestGuess = 1e15;
        (double below, double above) = (Math.Round(first) - 1, Math.Round(last));
        double start =
            Math.Abs(guess) < LargestGuess ? Math.Round(guess)
            : double.IsFinite(below) ? below + 2
            : double.IsFinite(above) ? above - 2
            : 0;
        start = Math.Max(Math.Min(start, above - 1), below + 1);
        for (double reach = 0; above - below > 1; reach = Math.Max(2 * reach, 1))
        {
            double middle = Math.Floor(0.5 * (below + above));
            double probe =
                reach == 0 ? start
                : below >= start ? Math.Min(below + reach, middle)
                : Math.Max(above - reach, middle);
            if (probe <= below || probe >= above)
            {
                break;
            }

            double found = tail.At(probe * step);
            (below, above) =
                double.IsNaN(found) ? (found, found)
                : found >= target ? (below, probe)
                : (probe, above);
        }

        return (step < 1 ? above / Math.Round(1 / step) : above * step) + 0.0;
    }

    /// <summary>Over the doubles in their order, where Newton's method meets a gap or runs out of digits.</summary>
    private static double Bisect(NearerTail tail, double target, double lower, double upper)
    {
        (long below, long above) = (Rank(lower), Rank(upper));
        while (below + 1 < above)
        {
            long middle = (below >> 1) + (above >> 1) + (below & above & 1);
            double found = tail.At(OfRank(middle));
            if (double.IsNaN(found))
            {
                return found;
            }

            (below, above) = found >= target ? (below, middle) : (middle, above);
        }

        return OfRank(above);

        static long Rank(double x) => Math.Sign(x) * BitConverter.DoubleToInt64Bits(Math.Abs(x));

        static double OfRank(long rank) => Math.Sign(rank) * BitConverter.Int64BitsToDouble(Math.Abs(rank));
    }

    /// <summary>ln P(Y ≤ y), or −ln P(Y > y): both rise with y.</summary>
    private readonly struct NearerTail(RowDistribution distribution, bool isUpper) : IMonotone
    {
        /// <summary>Stands for ±∞, and for the inverse of a slope of 0, so that a step still has a direction.</summary>
        private const double Huge = 1e100;

        public double At(double y) =>
            isUpper
                ? -distribution.LogProbability(Probability.UpperTail, y)
                : distribution.LogProbability(Probability.LowerTail, y);

        public (T Value, T Slope) At<T>(T x, ReadOnlySpan<T> symbols)
            where T : struct, IReal<T>
        {
            double y = T.Lane(x, 0),
                value = At(y),
                slope = Math.Exp(distribution.LogProbability(Probability.Density, y) + Math.Abs(value));
            return (Math.Clamp(value, -Huge, Huge), double.IsNormal(slope) ? slope : 1 / Huge);
        }
    }
}
