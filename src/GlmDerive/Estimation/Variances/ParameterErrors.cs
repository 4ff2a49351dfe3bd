using GlmDerive.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra;

namespace GlmDerive.Estimation.Variances;

/// <summary>What the uncertainty of a Laplace criterion's parameters adds to that of the coefficients.</summary>
/// <param name="Sensitivities">As <see cref="VarianceEstimate.Sensitivities"/>.</param>
/// <param name="NuisanceVariance">That of the last parameter.</param>
internal sealed record ParameterErrors(double[][] Sensitivities, double NuisanceVariance)
{
    /// <summary>In standard errors. The differences are then good to about five digits.</summary>
    private const double Step = 2e-4;

    /// <summary>
    /// A direction with less curvature than this, in those units, is one that the data do not determine.
    /// </summary>
    private const double Flat = 1e-4;

    /// <summary>
    /// The Hessian, from differences of the gradient along directions in which it is about the identity.
    /// </summary>
    /// <param name="criterion">The criterion.</param>
    /// <param name="at">Its minimum.</param>
    /// <param name="root">An upper triangular root of about the Hessian's inverse, by rows.</param>
    /// <param name="isFixed">The parameters that are on a boundary, and have no error.</param>
    /// <param name="decrement">That of the inner searches.</param>
    public static ParameterErrors Of(
        LaplaceCriterion criterion,
        LaplacePoint at,
        double[][] root,
        bool[] isFixed,
        double decrement
    )
    {
        double[][] directions =
        [
            .. Enumerable
                .Range(0, root.Length)
                .Where(a => !isFixed[a])
                .Select(a => root.Select((row, b) => isFixed[b] ? 0 : row[a]).ToArray()),
        ];
        if (directions.Length == 0)
        {
            return new([], double.NaN);
        }

        double[] centre = Vectors.Sum(at.Mode.Position, 1, at.Mode.Step);
        (double[] Rise, double[] Move)[] changes = Array.ConvertAll(directions, direction =>
            criterion.At(Vectors.Sum(at.Parameters, Step, direction), at.Mode, decrement) is { } moved
                ? (
                    Vectors.Difference(moved.Gradient, at.Gradient),
                    Vectors.Difference(Vectors.Sum(moved.Mode.Position, 1, moved.Mode.Step), centre)
                )
                : (Vectors.Scaled(double.NaN, direction), centre)
        );
        double Entry(int a, int b) => Spans.Dot(directions[a], changes[b].Rise) / Step;
        Matrix<double> hessian = Matrix<double>.Build.Dense(directions.Length, directions.Length, (a, b) =>
            (Entry(a, b) + Entry(b, a)) / 2
        );
        if (!double.IsFinite(hessian.L1Norm()))
        {
            return new([Vectors.Scaled(double.NaN, centre)], double.NaN);
        }

        var spectrum = hessian.Evd(Symmetricity.Symmetric);
        List<double[]> sensitivities = [];
        double variance = 0;
        foreach (int e in Enumerable.Range(0, directions.Length).Where(e => spectrum.EigenValues[e].Real > Flat))
        {
            // The criterion is −2ℓ, so the covariance is twice the Hessian's inverse.
            double[] weights = Vectors.Scaled(
                Math.Sqrt(2 / spectrum.EigenValues[e].Real),
                spectrum.EigenVectors.Column(e).ToArray()
            );
            sensitivities.Add(new double[centre.Length]);
            for (int a = 0; a < weights.Length; a++)
            {
                Spans.AddScaled(sensitivities[^1], weights[a] / Step, changes[a].Move);
            }

            variance += Math.Pow(weights.Select((weight, a) => weight * directions[a][^1]).Sum(), 2);
        }

        return new([.. sensitivities], variance);
    }
}
