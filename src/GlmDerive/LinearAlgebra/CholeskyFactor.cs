namespace GlmDerive.LinearAlgebra;

/// <summary>
/// A lower triangular L with A = L·Lᵀ. Math.NET's factorisation and inverse would outlast a whole fit of several
/// hundred columns.
/// </summary>
internal sealed class CholeskyFactor : IInformation
{
    /// <summary>A pivot below this share of its diagonal entry is rounding.</summary>
    public const double Rounding = 1e-15;

    private readonly Parallelism parallelism;
    private double[][]? inverseRoot;

    public CholeskyFactor(Triangle lower, Parallelism parallelism = default)
    {
        (Lower, this.parallelism) = (lower, parallelism);
        Norms = new double[lower.Order];
        SmallestPivot = 1;
        for (int i = 0; i < Order; i++)
        {
            Norms[i] = Math.Sqrt(Spans.Dot(lower.Row(i), lower.Row(i)));
            double ratio = lower[i, i] / Norms[i];
            SmallestPivot = Math.Min(SmallestPivot, double.IsFinite(ratio) ? ratio * ratio : 0);
        }
    }

    public Triangle Lower { get; }

    public int Order => Lower.Order;

    public double[] Norms { get; }

    public double SmallestPivot { get; }

    /// <summary>L⁻ᵀ by rows: an upper triangular F with A⁻¹ = F·Fᵀ. Callers must not change it.</summary>
    public double[][] InverseRoot => inverseRoot ??= Substitution.InverseRoot(Lower, parallelism);

    /// <summary>
    /// Factors a matrix in place, by Cholesky's method. A pivot of at most <paramref name="negligible"/> times its
    /// diagonal entry leaves a column of zeros.
    /// </summary>
    public static CholeskyFactor Of(Triangle symmetric, Parallelism parallelism = default, double negligible = Rounding)
    {
        var least = new double[symmetric.Order];
        for (int i = 0; i < least.Length; i++)
        {
            least[i] = negligible * Math.Abs(symmetric[i, i]);
        }

        return new(Substitution.Cholesky(symmetric, least, parallelism), parallelism);
    }

    public double[] Solve(ReadOnlySpan<double> b) => SolveTransposed(SolveLower(b));

    /// <summary>L⁻¹b.</summary>
    public double[] SolveLower(ReadOnlySpan<double> b)
    {
        double[] x = b.ToArray();
        for (int i = 0; i < x.Length; i++)
        {
            Span<double> row = Lower.Row(i);
            x[i] = (x[i] - Spans.Dot(row[..i], x)) / row[i];
        }

        return x;
    }

    /// <summary>L⁻ᵀb, for as many leading columns as b is long. A column of zeros gets 0.</summary>
    public double[] SolveTransposed(ReadOnlySpan<double> b)
    {
        double[] x = b.ToArray();
        for (int i = x.Length - 1; i >= 0; i--)
        {
            Span<double> row = Lower.Row(i);
            x[i] = row[i] == 0 ? 0 : x[i] / row[i];
            Spans.AddScaled(x.AsSpan(0, i), -x[i], row);
        }

        return x;
    }

    public double[] Multiply(ReadOnlySpan<double> x)
    {
        double[] product = MultiplyTransposed(x);
        for (int i = Order - 1; i >= 0; i--)
        {
            product[i] = Spans.Dot(Lower.Row(i), product);
        }

        return product;
    }

    /// <summary>Lᵀx.</summary>
    public double[] MultiplyTransposed(ReadOnlySpan<double> x)
    {
        var product = new double[Order];
        for (int i = 0; i < Order; i++)
        {
            Spans.AddScaled(product.AsSpan(0, i + 1), x[i], Lower.Row(i));
        }

        return product;
    }

    /// <summary>Replaces the panel's columns X by X·L⁻ᵀ.</summary>
    public void Whiten(Panel panel, int rows)
    {
        for (int j = 0; j < Order; j++)
        {
            Span<double> column = panel.Column(j, rows),
                row = Lower.Row(j);
            for (int k = 0; k < j; k++)
            {
                if (row[k] != 0)
                {
                    Spans.AddScaled(column, -row[k], panel.Column(k, rows));
                }
            }

            Spans.Scale(column, 1 / row[j]);
        }
    }

    public double LogDeterminant()
    {
        double sum = 0;
        for (int i = 0; i < Order; i++)
        {
            sum += 2 * Math.Log(Lower[i, i]);
        }

        return sum;
    }

    /// <summary>The factor of A times a positive number.</summary>
    public CholeskyFactor Scaled(double multiple)
    {
        var lower = new Triangle(Order);
        Spans.AddScaled(lower.Entries, Math.Sqrt(multiple), Lower.Entries);
        return new(lower, parallelism);
    }

    public CholeskyFactor ToDense() => this;

    public ISelectedInverse SelectedInverse(CancellationToken cancellation) => InverseProduct(cancellation);

    public double LargestInflation()
    {
        double largest = 1;
        for (int i = 0; i < Order; i++)
        {
            ReadOnlySpan<double> row = InverseRoot[i].AsSpan(i);
            largest = Math.Max(largest, Spans.Dot(row, row) * Norms[i] * Norms[i]);
        }

        return largest;
    }

    /// <summary>A⁻¹.</summary>
    public Triangle InverseProduct(CancellationToken cancellation)
    {
        var product = new Triangle(Order);
        double[][] root = InverseRoot;
        (parallelism with { Cancellation = cancellation }).Run(Order, Order > 200, i =>
        {
            for (int j = 0; j <= i; j++)
            {
                product[i, j] = Spans.Dot(root[i].AsSpan(i), root[j].AsSpan(i));
            }
        });
        return product;
    }
}
