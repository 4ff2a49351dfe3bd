using GlmDerive.Families;
using GlmDerive.Fitting.Rows;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Search;

/// <summary>The deviance, up to a term in the responses alone.</summary>
internal class DevianceObjective(Observations observations) : Objective(observations)
{
    public override void Fill(RowBlock block, PassKind kind, PointTotals totals) =>
        Fill(block, kind, totals, RowOutputs.None);

    protected static void Fill(RowBlock block, PassKind kind, PointTotals totals, RowOutputs extras)
    {
        RowBuffers terms = block.Terms;
        bool observed = kind.Curvature == Curvature.Observed;
        block.Observations.Model.Evaluate(
            terms,
            extras
                | (observed ? RowOutputs.ObservedWeight : 0)
                | (kind.Totals ? RowOutputs.Deviance | RowOutputs.Pearson : 0),
            kind.IsRough
        );
        if (observed)
        {
            terms.ObservedWeight.CopyTo(terms.Weight);
        }

        block.Weigh(terms.Objective);
        block.Weigh(terms.Score);
        block.Weigh(terms.Weight);
        if (kind.Totals)
        {
            AddTotals(block, totals);
        }
    }

    private static void AddTotals(RowBlock block, PointTotals totals)
    {
        totals.Deviance += Spans.Total(block.Weigh(block.Terms.Deviance)).Sum;
        Span<double> squares = block.Terms.Pearson[..block.Count];
        Spans.Multiply(squares, squares, squares);
        totals.Pearson += Spans.Total(block.Weigh(squares)).Sum;

        // No larger residual is ever taken for a sign of separation, so most blocks need no look at their rows.
        double noteworthy = Math.Min(
            totals.LeastEscapingResidual,
            Degeneracy.Separation.NegligibleResidual * Spans.Range(block.Live).Greatest
        );
        if (Spans.Range(squares).Least <= noteworthy)
        {
            Span<double> live = block.Live;
            for (int row = 0; row < squares.Length; row++)
            {
                if (squares[row] <= noteworthy && live[row] > 0 && block.EscapeOf(row) != 0)
                {
                    noteworthy = totals.LeastEscapingResidual = squares[row];
                }
            }
        }
    }
}
