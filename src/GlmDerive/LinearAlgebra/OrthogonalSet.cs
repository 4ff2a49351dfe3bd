namespace GlmDerive.LinearAlgebra;

/// <summary>
/// A growing set of independent vectors, held as an orthonormal basis and the coordinates of each in it.
/// </summary>
internal sealed class OrthogonalSet
{
    private readonly List<double[]> axes = [];
    private readonly List<double[]> coordinates = [];

    public int Count => axes.Count;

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

    /// <summary>
    /// The shortest vector whose product with each of the set's is <paramref name="product"/>, by its coordinates.
    /// </summary>
    public double[] WithProducts(double product)
    {
        var along = new double[axes.Count];
        for (int k = 0; k < along.Length; k++)
        {
            along[k] = (product - Spans.Dot(along.AsSpan(0, k), coordinates[k])) / coordinates[k][k];
        }

        return along;
    }

    /// <summary>vector += the vector with these coordinates.</summary>
    public void AddTo(Span<double> vector, ReadOnlySpan<double> along)
    {
        for (int k = 0; k < along.Length; k++)
        {
            Spans.AddScaled(vector, along[k], axes[k]);
        }
    }

    /// <summary>Removes one vector. Givens rotations of the later axes keep the coordinates triangular.</summary>
    public void RemoveAt(int index)
    {
        coordinates.RemoveAt(index);
        for (int k = index; k < coordinates.Count; k++)
        {
            double length = double.Hypot(coordinates[k][k], coordinates[k][k + 1]);
            double cosine = coordinates[k][k] / length,
                sine = coordinates[k][k + 1] / length;
            for (int later = k; later < coordinates.Count; later++)
            {
                double[] own = coordinates[later];
                (own[k], own[k + 1]) = (
                    (cosine * own[k]) + (sine * own[k + 1]),
                    (cosine * own[k + 1]) - (sine * own[k])
                );
            }

            double[] rotated = Vectors.Scaled(cosine, axes[k]);
            Spans.AddScaled(rotated, sine, axes[k + 1]);
            Spans.Scale(axes[k + 1], cosine);
            Spans.AddScaled(axes[k + 1], -sine, axes[k]);
            axes[k] = rotated;
        }

        axes.RemoveAt(axes.Count - 1);
    }
}
