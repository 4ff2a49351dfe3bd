using System.Runtime.CompilerServices;

namespace GlmDerive.LinearAlgebra;

/// <summary>A lower triangular L with A = L·Lᵀ. Math.NET's factorisation and inverse would outlast a whole fit of several hundred columns.</summary>
internal sealed class Factor
{
    private Triangle? inverse;

    public Factor(Triangle lower)
    {
        Lower = lower;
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

    /// <summary>The roots of A's diagonal: the lengths of the columns whose cross product it is.</summary>
    public double[] Norms { get; }

    /// <summary>The least share of a column's squared length that the earlier columns leave unexplained; 0 if A is not positive definite.</summary>
    public double SmallestPivot { get; }

    /// <summary>L⁻¹.</summary>
    public Triangle Inverse => inverse ??= Invert();

    /// <summary>Factors by Cholesky's method. A pivot of at most <paramref name="negligible"/> times its diagonal entry leaves a column of zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Factor Cholesky(Triangle symmetric, double negligible = 1e-15)
    {
        const int Band = 16;
        int order = symmetric.Order;
        var lower = new Triangle(order);
        var reciprocals = new double[order];
        // A band of rows stays in the nearest cache while every earlier row passes it once.
        for (int top = 0; top < order; top += Band)
        {
            int bottom = Math.Min(top + Band, order);
            for (int j = 0; j < bottom; j++)
            {
                Span<double> pivotRow = lower.Row(j);
                if (j >= top)
                {
                    double pivot = symmetric[j, j] - Spans.Dot(pivotRow[..j], pivotRow);
                    bool positive = pivot > negligible * Math.Abs(symmetric[j, j]) && double.IsFinite(pivot);
                    pivotRow[j] = positive ? Math.Sqrt(pivot) : 0;
                    reciprocals[j] = positive ? 1 / pivotRow[j] : 0;
                }

                for (int i = Math.Max(top, j + 1); i < bottom; i++)
                {
                    Span<double> row = lower.Row(i);
                    row[j] = (symmetric.Row(i)[j] - Spans.Dot(row[..j], pivotRow)) * reciprocals[j];
                }
            }
        }

        return new Factor(lower);
    }

    /// <summary>A⁻¹b.</summary>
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
            Span<double> column = panel.Column(j, rows), row = Lower.Row(j);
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

    /// <summary>The largest variance inflation factor. Times the rounding unit, it is about the relative error of A⁻¹.</summary>
    public double LargestInflation()
    {
        var variances = new double[Order];
        var squares = new double[Order];
        for (int i = 0; i < Order; i++)
        {
            Spans.Multiply(squares.AsSpan(0, i + 1), Inverse.Row(i), Norms);
            Spans.Multiply(squares.AsSpan(0, i + 1), squares, squares);
            Spans.AddScaled(variances.AsSpan(0, i + 1), 1, squares);
        }

        return Order == 0 ? 1 : Spans.Range(variances).Greatest;
    }

    /// <summary>A⁻¹.</summary>
    public Triangle InverseProduct()
    {
        var product = new Triangle(Order);
        for (int k = 0; k < Order; k++)
        {
            Span<double> row = Inverse.Row(k);
            for (int i = 0; i <= k; i++)
            {
                Spans.AddScaled(product.Row(i), row[i], row);
            }
        }

        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Triangle Invert()
    {
        var result = new Triangle(Order);
        for (int i = 0; i < Order; i++)
        {
            Span<double> target = result.Row(i), row = Lower.Row(i);
            target[i] = 1 / row[i];
            for (int k = 0; k < i; k++)
            {
                Spans.AddScaled(target[..(k + 1)], -row[k] * target[i], result.Row(k));
            }
        }

        return result;
    }
}
