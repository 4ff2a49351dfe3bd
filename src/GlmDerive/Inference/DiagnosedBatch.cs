using GlmDerive.Designs;
using GlmDerive.Estimation;
using GlmDerive.Families;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Inference;

/// <summary>The diagnostics of one batch of input rows; null for a row that was dropped.</summary>
internal sealed class DiagnosedBatch
{
    /// <summary>R takes a leverage this near 1 for 1.</summary>
    private const double FullLeverage = 1 - 1e-10;

    private readonly FittedModel fit;
    private readonly int symbolCount;
    private readonly double[] symbols;

    private DiagnosedBatch(FittedModel fit, IDesignBatch batch)
    {
        (this.fit, Batch, symbolCount) = (fit, batch, fit.Optimum.GlmRows.Family.Symbols.Count);
        Rows = new RowDiagnostics?[batch.RowCount];
        symbols = new double[(long)batch.RowCount * symbolCount];
    }

    public IDesignBatch Batch { get; }

    public RowDiagnostics?[] Rows { get; }

    /// <param name="fit">The fit.</param>
    /// <param name="rows">Its design's rows, perhaps carrying more of the table's columns.</param>
    public static IEnumerable<DiagnosedBatch> All(FittedModel fit, IDesignSource rows) =>
        All(fit, rows, fit.Optimum.GlmRows);

    /// <summary>Of <see cref="Design.ShownRows"/>.</summary>
    public static IEnumerable<DiagnosedBatch> Shown(FittedModel fit)
    {
        GlmObservations rows = fit.Optimum.GlmRows;
        return All(
            fit,
            rows.Design.ShownRows,
            rows.Design.Executor.Sample is { } sample ? rows with { Separated = rows.Separated?.In(sample) } : rows
        );
    }

    private static IEnumerable<DiagnosedBatch> All(FittedModel fit, IDesignSource rows, GlmObservations observations)
    {
        Optimum optimum = fit.Optimum;
        optimum.Rows.Design.RequireUnchanged();
        LinearPredictor[] predictors = optimum.Predictors;
        bool hasLeverage =
            optimum.At is { Information.SmallestPivot: > 0, Columns.Elimination: not { IsIterative: true } };
        Leverage? leverage = hasLeverage
            ? new Leverage(optimum.At.Columns, optimum.At.Information!, optimum.Rows.Parallelism.Cancellation)
            : null;
        (int partition, long firstRow) = (0, 0);
        foreach (IDesignBatch batch in rows.Batches(optimum.Rows.Parallelism.Cancellation))
        {
            var diagnosed = new DiagnosedBatch(fit, batch);
            using (GlmBlock block = observations.OpenBlock(batch, partition++, firstRow))
            {
                for (int start = 0; start < batch.RowCount; start += DesignBlock.Capacity)
                {
                    optimum.Rows.Parallelism.Cancellation.ThrowIfCancellationRequested();
                    if (block.Read(start, Math.Min(DesignBlock.Capacity, batch.RowCount - start)))
                    {
                        diagnosed.Add(block, predictors, leverage);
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

    private void Add(GlmBlock block, LinearPredictor[] predictors, Leverage? leverage)
    {
        block.Predict(predictors);
        block.Observations.Model.Evaluate(block.Terms, RowOutputs.Mean | RowOutputs.Deviance | RowOutputs.Pearson);
        UndoTransform(block);
        Span<double> hat = leverage is null ? default : leverage.Of(block, block.Weigh(block.Terms.Weight));
        for (int row = 0; row < block.Count; row++)
        {
            Rows[block.Design.BatchRow(row)] =
                block.SeparatedWay(row) != 0 ? AtLimit(block, row)
                : block.Prior[row] == 0 ? Unweighted(block, row)
                : Fitted(block, row, hat.IsEmpty ? double.NaN : hat[row]);
        }

        block.UseDensitySymbols(fit.Dispersion);
        for (int row = 0; row < block.Count; row++)
        {
            block.SymbolsOf(row).CopyTo(symbols.AsSpan(block.Design.BatchRow(row) * symbolCount));
        }
    }

    /// <summary>The residuals are the same wherever the responses were moved to, but η and the mean are not.</summary>
    private static void UndoTransform(GlmBlock block)
    {
        for (int row = 0; block.Observations.Transform is { } transform && row < block.Count; row++)
        {
            double eta = block.Terms.Eta[row] += transform.PredictorShift;
            block.Terms.Mean[row] = block.Model.Predict(PredictedQuantity.Mean, eta, block.SymbolsOf(row)).Value;
        }
    }

    private static RowDiagnostics AtLimit(GlmBlock block, int row)
    {
        bool isExact = block.Active[row] == 0;
        double pearson = isExact ? 0 : block.Terms.Pearson[row] * Math.Sqrt(block.Prior[row]);
        return new()
        {
            Response = block.Response[row],
            Weight = block.Prior[row],
            Fitted = block.RangeOf(row).MeanAt(block.SeparatedWay(row)),
            DevianceResidual = isExact
                ? 0
                : Figure.Of(Math.CopySign(Math.Sqrt(block.Prior[row] * block.Terms.Deviance[row]), pearson)),
            PearsonResidual = Figure.Of(pearson),
        };
    }

    private RowDiagnostics Unweighted(GlmBlock block, int row)
    {
        var entries = new SparseVector();
        block.Observations.Design.Layout.AddRow(block.Design, row, entries);
        bool isDetermined = fit.Linear.Determines(entries);
        return new()
        {
            Response = block.Response[row],
            Predictor = isDetermined ? block.Terms.Eta[row] : null,
            Fitted = isDetermined ? Figure.Of(block.Terms.Mean[row]) : null,
            DevianceResidual = 0,
            PearsonResidual = 0,
            Leverage = 0,
        };
    }

    private RowDiagnostics Fitted(GlmBlock block, int row, double hat)
    {
        RowBuffers terms = block.Terms;
        double prior = block.Prior[row],
            dispersion = fit.Dispersion,
            rest = hat > FullLeverage ? double.NaN : 1 - hat;
        double pearson = terms.Pearson[row] * Math.Sqrt(prior);
        double residual = Math.CopySign(Math.Sqrt(Math.Max(prior * terms.Deviance[row], 0)), pearson);
        return new()
        {
            Response = block.Response[row],
            Weight = prior,
            Predictor = terms.Eta[row],
            Fitted = Figure.Of(terms.Mean[row]),
            DevianceResidual = Figure.Of(residual),
            PearsonResidual = Figure.Of(pearson),
            StandardizedResidual = Figure.Of(residual / Math.Sqrt(dispersion * rest)),
            Leverage = hat > FullLeverage ? 1 : Figure.Of(hat),
            CooksDistance = Figure.Of(pearson * pearson * hat / (rest * rest * dispersion * fit.Optimum.EffectiveRank)),
        };
    }
}
