using GlmDerive.Families;
using GlmDerive.Families.Densities;
using GlmDerive.Numerics;

namespace GlmDerive.Scoring.Parts;

/// <summary>An estimand whose derivatives follow from the derived scores of a density or a tail.</summary>
internal abstract class ScoredEstimand : Estimand
{
    /// <summary>Why a figure is NaN.</summary>
    protected static PredictionStatus WhyNone(RowPredictors row) =>
        row.IsInRange ? PredictionStatus.Infinite : PredictionStatus.OutOfRange;

    /// <summary>The derivative of a probability's logarithm by each predictor, times a factor.</summary>
    protected static double[] Scores(RowPredictors row, Probability which, double y, double factor)
    {
        if (factor == 0)
        {
            return new double[row.Etas.Length];
        }

        using var terms = new RowBuffers(row.Symbols.Length, row.Etas.Length) { Count = 1 };
        terms.Response[..terms.PaddedCount].Fill(y);
        for (int s = 0; s < row.Symbols.Length; s++)
        {
            terms.Symbol(s)[..terms.PaddedCount].Fill(row.Symbols[s]);
        }

        for (int k = 0; k < row.Etas.Length; k++)
        {
            terms.EtaOf(k)[..terms.PaddedCount].Fill(row.Etas[k]);
        }

        row.Model.Density!.Evaluate(which, terms);
        return [.. row.Etas.Select((_, k) => factor * terms.ScoreOf(k)[0])];
    }
}

/// <summary>P(Y > t), with an interval on the scale of the log cumulative hazard.</summary>
internal sealed class SurvivalEstimand(double time) : ScoredEstimand
{
    public override Prediction Predict(RowPredictors row, double quantile)
    {
        double log = row.Distribution().LogProbability(Probability.UpperTail, time),
            survival = Math.Exp(log);
        if (double.IsNaN(log) || !row.Determines(etas => [row.Distribution(etas).LogOddsAbove(time)]))
        {
            return None(double.IsNaN(log) ? WhyNone(row) : PredictionStatus.Undetermined);
        }

        bool isCertain = log is 0 or double.NegativeInfinity;
        double error = row.StandardError(Scores(row, Probability.UpperTail, time, isCertain ? 0 : 1));
        double stretch = isCertain ? 1 : Math.Exp(quantile * error / -log);
        return Prediction.Of(survival, survival * error, Math.Exp(log * stretch), Math.Exp(log / stretch));
    }

    /// <summary>Its derivative by each predictor, given its value.</summary>
    public double[] Slopes(RowPredictors row, double survival) =>
        Scores(row, Probability.UpperTail, time, survival is 0 or 1 ? 0 : survival);
}

/// <summary>
/// The density at y, with an interval on the log scale; or its probability, with one on the logit scale.
/// </summary>
internal sealed class DensityEstimand(double y) : ScoredEstimand
{
    public override Prediction Predict(RowPredictors row, double quantile)
    {
        RowDistribution distribution = row.Distribution();
        double density = Math.Exp(distribution.LogProbability(Probability.Density, y));
        bool isMass = distribution.LogMass(y) > double.NegativeInfinity;
        return double.IsNaN(density) ? None(WhyNone(row))
            : !row.Determines(etas => [Position(row.Distribution(etas), isMass)]) ? None(PredictionStatus.Undetermined)
            : Within(
                new(0, isMass ? 1 : double.PositiveInfinity),
                density,
                row.StandardError(Scores(row, Probability.Density, y, density)),
                quantile
            );
    }

    private double Position(RowDistribution distribution, bool isMass)
    {
        double log = distribution.LogProbability(Probability.Density, y);
        return isMass ? log - LogScale.Complement(log) : log;
    }
}

/// <summary>The least y with P(Y ≤ y) ≥ q.</summary>
internal sealed class QuantileEstimand(double probability) : ScoredEstimand
{
    public override Prediction Predict(RowPredictors row, double quantile)
    {
        RowDistribution distribution = row.Distribution();
        double y = distribution.Quantile(probability);
        if (double.IsNaN(y))
        {
            return None(WhyNone(row));
        }

        bool isStep = distribution.LogMass(y) > double.NegativeInfinity;
        double edge = isStep ? distribution.MovableEdge(y) : y;
        if (!row.Determines(etas => [row.Distribution(etas).LogOddsAbove(edge)]))
        {
            return None(PredictionStatus.Undetermined);
        }

        // dy = dP(Y > y)/f(y), by the smaller tail.
        (Probability tail, double sign) = probability > 0.5 ? (Probability.UpperTail, 1) : (Probability.LowerTail, -1);
        if (!isStep)
        {
            double ratio = Math.Exp(
                distribution.LogProbability(tail, y) - distribution.LogProbability(Probability.Density, y)
            );
            return Within(
                RangeOfResponse(row, distribution.MassPoints),
                y,
                row.StandardError(Scores(row, tail, y, sign * ratio)),
                quantile
            );
        }

        // A step has no derivative, and so no standard error. Its interval inverts that of the distribution function.
        double[] slopes = Scores(row, tail, edge, sign);
        return Prediction.Of(y, double.NaN, Math.Min(Moved(-quantile), y), Math.Max(Moved(quantile), y));

        double Moved(double errors) => row.Distribution(row.Along(slopes, errors)).Quantile(probability);
    }
}
