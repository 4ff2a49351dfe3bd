using System.Runtime.CompilerServices;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Estimation.Variances;

/// <summary>
/// The rows' information H with a prior's. Its inverse is Λ·(ΛᵀHΛ + I)⁻¹·Λᵀ, so a held coordinate never moves.
/// </summary>
internal sealed class PosteriorInformation(GaussianPrior prior, SparseSymmetric likelihood, Parallelism parallelism)
    : IInformation
{
    public GaussianPrior Prior => prior;

    /// <summary>H, over all the coordinates.</summary>
    public SparseSymmetric Likelihood => likelihood;

    /// <summary>ΛᵀHΛ + I.</summary>
    public BlockInformation Spherical { get; } =
        new(likelihood.Transformed(prior.CovarianceRoot, prior.Structure.Identity), parallelism);

    public ISelectedInverse SphericalInverse => field ??= Spherical.SelectedInverse(parallelism.Cancellation);

    public double SmallestPivot => Spherical.SmallestPivot;

    public double[] Norms => Spherical.Norms;

    public double[] Solve(ReadOnlySpan<double> b) =>
        prior.CovarianceRoot.Multiply(Spherical.Solve(prior.CovarianceRoot.MultiplyTransposed(b)));

    public double[] Multiply(ReadOnlySpan<double> x) => Vectors.Sum(likelihood.Multiply(x), 1, prior.Gradient(x));

    public double LogDeterminant() => Spherical.LogDeterminant();

    public double LargestInflation() => Spherical.LargestInflation();

    public CholeskyFactor ToDense() => throw new NotSupportedException("A variance of 0 leaves no finite information.");

    public ISelectedInverse SelectedInverse(CancellationToken cancellation) =>
        new Covariance(prior.CovarianceRoot, SphericalInverse);

    private sealed record Covariance(SparseRows CovarianceRoot, ISelectedInverse Inverse) : ISelectedInverse
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double At(int i, int j)
        {
            (int[] starts, int[] indices, double[] values) = CovarianceRoot;
            double sum = 0;
            for (int a = starts[i]; a < starts[i + 1]; a++)
            {
                for (int b = starts[j]; b < starts[j + 1]; b++)
                {
                    sum += values[a] * values[b] * Inverse.At(indices[a], indices[b]);
                }
            }

            return sum;
        }
    }
}
