namespace GlmDerive;

/// <summary>
/// Three tests that the smaller of two nested models suffices. Each statistic is χ², or F where the dispersion is
/// estimated.
/// </summary>
public sealed record NestedTests
{
    internal NestedTests(int degreesOfFreedom) => DegreesOfFreedom = degreesOfFreedom;

    /// <summary>How many more coefficients the larger model estimates.</summary>
    public int DegreesOfFreedom { get; }

    /// <summary>
    /// The smaller model holds a parameter at the end of its range, as a Poisson does the probability of extra zeros. A
    /// warning then says where the p-value comes from.
    /// </summary>
    public bool IsOnBoundary { get; internal init; }

    /// <summary>
    /// From the fall in deviance; with an estimated shape or a likelihood fit, from the rise in log-likelihood.
    /// </summary>
    public TestStatistic? LikelihoodRatio { get; internal init; }

    /// <summary>
    /// Rao's test, from the larger model's score at the smaller fit. It needs two GLMs and their rows.
    /// </summary>
    public TestStatistic? Score { get; internal init; }

    /// <summary>From the larger model's estimates and covariance, so it is robust if that is.</summary>
    public TestStatistic? Wald { get; internal init; }

    internal bool AreF { get; init; }
}

/// <summary>A test's statistic and its upper tail.</summary>
public sealed record TestStatistic
{
    internal TestStatistic(double statistic, double pValue) => (Statistic, PValue) = (statistic, pValue);

    /// <summary>χ², or F.</summary>
    public double Statistic { get; }

    /// <summary>The chance of a statistic as large, if the smaller model holds.</summary>
    public double PValue { get; }
}
