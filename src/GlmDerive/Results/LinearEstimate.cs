namespace GlmDerive;

/// <summary>All that is needed to estimate x·β and its standard error for a new row x.</summary>
/// <param name="Values">
/// One solution. An aliased or infinite coefficient has a finite stand-in, right for any row that the fit determines.
/// </param>
/// <param name="CovarianceRoot">
/// F by rows, one a coefficient, with covariance F·Fᵀ. |Fᵀx| keeps digits that xᵀCx would cancel. The rows are empty if
/// there is no covariance.
/// </param>
/// <param name="NullDirections">
/// Changes of β that the fit cannot see. It determines a row only if the row is orthogonal to them all.
/// </param>
/// <param name="ShapeRoot">
/// F's row for an estimated shape that is not orthogonal to the coefficients; otherwise null.
/// </param>
internal sealed record LinearEstimate(
    double[] Values,
    double[][] CovarianceRoot,
    double[][] NullDirections,
    double[]? ShapeRoot
)
{
    private const double Rounding = 1e-8;

    public bool Determines(ReadOnlySpan<double> row)
    {
        foreach (double[] direction in NullDirections)
        {
            double sum = 0,
                size = 0;
            for (int j = 0; j < row.Length; j++)
            {
                sum += row[j] * direction[j];
                size += Math.Abs(row[j] * direction[j]);
            }

            if (Math.Abs(sum) > Rounding * size)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The standard error of x·β + <paramref name="shapeSlope"/>·k; NaN if there is no covariance.</summary>
    public double StandardError(ReadOnlySpan<double> row, double shapeSlope = 0)
    {
        int width = CovarianceRoot.Length == 0 ? 0 : CovarianceRoot[0].Length;
        if (width == 0 && CovarianceRoot.Length > 0)
        {
            return double.NaN;
        }

        Span<double> sum = width <= 1024 ? stackalloc double[width] : new double[width];
        for (int j = 0; j < row.Length; j++)
        {
            if (row[j] != 0)
            {
                LinearAlgebra.Spans.AddScaled(sum, row[j], CovarianceRoot[j]);
            }
        }

        if (ShapeRoot is not null)
        {
            LinearAlgebra.Spans.AddScaled(sum, shapeSlope, ShapeRoot);
        }

        return Math.Sqrt(LinearAlgebra.Spans.Dot(sum, sum));
    }
}
