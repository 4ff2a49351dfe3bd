using GlmDerive.Families;
using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Sums;
using static System.FormattableString;

namespace GlmDerive.Fitting;

/// <summary>
/// Notices a link that holds the mean between two limits which the responses pass, as the logit does for a count of
/// successes.
/// </summary>
internal static class LinkReach
{
    /// <summary>Null if the link reaches every response, or as far as the family does.</summary>
    /// <exception cref="GlmInputException">It does not even reach their average.</exception>
    public static GlmWarning? Check(Observations observations, Survey survey, Link link)
    {
        (double first, double last) = (survey.Range.MeanAtLower, survey.Range.MeanAtUpper);
        if (link.Parameter is not null || observations.Model.IsCanonical || !double.IsFinite(first + last))
        {
            return null;
        }

        Family family = observations.Family;
        var reach = new Reach(Math.Min(first, last), Math.Max(first, last));
        if (
            reach.Covers(family.Scalars.Set(FamilySet.Mean, survey.Symbols))
            || observations.Sum(() => new RowsBeyond(reach)).Count is not (> 0 and var count)
        )
        {
            return null;
        }

        string message =
            Invariant($"The {link.Name} link holds the mean between {reach.Lower:G6} and {reach.Upper:G6}, but ")
            + Invariant($"{count:N0} of {survey.Count:N0} responses lie beyond that. ")
            + (
                reach.Covers(family.Scalars.Set(FamilySet.Parameter, survey.Symbols))
                    ? $"To apply it to the parameter instead, write {link.Name}({family.ParameterName})."
                    : "Use a link that covers them, or rescale the response."
            );
        return reach.Covers(survey.MeanStatistic)
            ? new GlmWarning("link-range", message)
            : throw new GlmInputException(message);
    }

    private readonly record struct Reach(double Lower, double Upper)
    {
        public bool Covers(double value) => Math.Max(Lower - value, value - Upper) <= 1e-12 * (Upper - Lower);

        public bool Covers(ValueSet set) => Covers(set.Lower) && Covers(set.Upper);
    }

    private sealed class RowsBeyond(Reach reach) : IRowSums<RowsBeyond>
    {
        public long Count { get; private set; }

        public void Add(RowBlock block)
        {
            for (int row = 0; row < block.Count; row++)
            {
                Count += block.Live[row] > 0 && IsBeyond(block.Terms.Statistic[row], block.RangeOf(row)) ? 1 : 0;
            }
        }

        public void Merge(RowsBeyond later) => Count += later.Count;

        /// <summary>A range that moves with a symbol can be wider in this row than on average.</summary>
        private bool IsBeyond(double statistic, PredictorRange range) =>
            !reach.Covers(statistic)
            && (range.PullsDown(statistic) || range.PullsUp(statistic))
            && !range.IsLimit(statistic);
    }
}
