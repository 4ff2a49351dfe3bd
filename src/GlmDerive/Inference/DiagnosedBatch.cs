using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.Fitting;
using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Sums;

namespace GlmDerive.Inference;

/// <summary>The diagnostics of one batch of input rows; null for a row that was dropped.</summary>
internal sealed class DiagnosedBatch
{
    /// <summary>R takes a leverage this near 1 for 1.</summary>
    private const double FullLeverage = 1 - 1e-10;

    private readonly GlmFit fit;
    private readonly int symbolCount;
    private readonly double[] symbols;

    private DiagnosedBatch(GlmFit fit, IDesignBatch batch)
    {
        (this.fit, Batch, symbolCount) = (fit, batch, fit.Family.Symbols.Count);
        Rows = new RowDiagnostics?[batch.RowCount];
        symbols = new double[(long)batch.RowCount * symbolCount];
    }

    public IDesignBatch Batch { get; }

    public RowDiagnostics?[] Rows { get; }

    /// <param name="fit">The fit.</param>
    /// <param name="rows">Its design's rows, perhaps carrying more of the table's columns.</param>
    public static IEnumerable<DiagnosedBatch> All(GlmFit fit, IDesignSource rows)
    {
        Optimum optimum = fit.Optimum;
        Basis basis = optimum.At.Basis;
        Predictor predictor = optimum.Predictor;
        Leverage? leverage =
            optimum.At.Information!.SmallestPivot > 0 ? new Leverage(basis, optimum.At.Information) : null;
        long firstRow = 0;
        foreach (IDesignBatch batch in rows.Batches(optimum.Observations.Cancellation))
        {
            var diagnosed = new DiagnosedBatch(fit, batch);
            using (var block = new RowBlock(optimum.Observations, batch, firstRow))
            {
                for (int start = 0; start < batch.RowCount; start += DesignBlock.Capacity)
                {
                    optimum.Observations.Cancellation.ThrowIfCancellationRequested();
                    if (block.Read(start, Math.Min(DesignBlock.Capacity, batch.RowCount - start)))
                    {
                        diagnosed.Add(block, predictor, leverage);
                    }
                }
            }

            firstRow += batch.RowCount;
            yield return diagnosed;
        }
    }

    /// <summary>
    /// The symbols under which a row's own density holds: its trials, or the dispersion over its weight.
    /// </summary>
    public ReadOnlySpan<double> DensitySymbols(int row) => symbols.AsSpan(row * symbolCount, symbolCount);

    private void Add(RowBlock block, Predictor predictor, Leverage? leverage)
    {
        block.Predict(predictor);
        block.Observations.Model.Evaluate(block.Terms, RowOutputs.Mean | RowOutputs.Deviance | RowOutputs.Pearson);
        Span<double> hat = leverage is null ? default : leverage.Of(block, block.Weigh(block.Terms.Weight));
        for (int row = 0; row < block.Count; row++)
        {
            Rows[block.Design.BatchRow(row)] =
                block.IsSeparated(row) ? AtLimit(block, row)
                : block.Prior[row] == 0 ? Unweighted(block, row)
                : Fitted(block, row, hat.IsEmpty ? double.NaN : hat[row]);
        }

        block.UseDensitySymbols(fit.Dispersion ?? double.NaN);
        for (int row = 0; row < block.Count; row++)
        {
            block.SymbolsOf(row).CopyTo(symbols.AsSpan(block.Design.BatchRow(row) * symbolCount));
        }
    }

    private static RowDiagnostics AtLimit(RowBlock block, int row)
    {
        PredictorRange range = block.RangeOf(row);
        bool isExact = block.Live[row] == 0;
        double pearson = isExact ? 0 : block.Terms.Pearson[row] * Math.Sqrt(block.Prior[row]);
        return new()
        {
            Response = block.Terms.Response[row],
            Weight = block.Prior[row],
            Fitted = block.EscapeOf(row) < 0 ? range.MeanAtLower : range.MeanAtUpper,
            DevianceResidual = isExact
                ? 0
                : Figure.Of(Math.CopySign(Math.Sqrt(block.Prior[row] * block.Terms.Deviance[row]), pearson)),
            PearsonResidual = Figure.Of(pearson),
        };
    }

    private RowDiagnostics Unweighted(RowBlock block, int row)
    {
        var dense = new double[fit.Coefficients.Count];
        fit.Design.Encoding.CopyRow(block.Design, row, dense);
        bool isDetermined = fit.Linear.Determines(dense);
        return new()
        {
            Response = block.Terms.Response[row],
            Predictor = isDetermined ? block.Terms.Eta[row] : null,
            Fitted = isDetermined ? Figure.Of(block.Terms.Mean[row]) : null,
            DevianceResidual = 0,
            PearsonResidual = 0,
            Leverage = 0,
        };
    }

    private RowDiagnostics Fitted(RowBlock block, int row, double hat)
    {
        RowBuffers terms = block.Terms;
        double prior = block.Prior[row],
            dispersion = fit.Dispersion ?? double.NaN,
            rest = hat > FullLeverage ? double.NaN : 1 - hat;
        double pearson = terms.Pearson[row] * Math.Sqrt(prior);
        double residual = Math.CopySign(Math.Sqrt(Math.Max(prior * terms.Deviance[row], 0)), pearson);
        return new()
        {
            Response = terms.Response[row],
            Weight = prior,
            Predictor = terms.Eta[row],
            Fitted = Figure.Of(terms.Mean[row]),
            DevianceResidual = Figure.Of(residual),
            PearsonResidual = Figure.Of(pearson),
            StandardizedResidual = Figure.Of(residual / Math.Sqrt(dispersion * rest)),
            Leverage = hat > FullLeverage ? 1 : Figure.Of(hat),
            CooksDistance = Figure.Of(pearson * pearson * hat / (rest * rest * dispersion * fit.Rank)),
        };
    }
}
