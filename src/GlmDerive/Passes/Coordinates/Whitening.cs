using GlmDerive.LinearAlgebra;

namespace GlmDerive.Passes.Coordinates;

/// <summary>
/// Makes ill-conditioned columns X nearly orthonormal, as X·M with M = L⁻ᵀ. Whatever M's own rounding, X·M spans what X
/// does, and where its terms cancel they are summed in twice the precision. So a timestamp keeps its digits in an
/// interaction or without an intercept, where no centring could.
/// </summary>
internal sealed class Whitening
{
    /// <summary>Terms this many times their sum leave it 13 digits.</summary>
    private const double MostCancellation = 1e3;

    private readonly CholeskyFactor factor;

    /// <summary>
    /// M by columns, down to the diagonal. Each solves Lᵀm = e, so that Lᵀ·M is the identity to rounding.
    /// </summary>
    private readonly double[][] weights;

    private readonly bool[] cancels;

    public Whitening(CholeskyFactor factor)
    {
        this.factor = factor;
        weights = [.. Enumerable.Range(0, factor.Order).Select(j => factor.SolveTransposed(Vectors.Unit(j + 1, j)))];
        cancels = Array.ConvertAll(
            weights,
            own => own.Zip(factor.Norms, (weight, norm) => Math.Abs(weight) * norm).Sum() > MostCancellation
        );
    }

    /// <summary>ln det XᵀWX less that of the whitened columns.</summary>
    public double LogDeterminant => factor.LogDeterminant();

    /// <summary>Replaces the panel's columns X by X·M. It needs two columns more.</summary>
    public void Apply(Panel panel, int count)
    {
        Span<double> sum = panel.Column(weights.Length, count),
            error = panel.Column(weights.Length + 1, count);
        for (int j = weights.Length - 1; j >= 0; j--)
        {
            sum.Clear();
            error.Clear();
            for (int i = 0; i <= j; i++)
            {
                if (weights[j][i] != 0 && cancels[j])
                {
                    CompensatedSum.AddScaled(sum, error, weights[j][i], panel.Column(i, count));
                }
                else if (weights[j][i] != 0)
                {
                    Spans.AddScaled(sum, weights[j][i], panel.Column(i, count));
                }
            }

            Spans.AddScaled(sum, 1, error);
            sum.CopyTo(panel.Column(j, count));
        }
    }

    /// <summary>M·u.</summary>
    public double[] Unwhiten(ReadOnlySpan<double> whitened)
    {
        double[] plain = new double[weights.Length],
            error = new double[weights.Length];
        for (int j = 0; j < plain.Length; j++)
        {
            CompensatedSum.AddScaled(plain.AsSpan(0, j + 1), error, whitened[j], weights[j]);
        }

        return Vectors.Sum(plain, 1, error);
    }

    /// <summary>M·F, in place, for a matrix by rows.</summary>
    public void Unwhiten(Span<double[]> matrix)
    {
        for (int i = 0; i < weights.Length; i++)
        {
            Spans.Scale(matrix[i], weights[i][i]);
            for (int j = i + 1; j < weights.Length; j++)
            {
                Spans.AddScaled(matrix[i], weights[j][i], matrix[j]);
            }
        }
    }

    /// <summary>M⁻¹·b.</summary>
    public double[] Whiten(ReadOnlySpan<double> plain)
    {
        double[] whitened = factor.MultiplyTransposed(plain);
        // One round of refinement, since Lᵀ is not exactly M's inverse.
        return Vectors.Sum(whitened, 1, factor.MultiplyTransposed(Vectors.Difference(plain, Unwhiten(whitened))));
    }
}
