using GlmDerive.Estimation.Input;
using GlmDerive.Families;
using GlmDerive.Passes;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Estimation.Degeneracy;

/// <summary>
/// The likelihood with a logarithmic barrier before each boundary that a row could rest on. It also measures the least
/// gap.
/// </summary>
internal sealed record LogBarrier(BoundaryConstraints Boundaries, double Centre, double Weight) : RowObjective
{
    public override void Fill(RowBlock block, Evaluation evaluation, PointTotals totals)
    {
        base.Fill(block, evaluation, totals);
        for (int row = 0; row < block.Count; row++)
        {
            if (!block.IsInformative(row))
            {
                continue;
            }

            PredictorRange range = ((GlmBlock)block).RangeOf(row);
            double statistic = block.Terms.Statistic[row];
            totals.GreatestPredictor = Math.Max(totals.GreatestPredictor, Math.Abs(block.Terms.Eta[row]));
            if (double.IsFinite(range.Lower) && (range.PullsDown(statistic) || Boundaries.LowerIsSoft))
            {
                Push(block.Terms, row, range.Lower, totals);
            }

            if (double.IsFinite(range.Upper) && (range.PullsUp(statistic) || Boundaries.UpperIsSoft))
            {
                Push(block.Terms, row, range.Upper, totals);
            }
        }
    }

    private void Push(RowBuffers terms, int row, double boundary, PointTotals totals)
    {
        double gap = terms.Eta[row] - boundary;
        totals.LeastGap = Math.Min(totals.LeastGap, Math.Abs(gap));
        if (Weight > 0)
        {
            // A plain logarithm would also drive η off to infinity, wherever the deviance grows no faster than one.
            double far = gap + Math.CopySign(Centre - boundary, gap);
            terms.Objective[row] -= 2 * Weight * Math.Log(gap / far);
            terms.Score[row] += Weight * ((1 / gap) - (1 / far));
            terms.Weight[row] += Weight * ((1 / (gap * gap)) - (1 / (far * far)));
        }
    }
}
