namespace GlmDerive;

/// <summary>A fitted smooth, with Wood's (2013) test that it is 0.</summary>
public sealed record SmoothTerm
{
    internal SmoothTerm(string name) => Name = name;

    /// <summary>
    /// As mgcv has it, such as <c>s(age)</c> or <c>s(age):sexF</c>; in a further part, <c>sigma~s(age)</c>.
    /// </summary>
    public string Name { get; }

    /// <summary>1 for a straight line, and more the more it bends.</summary>
    public double EffectiveDegreesOfFreedom { get; internal init; }

    /// <summary>Those of the test.</summary>
    public double ReferenceDegreesOfFreedom { get; internal init; }

    /// <summary>χ², or F where the dispersion is estimated.</summary>
    public double? Statistic { get; internal init; }

    /// <summary>Approximate, since it takes the smoothing parameters as known.</summary>
    public double? PValue { get; internal init; }
}
