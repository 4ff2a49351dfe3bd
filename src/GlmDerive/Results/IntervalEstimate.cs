namespace GlmDerive;

/// <summary>How a confidence interval is found.</summary>
public enum IntervalMethod
{
    /// <summary>The estimate ± a quantile times the standard error.</summary>
    Wald,

    /// <summary>Where the profiled deviance, over the dispersion, has risen by the χ²₁ quantile.</summary>
    Profile,
}

/// <summary>
/// A coefficient, or an expression in the coefficients, with a confidence interval. A figure that does not exist is
/// null.
/// </summary>
public sealed record IntervalEstimate
{
    internal IntervalEstimate(string name) => Name = name;

    /// <summary>The coefficient's name, or the expression.</summary>
    public string Name { get; }

    /// <summary>The value at the fit.</summary>
    public double? Estimate { get; internal init; }

    /// <summary>For an expression, by the delta method.</summary>
    public double? StandardError { get; internal init; }

    /// <summary>
    /// Says that a profile bound is null because it was not found, rather than because there is none.
    /// </summary>
    public GlmWarning? Warning { get; internal init; }

    /// <summary>The lower bound.</summary>
    public double? Lower { get; internal init; }

    /// <summary>The upper bound.</summary>
    public double? Upper { get; internal init; }

    /// <summary>exp(<see cref="Estimate"/>): an odds ratio, a risk ratio or a relativity.</summary>
    public double? Ratio => Exponential(Estimate);

    /// <summary>exp(<see cref="Lower"/>).</summary>
    public double? RatioLower => Exponential(Lower);

    /// <summary>exp(<see cref="Upper"/>).</summary>
    public double? RatioUpper => Exponential(Upper);

    private static double? Exponential(double? value) => value is { } x ? Figure.Of(Math.Exp(x)) : null;
}
