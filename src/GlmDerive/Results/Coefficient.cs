namespace GlmDerive;

/// <summary>One row of the coefficient table. A figure that does not exist is null.</summary>
public sealed record Coefficient
{
    internal Coefficient(string name) => Name = name;

    /// <summary>The design column's name, as R spells it.</summary>
    public string Name { get; }

    /// <summary>Null if the column is aliased or the estimate infinite.</summary>
    public double? Estimate { get; internal init; }

    /// <summary>The square root of the estimate's variance.</summary>
    public double? StandardError { get; internal init; }

    /// <summary>The estimate over its standard error: t where the dispersion is estimated, otherwise z.</summary>
    public double? Statistic { get; internal init; }

    /// <summary>The two-sided Wald test of 0.</summary>
    public double? PValue { get; internal init; }

    /// <summary>Under separation, where the estimate goes; otherwise null.</summary>
    public CoefficientLimit? Limit { get; internal init; }

    internal Coefficient Renamed(string name) =>
        new(name)
        {
            Estimate = Estimate,
            StandardError = StandardError,
            Statistic = Statistic,
            PValue = PValue,
            Limit = Limit,
        };
}
