namespace GlmDerive.Estimation.Variances;

/// <summary>What a fit with smooths or random effects found besides its coefficients.</summary>
/// <param name="Method">How.</param>
/// <param name="Parameters">The components'. One on a boundary is exactly 0.</param>
/// <param name="Criterion">−2 times the logarithm of the approximate marginal likelihood.</param>
/// <param name="Dispersion">The φ of that likelihood, in whose units the components' variances are.</param>
/// <param name="Information">That of the coefficients given the parameters.</param>
/// <param name="Sensitivities">
/// How the position moves with each of some independent errors of the parameters, of variance 1.
/// </param>
internal sealed record VarianceEstimate(
    VarianceMethod Method,
    double[] Parameters,
    double Criterion,
    double Dispersion,
    PosteriorInformation Information,
    double[][] Sensitivities
)
{
    public PriorStructure Structure => Information.Prior.Structure;

    /// <summary>
    /// The degrees of freedom that the prior takes away. A mixed model is not said to spend any on its levels.
    /// </summary>
    public double Shrinkage =>
        Structure.Coordinates.Sum(own =>
            Method == VarianceMethod.Smoothing ? own.Sum(i => Information.SphericalInverse.At(i, i)) : own.Length
        );
}

internal enum VarianceMethod
{
    /// <summary>As glmmTMB: only the random effects are integrated out.</summary>
    MaximumLikelihood,

    /// <summary>So are the first part's coefficients.</summary>
    Restricted,

    /// <summary>
    /// As mgcv: so is all but a constant further part, and the covariance is conditional on the parameters.
    /// </summary>
    Smoothing,
}
