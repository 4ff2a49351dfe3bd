using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Passes;

/// <summary>The diagonal of the hat matrix, w·xᵀ(XᵀWX)⁻¹x. Threads share it.</summary>
internal sealed class Leverage(Parametrisation columns, IInformation information, CancellationToken cancellation)
{
    /// <summary>Null for dense columns, which keep more digits if they are whitened.</summary>
    private readonly PredictorCovariances? variances =
        columns.First.Map.Coded.Length == 0 && information is CholeskyFactor
            ? null
            : new(columns, 0, 0, information.SelectedInverse(cancellation));

    /// <summary>Fills the block's <see cref="RowBlock.Spare"/> from these expected weights.</summary>
    public Span<double> Of(RowBlock block, ReadOnlySpan<double> weights)
    {
        Span<double> leverage = block.Spare;
        leverage.Clear();
        if (variances is null)
        {
            AddDense(block, leverage);
        }
        else
        {
            variances.Fill(block, leverage);
        }

        Spans.Multiply(leverage, leverage, weights);
        return leverage;
    }

    private void AddDense(RowBlock block, Span<double> leverage)
    {
        Panel panel = block.Scratch(columns.Count);
        block.In(columns.First).Expand(panel);
        information.ToDense().Whiten(panel, block.Count);
        for (int k = 0; k < columns.Count; k++)
        {
            Span<double> column = panel.Column(k, block.Count);
            Spans.Multiply(column, column, column);
            Spans.AddScaled(leverage, 1, column);
        }
    }
}
