using GlmDerive.Families.Densities;
using GlmDerive.Numerics;

namespace GlmDerive.Scoring.Parts;

/// <summary>
/// What is known of a response: Lower &lt; Y ≤ Upper, or an exact value where the two are equal; and that it was seen
/// only because TruncatedBelow &lt; Y ≤ TruncatedAbove. An open end is ±∞.
/// </summary>
internal readonly record struct Observation(
    double Lower,
    double Upper,
    double TruncatedBelow = double.NegativeInfinity,
    double TruncatedAbove = double.PositiveInfinity
)
{
    public bool IsExact => Lower == Upper;

    /// <summary>The lower end, cut to the range in which rows are seen.</summary>
    public double From => Math.Max(Lower, TruncatedBelow);

    public double To => Math.Min(Upper, TruncatedAbove);

    public bool CouldBeSeen => IsExact ? Lower > TruncatedBelow && Lower <= TruncatedAbove : From < To;

    public double LogLikelihood(RowDistribution y) =>
        (IsExact ? y.LogProbability(Probability.Density, Lower) : y.LogBetween(From, To))
        - y.LogBetween(TruncatedBelow, TruncatedAbove);
}

/// <summary>Probabilities of tails and intervals.</summary>
internal static class Intervals
{
    private static readonly double LogHalf = Math.Log(0.5);

    /// <summary>ln P(from &lt; Y ≤ to), from the nearer tail, where the two probabilities keep their digits.</summary>
    public static double LogBetween(this RowDistribution y, double from, double to)
    {
        if (from >= to)
        {
            return double.NegativeInfinity;
        }

        if (from == double.NegativeInfinity)
        {
            return to == double.PositiveInfinity ? 0 : y.LogProbability(Probability.LowerTail, to);
        }

        double beyond = y.LogProbability(Probability.UpperTail, from);
        return to == double.PositiveInfinity ? beyond
            : beyond < LogHalf ? Difference(beyond, y.LogProbability(Probability.UpperTail, to))
            : Difference(y.LogProbability(Probability.LowerTail, to), y.LogProbability(Probability.LowerTail, from));
    }

    /// <summary>A value whose lower tail is P(Y &lt; value).</summary>
    public static double Before(this RowDistribution y, double value) =>
        y.Support.Step == 0 ? Math.BitDecrement(value) : value - y.Support.Step;

    /// <summary>
    /// The value itself or, at the top of a count's range, where no tail can change, the step below it.
    /// </summary>
    public static double MovableEdge(this RowDistribution y, double value) =>
        y.LogProbability(Probability.UpperTail, value) == double.NegativeInfinity ? y.Before(value) : value;

    /// <summary>The logit of P(Y > value), from both tails.</summary>
    public static double LogOddsAbove(this RowDistribution y, double value) =>
        y.LogProbability(Probability.UpperTail, value) - y.LogProbability(Probability.LowerTail, value);

    private static double Difference(double larger, double smaller) =>
        smaller == double.NegativeInfinity ? larger : larger + LogScale.Complement(smaller - larger);
}
