using GlmDerive.LinearAlgebra;

namespace GlmDerive.Estimation.Paths;

/// <summary>One λ of a path.</summary>
/// <param name="Lambda">λ.</param>
/// <param name="Coefficients">Those of the fit to all the rows, by column.</param>
/// <param name="Nonzero">How many of them are not 0, without intercepts.</param>
/// <param name="Deviance">The held-out deviance over Σw.</param>
/// <param name="StandardError">That figure's.</param>
internal sealed record PathStep(
    double Lambda,
    SparseVector Coefficients,
    int Nonzero,
    double Deviance,
    double StandardError
);

/// <summary>What a penalised fit found besides its coefficients.</summary>
/// <param name="Lambda">The one that was given or chosen.</param>
/// <param name="Steps">Empty without cross-validation.</param>
/// <param name="EffectiveRank">The degrees of freedom of Zou, Hastie and Tibshirani (2007).</param>
internal sealed record PathEstimate(double Lambda, PathStep[] Steps, double EffectiveRank)
{
    /// <summary>By column, its standard deviation; 0 for one that is held.</summary>
    public double[] Deviations { get; init; } = [];
}
