using GlmDerive.Designs;
using GlmDerive.Models;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Scoring;

/// <summary>What a row counts for under a model, and its response.</summary>
/// <param name="Count">Its weight, times the trials of <c>cbind</c>.</param>
/// <param name="Response">y, or the proportion of <c>cbind</c>; NaN if it was not read.</param>
internal readonly record struct RowCount(double Count, double Response)
{
    /// <summary>For each row of a table; null for one in which a value is missing.</summary>
    public static RowCount?[] Of(FittedContents model, Table table, bool withResponse, PredictOptions options)
    {
        string? weights = model is ModelContents glm ? glm.Weights : model.Parts.Choice.Weights;
        bool isProportion =
            model.Encoding.HasFailures
            && (
                model is ModelContents own
                    ? own.Symbols.All(symbol => symbol.Source != SymbolSource.Total)
                    : ((DensityStructure)model.Parts.Structure).Sources.Total == SymbolSources.None
            );
        var counts = new RowCount?[table.RowCount];
        IDesignSource source = model.Encoding.Apply(
            table,
            weights is null ? [] : [weights],
            withResponse || isProportion,
            ignoresGroups: options.Population
        );
        foreach (DesignBlock block in source.Batches(options.CancellationToken).Cast<TableBatch>().SelectMany(Blocks))
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            for (int row = 0; row < block.Count; row++)
            {
                double weight = weights is null ? 1 : block.Extras[0].Span[row],
                    trials = isProportion ? SymbolSources.TotalOf(block, row) : 1;
                counts[block.BatchRow(row)] =
                    weight >= 0
                        ? new(weight * trials, withResponse ? block.Response.Span[row] / trials : double.NaN)
                        : throw new GlmInputException(
                            "negative-value",
                            $"{table.Place(block.BatchRow(row))}: the weight '{weights}' is negative. Correct "
                                + $"the row or remove it.",
                            weights
                        );
            }
        }

        return counts;

        IEnumerable<DesignBlock> Blocks(TableBatch batch)
        {
            batch.SkipUnseenLevels(options.SkipUnseenLevels);
            return ((IDesignBatch)batch).Blocks();
        }
    }
}
