using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace GlmDerive.Inference;

/// <summary>Wald's χ²; null if the covariance is singular along the restrictions.</summary>
internal static class WaldTest
{
    /// <summary>A pivot below this share of its column is rounding.</summary>
    private const double Singular = 1e-10;

    /// <summary>A sandwich's root comes from a Cholesky factor, whose rounding is the root of a double's.</summary>
    private const double SingularSandwich = 1e-6;

    /// <summary>
    /// That a term adds nothing, by a robust covariance. Under aliasing it tests the combinations of the term's
    /// coefficients that the fit determines. Null if one of them is infinite.
    /// </summary>
    public static double? OfTerm(FittedModel fit, int[] columns, int degrees)
    {
        // The clusters' scores sum to 0, so G of them span G − 1 dimensions at most.
        if (degrees == 0 || degrees >= fit.ClusterCount || columns.Any(j => fit.At(j)?.Limit is not null))
        {
            return null;
        }

        double[][] unseen = [.. fit.Optimum.Unseen.Select(free => Array.ConvertAll(columns, j => free.Direction[j]))];
        Matrix<double> restrictions =
            degrees == columns.Length
                ? Matrix<double>.Build.DenseIdentity(degrees)
                : Matrix<double>
                    .Build.DenseOfRowArrays(unseen)
                    .NormalizeRows(2)
                    .Map(entry => double.IsNaN(entry) ? 0 : entry)
                    .Svd()
                    .VT.SubMatrix(columns.Length - degrees, degrees, 0, columns.Length);
        return Of(fit.Linear, columns, restrictions, Vector<double>.Build.Dense(degrees), SingularSandwich);
    }

    /// <summary>That some coefficients are all 0.</summary>
    public static double? OfZeros(LinearEstimate linear, int[] columns) =>
        Of(
            linear,
            columns,
            Matrix<double>.Build.DenseIdentity(columns.Length),
            Vector<double>.Build.Dense(columns.Length)
        );

    /// <summary>That K·β = c, over some columns.</summary>
    public static double? Of(
        LinearEstimate linear,
        int[] columns,
        Matrix<double> restrictions,
        Vector<double> targets,
        double singular = Singular
    )
    {
        if (linear.RootOf(columns) is not { } rows || rows[0].Length < restrictions.RowCount)
        {
            return null;
        }

        Vector<double> excess =
            (restrictions * Vector<double>.Build.Dense(Array.ConvertAll(columns, j => linear.Values[j]))) - targets;
        Matrix<double> root = (restrictions * Matrix<double>.Build.DenseOfRowArrays(rows)).Transpose();
        Matrix<double> r = root.QR(QRMethod.Thin).R;
        for (int i = 0; i < excess.Count; i++)
        {
            if (!(Math.Abs(r[i, i]) > singular * root.Column(i).L2Norm()))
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
