using GlmDerive.Foundation;
using GlmDerive.Scoring.Parts;

namespace GlmDerive.Summaries;

/// <summary>
/// How many of a fit's rows are of each kind. It shows at once if the events were coded the wrong way round.
/// </summary>
internal sealed record CensoringCounts(long Exact, long Right, long Left, long Interval)
{
    public static CensoringCounts Of(LikelihoodFit fit)
    {
        long exact = 0,
            right = 0,
            left = 0;
        foreach (PartRow row in fit.FittedRows())
        {
            Observation seen = row.Observed;
            exact += seen.IsExact ? 1 : 0;
            right += double.IsPositiveInfinity(seen.Upper) ? 1 : 0;
            left += double.IsNegativeInfinity(seen.Lower) ? 1 : 0;
        }

        return new(exact, right, left, fit.Observations - exact - right - left);
    }

    public override string ToString()
    {
        (long Count, string Kind)[] kinds =
        [
            (Exact, "exact"),
            (Right, "right-censored"),
            (Left, "left-censored"),
            (Interval, "interval-censored"),
        ];
        return string.Join(
            ", ",
            kinds.Where(kind => kind.Count > 0).Select(kind => $"{Figures.Count(kind.Count)} {kind.Kind}")
        );
    }
}
