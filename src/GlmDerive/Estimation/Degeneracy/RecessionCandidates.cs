using GlmDerive.Families;
using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Estimation.Degeneracy;

/// <summary>
/// Marks the rows that may be separated: the way that each could run off in <c>Score</c>, and a <c>Weight</c> of 1 on
/// the rows that must stay.
/// </summary>
internal abstract record RecessionCandidates : Summands
{
    /// <summary>Marks that give the same way for each candidate, and may mark other rows too, at less cost.</summary>
    public virtual RecessionCandidates Ways => this;

    public sealed override void Fill(RowBlock block, PointTotals totals)
    {
        Span<double> way = block.Terms.Score,
            stays = block.Terms.Weight,
            prior = block.Prior;
        FillWays((GlmBlock)block, way[..block.Count]);
        for (int row = 0; row < prior.Length; row++)
        {
            way[row] =
                prior[row] == 0 ? 0
                : block.SeparatedWay(row) is not 0 and var known ? known
                : way[row];
            stays[row] = prior[row] > 0 && way[row] == 0 ? 1 : 0;
        }
    }

    protected abstract void FillWays(GlmBlock block, Span<double> way);

    /// <summary>Each row's <see cref="GlmBlock.RecessionOf"/>.</summary>
    protected static void FillWaysOfEnds(GlmBlock block, Span<double> way)
    {
        Span<double> statistic = block.Terms.Statistic[..way.Length];
        (double least, double greatest) = Spans.Range(statistic);
        PredictorRange range = block.RangeOf(0);

        // Few statistics are at an end, and those are mostly the block's least or greatest. A table spares the branch
        // between them, which a binary response would mispredict.
        ReadOnlySpan<double> ways = [0, range.Recession(least), range.Recession(greatest), range.Recession(least)];
        bool rangesVary = block.Observations.Plan.RangesVary;
        for (int row = 0; row < way.Length; row++)
        {
            int known = (statistic[row] == least ? 1 : 0) | ((statistic[row] == greatest ? 1 : 0) << 1);
            way[row] = rangesVary || known == 0 ? block.RecessionOf(row) : ways[known];
        }
    }
}

/// <summary>Every row that an infinite η fits best. Among these no separation is missed.</summary>
internal sealed record RowsAtEnds : RecessionCandidates
{
    protected override void FillWays(GlmBlock block, Span<double> way) => FillWaysOfEnds(block, way);
}

/// <summary>
/// Those of <see cref="RowsAtEnds"/> that a search fits almost exactly. A separated row's squared residual is at most
/// about the decrement.
/// </summary>
internal sealed record NearlyExactRows(LinearPredictor[] At, double Decrement) : RecessionCandidates
{
    /// <summary>Below this squared Pearson residual, a row of an unfinished search may be on its way out.</summary>
    private const double SmallResidual = 0.02;

    private const double MostDecrements = 10;

    public NearlyExactRows(Point at)
        : this(LinearPredictor.At(at.Columns, at.Position), at.Decrement) { }

    public override RecessionCandidates Ways => new RowsAtEnds();

    protected override void FillWays(GlmBlock block, Span<double> way)
    {
        block.Predict(At);
        block.Model.Evaluate(block.Terms, RowOutputs.Pearson, mayBeRough: true);
        FillWaysOfEnds(block, way);
        Span<double> pearson = block.Terms.Pearson,
            prior = block.Prior;
        for (int row = 0; row < way.Length; row++)
        {
            double square = pearson[row] * pearson[row];
            bool isTooFar = square > SmallResidual && prior[row] * square > MostDecrements * Decrement;
            way[row] = isTooFar ? 0 : way[row];
        }
    }
}

/// <summary>
/// Rows whose mean a search has driven to a limit, and still drives. No one of them need be fitted best there, as when
/// a normal group under a log link averages below 0.
/// </summary>
internal sealed record DriftingRows(LinearPredictor[] At, LinearPredictor[] Before, double TypicalMean)
    : RecessionCandidates
{
    /// <summary>The share of a typical mean's distance from its limit at which a mean has reached it.</summary>
    private const double Reached = 1e-12;

    /// <summary>The share of η by which the last step must have moved it.</summary>
    private const double LeastMove = 1e-6;

    protected override void FillWays(GlmBlock block, Span<double> way)
    {
        block.Predict(Before);
        Span<double> before = block.Spare,
            eta = block.Terms.Eta;
        eta[..block.Count].CopyTo(before);
        block.Predict(At);
        block.Model.Evaluate(block.Terms, RowOutputs.Mean);
        for (int row = 0; row < way.Length; row++)
        {
            PredictorRange range = block.RangeOf(row);
            int heading =
                Math.Abs(eta[row] - before[row]) > LeastMove * Math.Abs(eta[row])
                    ? Math.Sign(eta[row] - before[row])
                    : 0;
            double limit = range.MeanAt(heading);
            bool isAtLimit =
                heading != 0
                && double.IsInfinity(heading < 0 ? range.Lower : range.Upper)
                && Math.Abs(block.Terms.Mean[row] - limit) < Reached * Math.Abs(TypicalMean - limit);
            way[row] = isAtLimit ? heading : block.RecessionOf(row);
        }
    }
}
