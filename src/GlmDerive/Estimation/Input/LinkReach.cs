using GlmDerive.Families;
using GlmDerive.Passes;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;
using static System.FormattableString;

namespace GlmDerive.Estimation.Input;

/// <summary>
/// Notices a link that holds the mean between two limits which the responses pass, as the logit does for a count of
/// successes.
/// </summary>
internal static class LinkReach
{
    /// <summary>Null if the link reaches every response, or as far as the family does.</summary>
    /// <exception cref="GlmInputException">It does not even reach their average.</exception>
    public static GlmWarning? Check(GlmObservations observations, InitialStatistics statistics, Link link)
    {
        (double first, double last) = (statistics.Range.MeanAtLower, statistics.Range.MeanAtUpper);
        if (link.Parameter is not null || observations.Model.IsCanonical || !double.IsFinite(first + last))
        {
            return null;
        }

        Family family = observations.Family;
        var reach = new MeanRange(Math.Min(first, last), Math.Max(first, last));
        if (
            reach.Covers(family.Scalars.Set(FamilySet.Mean, statistics.Symbols))
            || observations.Run(new RowsBeyond(reach))[0] is not (> 0 and var count)
        )
        {
            return null;
        }

        string message =
            Invariant($"The {link.Name} link holds the mean between {reach.Lower:G6} and {reach.Upper:G6}, but ")
            + Invariant($"{count:N0} of {statistics.Count:N0} responses lie beyond that. ")
            + (
                reach.Covers(family.Scalars.Set(FamilySet.Parameter, statistics.Symbols))
                    ? $"To apply it to the parameter instead, write {link.Name}({family.ParameterName})."
                    : "Use a link that covers them, or rescale the response."
            );
        return reach.Covers(statistics.MeanStatistic)
            ? new GlmWarning("link-range", message)
            : throw new GlmInputException("link-range", message);
    }

    private readonly record struct MeanRange(double Lower, double Upper)
    {
        public bool Covers(double value) => Math.Max(Lower - value, value - Upper) <= 1e-12 * (Upper - Lower);

        public bool Covers(ValueSet set) => Covers(set.Lower) && Covers(set.Upper);
    }

    private sealed record RowsBeyond(MeanRange Reach) : GlmPass<Totals>
    {
        public override Totals NewSums(Observations observations) => new(1);

        protected override void Add(GlmBlock block, Totals sums)
        {
            for (int row = 0; row < block.Count; row++)
            {
                sums[0] += block.Active[row] > 0 && IsBeyond(block.Terms.Statistic[row], block.RangeOf(row)) ? 1 : 0;
            }
        }

        /// <summary>A range that moves with a symbol can be wider in this row than on average.</summary>
        private bool IsBeyond(double statistic, PredictorRange range) =>
            !Reach.Covers(statistic)
            && (range.PullsDown(statistic) || range.PullsUp(statistic))
            && !range.IsLimit(statistic);
    }
}
