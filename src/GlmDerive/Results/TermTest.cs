namespace GlmDerive;

/// <summary>The test of dropping one term from a fit.</summary>
public sealed record TermTest
{
    internal TermTest(string name) => Name = name;

    /// <summary>The term as the formula has it.</summary>
    public string Name { get; }

    /// <summary>How many estimable coefficients go with it.</summary>
    public int DegreesOfFreedom { get; internal init; }

    /// <summary>The deviance of the fit without it.</summary>
    public double? Deviance { get; internal init; }

    /// <summary>
    /// The rise in deviance over the dispersion: χ² where the dispersion is fixed, and F where it is estimated.
    /// </summary>
    public double? Statistic { get; internal init; }

    /// <summary>The statistic's upper tail.</summary>
    public double? PValue { get; internal init; }

    /// <summary>
    /// Wald's χ² from a robust or clustered covariance. Null without one, and where that is singular along the term.
    /// </summary>
    public double? WaldStatistic { get; internal init; }

    /// <summary>The upper tail of <see cref="WaldStatistic"/>.</summary>
    public double? WaldPValue { get; internal init; }
}
