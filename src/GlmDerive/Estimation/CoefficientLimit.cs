namespace GlmDerive;

/// <summary>Where a coefficient with no finite estimate goes as the likelihood nears its supremum.</summary>
public enum CoefficientLimit
{
    /// <summary>To +∞.</summary>
    PositiveInfinity,

    /// <summary>To −∞.</summary>
    NegativeInfinity,

    /// <summary>The data do not settle its sign.</summary>
    Undetermined,
}
