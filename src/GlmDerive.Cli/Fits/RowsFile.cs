using GlmDerive.Cli.Output;
using GlmDerive.Designs;
using GlmDerive.Foundation;
using GlmDerive.Sampling;

namespace GlmDerive.Cli.Fits;

/// <summary>The file of <c>fit --rows</c>: every input row, then its fitted value, residuals and influence.</summary>
internal static class RowsFile
{
    private static readonly string[] Names =
    [
        "fitted",
        "residual_deviance",
        "residual_pearson",
        "residual_standardized",
        "leverage",
        "cooks_distance",
        "residual_quantile",
    ];

    /// <summary>Gives the warnings about what was written.</summary>
    public static List<GlmWarning> Write(string path, GlmFit fit, string[] columns, int seed)
    {
        IEnumerable<RowBatch> batches = QuantileResiduals
            .Of(fit, seed, fit.Design.RowsCarrying(columns))
            .Select(found => new RowBatch(
                ((TableBatch)found.Batch.Batch).Table,
                (row, column) => Figure(found.Batch.Rows[row], found.Residuals[row], column)
            ));
        var table = new RowTable(columns, Names, batches, fit.Options.CancellationToken);
        AtomicFile.WriteText(path, table.WriteCsv, fit.Options.CancellationToken);
        return table.Warnings;
    }

    private static double? Figure(RowDiagnostics? row, double? quantileResidual, int column) =>
        column switch
        {
            0 => row?.Fitted,
            1 => row?.DevianceResidual,
            2 => row?.PearsonResidual,
            3 => row?.StandardizedResidual,
            4 => row?.Leverage,
            5 => row?.CooksDistance,
            _ => quantileResidual,
        };
}
