using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;

namespace GlmDerive.Estimation.Variances;

/// <summary>The coefficients that are best under one prior, with the rows' likelihood to second order there.</summary>
/// <param name="Position">The coefficients' coordinates.</param>
/// <param name="Score">The rows' own, without the prior's pull.</param>
/// <param name="Loss">The rows' share of the objective.</param>
/// <param name="Information">With the prior.</param>
internal sealed record Mode(double[] Position, double[] Score, double Loss, PosteriorInformation Information)
{
    /// <summary>The pass that gave it; null if it was extrapolated from another.</summary>
    public Point? At { get; private init; }

    public GaussianPrior Prior => Information.Prior;

    /// <summary>The Newton step that is left.</summary>
    public double[] Step => field ??= Information.Solve(Vectors.Difference(Score, Prior.Gradient(Position)));

    public static Mode Of(Point at, ConditionalLikelihood likelihood)
    {
        var information = (PosteriorInformation)at.Information!;
        return new(
            at.Position,
            Vectors.Sum(at.Score, 1, information.Prior.Gradient(at.Position)),
            likelihood.LossAt(at),
            information
        )
        {
            At = at,
        };
    }

    /// <summary>The mode under another prior and other held coefficients, if the weights stayed as they are.</summary>
    public Mode Extrapolated(GaussianPrior prior, ReadOnlySpan<double> held, Parallelism parallelism)
    {
        var information = new PosteriorInformation(prior, Information.Likelihood, parallelism);
        var change = new double[Position.Length];
        for (int k = 0; k < held.Length; k++)
        {
            change[prior.Structure.Outer[k]] = held[k] - Position[prior.Structure.Outer[k]];
        }

        // Solving for the position itself keeps the digits of coefficients that a small variance shrinks to nothing.
        double[] normal = prior.CovarianceRoot.Multiply(prior.Inverse.Multiply(Position));
        change = Vectors.Difference(change, normal);
        change = Vectors.Sum(
            change,
            1,
            information.Solve(Vectors.Difference(Score, Information.Likelihood.Multiply(change)))
        );
        double[] score = Vectors.Difference(Score, Information.Likelihood.Multiply(change));
        return new(
            Vectors.Sum(Position, 1, change),
            score,
            Loss - Spans.Dot(change, Vectors.Sum(Score, 1, score)),
            information
        );
    }
}
