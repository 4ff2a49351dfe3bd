using GlmDerive.Families;
using GlmDerive.Inference;
using GlmDerive.Models;

namespace GlmDerive.Scoring;

/// <summary>E[Y] for a GLM's own rows. It may cost a quadrature a row, so it is found only where it is shown.</summary>
internal sealed class RowExpectations(ModelContents model)
{
    private readonly PredictionCurve curve = new(
        model.Formulas,
        PredictedQuantity.Response,
        RowReading.StandIns(model)
    );

    public IEnumerable<RowDiagnostics?> AddTo(DiagnosedBatch batch) =>
        batch.Rows.Select((row, i) => row is { } found ? found with { Expected = Of(batch, i) } : row);

    public double? Of(DiagnosedBatch batch, int row) =>
        model.Formulas.StatisticIsResponse ? batch.Rows[row]?.Fitted
        : batch.Rows[row] is { Predictor: { } eta, Fitted: not null } && double.IsFinite(model.Dispersion ?? double.NaN)
            ? Figure.Of(curve.At(eta, batch.DensitySymbols(row)).Value)
        : null;
}
