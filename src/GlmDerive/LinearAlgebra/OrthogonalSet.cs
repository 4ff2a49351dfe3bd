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
        double[] along = Along(vector),
            outside = vector.ToArray();
        AddTo(outside, along, -1);

        // A second round takes out what the first one's rounding left.
        double[] left = Along(outside);
        AddTo(outside, left, -1);
        Spans.AddScaled(along, 1, left);
        return (along, outside);
    }

    /// <summary>A vector's coordinates along the set's axes.</summary>
    public double[] Along(ReadOnlySpan<double> vector)
    {
        var along = new double[axes.Count];
        for (int k = 0; k < along.Length; k++)
        {
            along[k] = Spans.Dot(axes[k], vector);
        }

        return along;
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

    /// <summary>vector += sign · the vector with these coordinates.</summary>
    public void AddTo(Span<double> vector, ReadOnlySpan<double> along, double sign = 1)
    {
        int k = 0;
        for (; k + 4 <= along.Length; k += 4)
        {
            Spans.AddFour(
                vector,
                new(sign * along[k], axes[k], 0),
                new(sign * along[k + 1], axes[k + 1], 0),
                new(sign * along[k + 2], axes[k + 2], 0),
                new(sign * along[k + 3], axes[k + 3], 0)
            );
        }

        for (; k < along.Length; k++)
        {
            Spans.AddScaled(vector, sign * along[k], axes[k]);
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

            Spans.Rotate(axes[k], axes[k + 1], cosine, sine);
        }

        axes.RemoveAt(axes.Count - 1);
    }
}
