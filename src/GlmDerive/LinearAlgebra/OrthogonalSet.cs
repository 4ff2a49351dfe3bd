namespace GlmDerive.LinearAlgebra;

/// <summary>
/// A growing set of independent vectors, held as an orthonormal basis and the coordinates of each in it.
/// </summary>
internal sealed class OrthogonalSet
{
    private readonly List<double[]> axes = [];
    private readonly List<double[]> coordinates = [];

    /// <summary>Splits a vector into its coordinates along the set's axes and the part outside their span.</summary>
    public (double[] Along, double[] Outside) Split(ReadOnlySpan<double> vector)
    {
        double[] along = new double[axes.Count],
            outside = vector.ToArray();
        // A second round takes out what the first one's rounding left.
        for (int round = 0; round < 2; round++)
        {
            for (int k = 0; k < axes.Count; k++)
            {
                double share = Spans.Dot(axes[k], outside);
                along[k] += share;
                Spans.AddScaled(outside, -share, axes[k]);
            }
        }

        return (along, outside);
    }

    /// <summary>Adds the vector that <see cref="Split"/> split so, taking over its arrays.</summary>
    public void Add(double[] along, double[] outside)
    {
        double length = Math.Sqrt(Spans.Dot(outside, outside));
        Spans.Scale(outside, 1 / length);
        axes.Add(outside);
        coordinates.Add([.. along, length]);
    }

    /// <summary>The weights of the set's vectors whose sum has these coordinates.</summary>
    public double[] Weights(ReadOnlySpan<double> along)
    {
        double[] weights = along.ToArray();
        for (int k = weights.Length - 1; k >= 0; k--)
        {
            weights[k] /= coordinates[k][k];
            Spans.AddScaled(weights.AsSpan(0, k), -weights[k], coordinates[k]);
        }

        return weights;
    }

    /// <summary>Keeps only the first vectors.</summary>
    public void Truncate(int count)
    {
        axes.RemoveRange(count, axes.Count - count);
        coordinates.RemoveRange(count, coordinates.Count - count);
    }
}
