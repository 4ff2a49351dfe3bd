using GlmDerive.Families;

namespace GlmDerive.Fitting.Rows;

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
    public static int Escape(this PredictorRange range, double statistic) =>
        double.IsInfinity(range.Lower) && range.PullsDown(statistic) ? -1
        : double.IsInfinity(range.Upper) && range.PullsUp(statistic) ? 1
        : 0;

    /// <summary>The statistic is one of the mean's two limits.</summary>
    public static bool IsLimit(this PredictorRange range, double statistic) =>
        Equal(statistic, range.MeanAtLower) || Equal(statistic, range.MeanAtUpper);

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

    private static bool Reaches(double statistic, double end, double otherEnd) =>
        double.IsFinite(end) && ((end < otherEnd ? statistic <= end : statistic >= end) || Equal(statistic, end));

    private static bool Equal(double statistic, double end) =>
        double.IsFinite(end) && Math.Abs(statistic - end) <= Rounding * Math.Abs(end);
}
