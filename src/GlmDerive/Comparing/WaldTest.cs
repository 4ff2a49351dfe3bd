using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace GlmDerive.Comparing;

/// <summary>Wald's χ²; null if the covariance is singular along the restrictions.</summary>
internal static class WaldTest
{
    /// <summary>A pivot below this share of its column is rounding.</summary>
    private const double Singular = 1e-10;

    /// <summary>That some coefficients are all 0.</summary>
    public static double? OfZeros(LinearEstimate linear, int[] columns) =>
        Of(
            linear,
            columns,
            Matrix<double>.Build.DenseIdentity(columns.Length),
            Vector<double>.Build.Dense(columns.Length)
        );

    /// <summary>That K·β = c, over some columns.</summary>
    public static double? Of(LinearEstimate linear, int[] columns, Matrix<double> restrictions, Vector<double> targets)
    {
        if (linear.CovarianceRoot[0].Length < restrictions.RowCount)
        {
            return null;
        }

        Vector<double> excess =
            (restrictions * Vector<double>.Build.Dense(Array.ConvertAll(columns, j => linear.Values[j]))) - targets;
        Matrix<double> root = (
            restrictions
            * Matrix<double>.Build.DenseOfRowArrays(Array.ConvertAll(columns, j => linear.CovarianceRoot[j]))
        ).Transpose();
        Matrix<double> r = root.QR(QRMethod.Thin).R;
        for (int i = 0; i < excess.Count; i++)
        {
            if (!(Math.Abs(r[i, i]) > Singular * root.Column(i).L2Norm()))
            {
                return null;
            }

            for (int k = 0; k < i; k++)
            {
                excess[i] -= r[k, i] * excess[k];
            }

            excess[i] /= r[i, i];
        }

        return excess.DotProduct(excess);
    }
}
