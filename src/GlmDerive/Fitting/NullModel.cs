namespace GlmDerive.Fitting;

/// <summary>The fit of the intercept and the offset alone.</summary>
/// <param name="Objective">What a search minimises, here.</param>
/// <param name="Deviance">The null deviance.</param>
/// <param name="Start">
/// Its coefficients by design column, if they are finite and inside any wall, so that a search can start from them.
/// </param>
internal sealed record NullModel(double Objective, double Deviance, double[]? Start);
