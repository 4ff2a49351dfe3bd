using GlmDerive.Designs;
using GlmDerive.Families.Densities;
using GlmDerive.Inference;
using GlmDerive.Models;
using GlmDerive.Numerics;
using GlmDerive.Scoring.Parts;
using MathNet.Numerics;

namespace GlmDerive.Scoring.Sampling;

/// <summary>
/// The normal quantile of each response's fitted distribution function. It is drawn at random within the step at a
/// count, and within the interval of a censored row.
/// </summary>
internal static class QuantileResiduals
{
    private const int RowsInJob = 256;

    /// <summary>Above this, the logarithm of a probability has lost the digits of its complement.</summary>
    private const double LogNearOne = -0.01;

    /// <summary>One for each row of each batch of a GLM; null where there is none.</summary>
    public static IEnumerable<(DiagnosedBatch Batch, double?[] Residuals)> Of(
        FittedModel fit,
        ModelContents model,
        int seed,
        IDesignSource rows
    )
    {
        long firstRow = 0;
        foreach (DiagnosedBatch batch in DiagnosedBatch.All(fit, rows))
        {
            var residuals = new double?[batch.Rows.Length];
            Workers.Run(
                model.LogLikelihood is null ? 0 : (residuals.Length / RowsInJob) + 1,
                fit.Optimum.Rows.Parallelism.Threads,
                (job, _) =>
                {
                    fit.Problem.Options.CancellationToken.ThrowIfCancellationRequested();
                    for (
                        int row = job * RowsInJob;
                        row < residuals.Length && row - (job * RowsInJob) < RowsInJob;
                        row++
                    )
                    {
                        if (batch.Rows[row] is { Weight: > 0, Predictor: { } eta, Response: var y })
                        {
                            residuals[row] = Of(
                                model,
                                eta,
                                batch.DensitySymbols(row),
                                y,
                                Uniforms.At(seed, firstRow + row, Uniforms.ResidualDraw)
                            );
                        }
                    }
                }
            );
            firstRow += residuals.Length;
            yield return (batch, residuals);
        }
    }

    /// <summary>Of one row of a GLM, at the symbols under which its own density holds.</summary>
    public static double? Of(ModelContents model, double eta, ReadOnlySpan<double> symbols, double y, double uniform) =>
        Of(model.Density.At([eta], symbols), new Observation(y, y), uniform);

    /// <summary>
    /// Within the range of a truncation. It is found from the smaller tail, so that an outlier keeps its digits.
    /// </summary>
    public static double? Of(RowDistribution y, Observation observed, double uniform)
    {
        (double from, double to) = (observed.From, observed.To);
        double logWithin = observed.IsExact ? y.LogMass(to) : y.LogBetween(from, to),
            logSeen = y.LogBetween(observed.TruncatedBelow, observed.TruncatedAbove);
        if (logWithin == double.NegativeInfinity && (y.Support.Step != 0 || !observed.IsExact))
        {
            return null;
        }

        from = observed.IsExact && logWithin > double.NegativeInfinity ? y.Before(to) : from;
        double logBelow =
            LogScale.Sum(y.LogBetween(observed.TruncatedBelow, from), Math.Log(uniform) + logWithin) - logSeen;
        return Figure.Of(
            logBelow < LogNearOne
                ? NormalQuantile(logBelow)
                : -NormalQuantile(
                    LogScale.Sum(y.LogBetween(to, observed.TruncatedAbove), Math.Log(1 - uniform) + logWithin) - logSeen
                )
        );
    }

    /// <summary>Of one level among ordered ones.</summary>
    public static double? Of(double[] probabilities, int level, double uniform)
    {
        double below = probabilities[..level].Sum() + (uniform * probabilities[level]),
            above = probabilities[(level + 1)..].Sum() + ((1 - uniform) * probabilities[level]);
        return Figure.Of(below < above ? NormalQuantile(Math.Log(below)) : -NormalQuantile(Math.Log(above)));
    }

    private static double NormalQuantile(double logProbability)
    {
        const double LogNearUnderflow = -600;
        if (!(logProbability < LogNearUnderflow))
        {
            return -Math.Sqrt(2) * SpecialFunctions.ErfcInv(2 * Math.Exp(logProbability));
        }

        // Mills' ratio, where the probability itself would underflow.
        double square = -2 * logProbability;
        for (int steps = 0; steps < 5; steps++)
        {
            square =
                (-2 * logProbability)
                - Math.Log(2 * Math.PI * square)
                + (2 * Math.Log(1 - (1 / square) + (3 / (square * square))));
        }

        return -Math.Sqrt(square);
    }
}
