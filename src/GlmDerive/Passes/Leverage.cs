using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Passes;

/// <summary>The diagonal of the hat matrix, w·xᵀ(XᵀWX)⁻¹x. Threads share it.</summary>
internal sealed class Leverage(PredictorColumns columns, CholeskyFactor information)
{
    private readonly Triangle? inverse = columns.Map.Coded.Length == 0 ? null : information.InverseProduct();

    /// <summary>Fills the block's <see cref="RowBlock.Spare"/> from these expected weights.</summary>
    public Span<double> Of(RowBlock block, ReadOnlySpan<double> weights)
    {
        Span<double> leverage = block.Spare;
        leverage.Clear();
        if (inverse is null)
        {
            AddDense(block, leverage);
        }
        else
        {
            AddSparse(block.In(columns), inverse, leverage);
        }

        Spans.Multiply(leverage, leverage, weights);
        return leverage;
    }

    private static void AddSparse(BlockColumns view, Triangle inverse, Span<double> leverage)
    {
        var coordinates = new int[view.Map.Width];
        var values = new double[view.Map.Width];
        for (int row = 0; row < leverage.Length; row++)
        {
            int count = view.Entries(row, coordinates, values);
            for (int i = 0; i < count; i++)
            {
                double sum = values[i] * inverse[coordinates[i], coordinates[i]] / 2;
                for (int j = 0; j < i; j++)
                {
                    sum += values[j] * inverse[coordinates[i], coordinates[j]];
                }

                leverage[row] += 2 * values[i] * sum;
            }
        }
    }

    private void AddDense(RowBlock block, Span<double> leverage)
    {
        Panel panel = block.Scratch(columns.Count);
        block.In(columns).Expand(panel);
        information.Whiten(panel, block.Count);
        for (int k = 0; k < columns.Count; k++)
        {
            Span<double> column = panel.Column(k, block.Count);
            Spans.Multiply(column, column, column);
            Spans.AddScaled(leverage, 1, column);
        }
    }
}
