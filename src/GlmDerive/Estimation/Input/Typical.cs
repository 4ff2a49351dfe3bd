using GlmDerive.Designs;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Input;

/// <summary>
/// Typical values, from a few of a block's rows that take part. They are medians, since an outlier in a centre would
/// cost every row its digits.
/// </summary>
internal static class Typical
{
    private const int SampleSize = 9;

    /// <summary>By column of the model, a typical entry; for a coded column, of those that are not 0.</summary>
    public static double[] Entries(RowBlock block)
    {
        int[] rows = SampleOf(block);
        var typical = new double[block.Observations.Layout.ColumnCount];
        typical.AsSpan().Fill(1);
        foreach (PredictorLayout predictor in block.Observations.Layout.Predictors)
        {
            (DesignLayout layout, DesignBlock part) = (predictor.Design, block.PartOf(predictor));
            for (int slot = 0; slot < layout.DenseColumns.Length; slot++)
            {
                typical[predictor.FirstColumn + layout.DenseColumns[slot]] = Median(part.Dense[slot].Span, rows);
            }

            for (int slot = 0; slot < layout.CodedSlots.Length; slot++)
            {
                double median = layout.CodedSlots[slot].HasValues ? Median(part.CodedValues[slot].Span, rows) : 1;
                foreach (int column in layout.CodedSlots[slot].ColumnOfCode.Where(column => column >= 0))
                {
                    typical[predictor.FirstColumn + column] = median;
                }
            }
        }

        return typical;
    }

    public static double Value(RowBlock block, ReadOnlySpan<double> values) => Median(values, SampleOf(block));

    private static int[] SampleOf(RowBlock block)
    {
        Span<double> active = block.Active;
        var rows = new int[Math.Min(SampleSize, active.Length)];
        for (int k = 0; k < rows.Length; k++)
        {
            // Any row that takes part will do, and the same one twice.
            int from = k * active.Length / rows.Length,
                ahead = active[from..].IndexOfAnyExcept(0);
            rows[k] = ahead >= 0 ? from + ahead : active.IndexOfAnyExcept(0);
        }

        return rows;
    }

    private static double Median(ReadOnlySpan<double> values, int[] rows)
    {
        Span<double> sample = stackalloc double[rows.Length];
        for (int k = 0; k < rows.Length; k++)
        {
            sample[k] = values[rows[k]];
        }

        sample.Sort();
        return sample[sample.Length / 2];
    }
}
