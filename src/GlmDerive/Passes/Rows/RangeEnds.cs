using GlmDerive.Families;
using GlmDerive.Numerics;

namespace GlmDerive.Passes.Rows;

/// <summary>How a row's statistic lies against the ends of the mean's range.</summary>
internal static class RangeEnds
{
    private const double Rounding = 1e-13;

    /// <summary>The row's likelihood rises all the way to the lower end of η.</summary>
    public static bool PullsDown(this PredictorRange range, double statistic) =>
        Reaches(statistic, range.MeanAtLower, range.MeanAtUpper);

    public static bool PullsUp(this PredictorRange range, double statistic) =>
        Reaches(statistic, range.MeanAtUpper, range.MeanAtLower);

    /// <summary>−1 or 1 if the row's likelihood rises all the way to η = −∞ or +∞; otherwise 0.</summary>
    public static int Recession(this PredictorRange range, double statistic) =>
        double.IsInfinity(range.Lower) && range.PullsDown(statistic) ? -1
        : double.IsInfinity(range.Upper) && range.PullsUp(statistic) ? 1
        : 0;

    /// <summary>The statistic is one of the mean's two limits.</summary>
    public static bool IsLimit(this PredictorRange range, double statistic) =>
        Equal(statistic, range.MeanAtLower) || Equal(statistic, range.MeanAtUpper);

    /// <summary>The statistic is the mean's limit as η falls (−1) or rises (1).</summary>
    public static bool IsLimit(this PredictorRange range, double statistic, int way) =>
        Equal(statistic, range.MeanAt(way));

    public static double MeanAt(this PredictorRange range, int way) => way < 0 ? range.MeanAtLower : range.MeanAtUpper;

    public static bool IsBounded(this PredictorRange range) =>
        double.IsFinite(range.Lower) || double.IsFinite(range.Upper);

    /// <summary>Some valid η.</summary>
    public static double Inside(this PredictorRange range) =>
        (double.IsFinite(range.Lower), double.IsFinite(range.Upper)) switch
        {
            (true, true) => (range.Lower + range.Upper) / 2,
            (true, false) => range.Lower + 1,
            (false, true) => range.Upper - 1,
            _ => 0,
        };

    extension(ValueSet set)
    {
        /// <summary>
        /// An increasing map from the whole line onto the set, so that a search over it needs no bounds.
        /// </summary>
        public IntervalMap FromLine => new(set.Lower, set.Upper);
    }

    private static bool Reaches(double statistic, double end, double otherEnd) =>
        double.IsFinite(end) && ((end < otherEnd ? statistic <= end : statistic >= end) || Equal(statistic, end));

    private static bool Equal(double statistic, double end) =>
        double.IsFinite(end) && Math.Abs(statistic - end) <= Rounding * Math.Abs(end);
}
