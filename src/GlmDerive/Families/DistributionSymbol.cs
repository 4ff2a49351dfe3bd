namespace GlmDerive;

/// <summary>A parameter or a known symbol of a distribution.</summary>
public sealed record DistributionSymbol
{
    internal DistributionSymbol(string name, bool isParameter, double? value) =>
        (Name, IsParameter, Value) = (name, isParameter, value);

    /// <summary>The name in the declaration.</summary>
    public string Name { get; }

    /// <summary>True if a fit estimates it unless it is set; false if the user supplies it.</summary>
    public bool IsParameter { get; }

    /// <summary>The number that it was set to, else its default, else null.</summary>
    public double? Value { get; internal init; }
}
