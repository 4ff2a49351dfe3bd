using GlmDerive.Designs;
using GlmDerive.Inference;
using MathNet.Numerics;

namespace GlmDerive.Sampling;

/// <summary>
/// The normal quantile of each response's fitted distribution function, drawn at random within the step at a count.
/// </summary>
internal static class QuantileResiduals
{
    private const int RowsInJob = 256;

    /// <summary>One for each row of each batch; null where there is none.</summary>
    public static IEnumerable<(DiagnosedBatch Batch, double?[] Residuals)> Of(
        GlmFit fit,
        int seed,
        IDesignSource? rows = null
    )
    {
        long firstRow = 0;
        foreach (DiagnosedBatch batch in fit.RowBatches(rows))
        {
            var residuals = new double?[batch.Rows.Length];
            Workers.Run(
                fit.LogLikelihood is null ? 0 : (residuals.Length / RowsInJob) + 1,
                fit.Problem.Observations.Parallelism.Threads,
                (job, _) =>
                {
                    fit.Options.CancellationToken.ThrowIfCancellationRequested();
                    for (
                        int row = job * RowsInJob;
                        row < residuals.Length && row - (job * RowsInJob) < RowsInJob;
                        row++
                    )
                    {
                        if (batch.Rows[row] is { Weight: > 0, Predictor: { } eta, Response: var y })
                        {
                            residuals[row] = Of(
                                fit,
                                eta,
                                [.. batch.DensitySymbols(row)],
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

    public static double? Of(GlmFit fit, double eta, double[] symbols, double y, double uniform)
    {
        using var curve = new DensityCurve(fit.Family, fit.Problem.Observations.Model, eta, symbols);
        return Of(curve, y, uniform);
    }

    /// <summary>Sums the tail that falls away from y, so that an outlier keeps its digits.</summary>
    public static double? Of(DensityCurve curve, double y, double uniform)
    {
        double position = curve.PositionOf(y),
            logUnit = curve.LogAt(position);
        if (
            !double.IsFinite(position)
            || !double.IsFinite(logUnit)
            || (curve.IsDiscrete && Math.Abs(curve.ValueAt(position) - y) > 1e-3)
        )
        {
            return null;
        }

        double beside = position + (curve.IsDiscrete ? 1 : 1e-6 * Math.Max(1, 1e-6 * Math.Abs(position)));
        int direction = position >= curve.First && (beside > curve.Last || curve.LogAt(beside) < logUnit) ? 1 : -1;
        double logTail = LogTail(direction);
        if (!(logTail < -0.01))
        {
            logTail = LogTail(direction = -direction);
        }

        return Figure.Of(-direction * NormalQuantile(logTail));

        double LogTail(int way) =>
            logUnit
            + Math.Log(
                curve.IsDiscrete
                    ? new TailWalk(curve, logUnit, way).From(position + way).Mass + (way < 0 ? uniform : 1 - uniform)
                    : new TailWalk(curve, logUnit, way).From(position).Mass
            );
    }

    private static double NormalQuantile(double logProbability)
    {
        if (!(logProbability < -600))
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
