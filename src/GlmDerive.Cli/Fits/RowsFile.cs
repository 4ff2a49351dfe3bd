using GlmDerive.Cli.Output;
using GlmDerive.Designs;
using GlmDerive.Foundation;
using GlmDerive.Scoring;
using GlmDerive.Scoring.Sampling;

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
        "fitted_response",
    ];

    /// <summary>Gives the warnings about what was written.</summary>
    public static List<GlmWarning> Write(string path, GlmFit fit, string[] columns, int seed)
    {
        var expectations = new RowExpectations(fit.Model.Contents);
        IEnumerable<RowBatch> batches = QuantileResiduals
            .Of(fit.Fitted, fit.Model.Contents, seed, fit.Design.RowsCarrying(columns))
            .Select(found => new RowBatch(((TableBatch)found.Batch.Batch).Table, (row, column) =>
                column == Names.Length - 1
                    ? expectations.Of(found.Batch, row)
                    : Figure(found.Batch.Rows[row], found.Residuals[row], column)
            ));
        return Write(path, columns, Names, batches, fit.Options.CancellationToken);
    }

    /// <summary>A factor response has the probability of each level in place of E[Y].</summary>
    public static List<GlmWarning> Write(string path, LikelihoodFit fit, string[] columns, int seed)
    {
        bool modelsLevels = fit.Structure.Choice.Categories is not null;
        string[] fitted = modelsLevels
            ? [.. fit.Model.ResponseLevels.Select(level => $"probability_{level}")]
            : ["fitted"];
        IEnumerable<RowBatch> batches = fit.RowBatches(seed, columns)
            .Select(batch => new RowBatch(batch.Table, (row, column) =>
                batch.Results[row] is { } found ? FigureOf(found, column) : null
            ));
        return Write(
            path,
            columns,
            [.. fitted, "residual_quantile", "log_likelihood"],
            batches,
            fit.Options.CancellationToken
        );

        double? FigureOf(LikelihoodRow row, int column) =>
            (column - fitted.Length) switch
            {
                0 => row.QuantileResidual,
                1 => row.LogLikelihood,
                _ => row.Probabilities.Count > 0 ? row.Probabilities[column] : row.Fitted,
            };
    }

    private static List<GlmWarning> Write(
        string path,
        string[] columns,
        string[] names,
        IEnumerable<RowBatch> batches,
        CancellationToken cancellation
    )
    {
        var table = new RowTable(columns, names, batches, cancellation);
        AtomicFile.WriteText(path, table.WriteCsv, cancellation);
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
