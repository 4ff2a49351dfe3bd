using GlmDerive.Estimation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Inference;

/// <summary>
/// Finds a limit at which the density has gained a moving end, as a skew-normal does when it becomes a half-normal. The
/// few rows on that end then have any amount of information, which says nothing of the estimates' errors.
/// </summary>
internal static class SharpEdge
{
    /// <summary>At an ordinary maximum the information is about the sum of the squared scores.</summary>
    private const double MostInformationToScores = 1e4;

    public static bool IsAt(Optimum optimum)
    {
        if (optimum is not { Separation: not null, Rows: LikelihoodObservations { Structure.IsDiscrete: false } rows })
        {
            return false;
        }

        Totals sums = rows.Run(new InformationPass(optimum.Predictors));
        (double[] units, double meanWeight) = (optimum.At.Scale.Units!, optimum.At.Scale.Dispersion!.Value);

        // In a predictor that runs off, the scores' squares vanish faster than the information does.
        bool IsSharp(int k) =>
            sums[2 * k] * units[k] * units[k] > optimum.At.Scale.Rows * meanWeight
            && sums[2 * k] > MostInformationToScores * sums[(2 * k) + 1] / meanWeight;
        return Enumerable.Range(0, units.Length).Any(IsSharp);
    }

    /// <summary>Each predictor's information and squared scores, side by side.</summary>
    private sealed record InformationPass(LinearPredictor[] Predictors) : RowPass<Totals>
    {
        public override Totals NewSums(Observations observations) => new(2 * Predictors.Length);

        public override void Add(RowBlock block, Totals sums)
        {
            new ObjectiveSummands(Predictors, Curvature.Observed).Fill(block, new PointTotals());
            for (int k = 0; k < Predictors.Length; k++)
            {
                Span<double> scores = block.Terms.ScoreOf(k)[..block.Count];
                sums[2 * k] += Spans.Total(block.Terms.WeightOf(k, k)[..block.Count]).Sum;
                sums[(2 * k) + 1] += Spans.Dot(scores, scores);
            }
        }
    }
}
