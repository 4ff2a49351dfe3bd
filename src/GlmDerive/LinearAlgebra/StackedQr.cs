namespace GlmDerive.LinearAlgebra;

/// <summary>
/// The R of a QR factorisation, kept up to date by Householder reflections as rows are stacked under it.
/// </summary>
internal sealed class StackedQr(int order)
{
    private readonly Triangle transposed = new(order);

    private delegate Span<double> ColumnAt(int index);

    /// <summary>The factor of the cross product of these columns, which it overwrites.</summary>
    public static CholeskyFactor Of(double[][] columns)
    {
        var qr = new StackedQr(columns.Length);
        qr.Absorb(j => columns[j]);
        return qr.ToFactor();
    }

    public Span<double> Entries => transposed.Entries;

    /// <summary>Stacks the panel's rows, and overwrites them.</summary>
    public void Add(Panel panel, int rows) => Absorb(j => panel.Column(j, rows));

    public void Merge(StackedQr other)
    {
        var columns = new double[order][];
        for (int j = 0; j < order; j++)
        {
            columns[j] = new double[order];
            other.transposed.Row(j).CopyTo(columns[j]);
        }

        Absorb(j => columns[j]);
    }

    /// <summary>Rᵀ. Its diagonal is not negative.</summary>
    public CholeskyFactor ToFactor() => new(transposed);

    private void Absorb(ColumnAt column)
    {
        for (int j = 0; j < order; j++)
        {
            Span<double> below = column(j);
            double tail = Spans.Dot(below, below),
                head = transposed[j, j];
            if (tail == 0)
            {
                continue;
            }

            // The reflection lands on the negative axis, where nothing cancels; R's row then changes sign.
            double norm = Math.Sqrt((head * head) + tail),
                lead = head + norm;
            transposed[j, j] = norm;
            for (int k = j + 1; k < order; k++)
            {
                Span<double> other = column(k);
                double share = ((lead * transposed[k, j]) + Spans.Dot(below, other)) / norm;
                transposed[k, j] = share - transposed[k, j];
                Spans.AddScaled(other, -share / lead, below);
            }
        }
    }
}
