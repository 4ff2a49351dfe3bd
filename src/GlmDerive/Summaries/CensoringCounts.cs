using GlmDerive.Foundation;
using GlmDerive.Passes;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Summaries;

/// <summary>
/// How many of a fit's rows are of each kind. It shows at once if the events were coded the wrong way round.
/// </summary>
internal sealed record CensoringCounts(long Exact, long Right, long Left, long Interval)
{
    public static CensoringCounts Of(LikelihoodFit fit)
    {
        double[] counts = fit.Problem.Observations.Run(new CountPass()).Values;
        (long exact, long right, long left) = ((long)counts[0], (long)counts[1], (long)counts[2]);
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

    private sealed record CountPass : RowPass<Totals>
    {
        public override Totals NewSums(Observations observations) => new(3);

        public override void Add(RowBlock block, Totals sums)
        {
            for (int row = 0; row < block.Count; row++)
            {
                if (block.Prior[row] != 0)
                {
                    (double lower, double upper) = (
                        block.Design.Response.Span[row],
                        block.Design.ResponseUpper.Span[row]
                    );
                    sums.Values[0] += lower == upper ? 1 : 0;
                    sums.Values[1] += double.IsPositiveInfinity(upper) ? 1 : 0;
                    sums.Values[2] += double.IsNegativeInfinity(lower) ? 1 : 0;
                }
            }
        }
    }
}
