namespace GlmDerive;

/// <summary>One linear predictor of a likelihood fit.</summary>
public sealed record ModelPart
{
    internal ModelPart(string name, string link, CoefficientTable coefficients) =>
        (Name, Link, Coefficients) = (name, link, coefficients);

    /// <summary>
    /// What it models: <c>mean</c> for a family's first, a parameter, <c>zi</c> or <c>hurdle</c>; a multinomial's
    /// level; or an ordinal model's <c>location</c> or threshold.
    /// </summary>
    public string Name { get; }

    /// <summary>The link's name.</summary>
    public string Link { get; }

    /// <summary>Its coefficients, under their names within the part.</summary>
    public CoefficientTable Coefficients { get; }

    /// <summary>True if it is <c>~ 1</c>, and so has one value for all the rows.</summary>
    public bool IsConstant { get; internal init; }

    /// <summary>
    /// That value, on the parameter's own scale; null if the part is not constant, or runs to infinity.
    /// </summary>
    public double? Value { get; internal init; }

    /// <summary>The value's standard error, by the delta method.</summary>
    public double? StandardError { get; internal init; }
}
