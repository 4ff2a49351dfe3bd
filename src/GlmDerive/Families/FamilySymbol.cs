namespace GlmDerive;

/// <summary>The part that the derivation found a nuisance or known symbol to play.</summary>
public enum SymbolRole
{
    /// <summary>It stays inside b, T or c.</summary>
    Shape,

    /// <summary>It factors out into a, which leaves V free of it.</summary>
    Dispersion,

    /// <summary>A known symbol n with a ∝ 1/n, such as a binomial proportion's trials.</summary>
    PriorWeight,
}

/// <summary>A nuisance or known symbol of a family.</summary>
public sealed record FamilySymbol
{
    internal FamilySymbol(string name, bool isNuisance, SymbolRole role, double? value) =>
        (Name, IsNuisance, Role, Value) = (name, isNuisance, role, value);

    /// <summary>The name in the declaration.</summary>
    public string Name { get; }

    /// <summary>True if it is estimated unless set; false if the user supplies it.</summary>
    public bool IsNuisance { get; }

    /// <summary>The part that it plays.</summary>
    public SymbolRole Role { get; }

    /// <summary>The number that it was set to, else its default, else null.</summary>
    public double? Value { get; internal init; }
}
