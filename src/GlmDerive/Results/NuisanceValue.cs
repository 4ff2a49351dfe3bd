namespace GlmDerive;

/// <summary>The family's nuisance symbol in a fit.</summary>
public sealed record NuisanceValue
{
    internal NuisanceValue(string name) => Name = name;

    /// <summary>The name in the declaration.</summary>
    public string Name { get; }

    /// <summary>
    /// The fitted or set value. Null if it runs to infinity, cannot be estimated, or was set to a column.
    /// </summary>
    public double? Value { get; internal init; }

    /// <summary>The standard error of an estimated shape.</summary>
    public double? StandardError { get; internal init; }

    /// <summary>False if the user set it.</summary>
    public bool IsEstimated { get; internal init; }
}
