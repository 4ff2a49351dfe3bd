namespace GlmDerive;

/// <summary>How far a long read or fit has come.</summary>
/// <param name="Stage">What is being done, in words.</param>
/// <param name="Fraction">The share of it that is done, from 0 to 1, where that is known.</param>
public readonly record struct GlmProgress(string Stage, double? Fraction);
