namespace GlmDerive;

/// <summary>A link function g, with η = g(μ), generated from a <c>.link</c> file. Immutable.</summary>
public abstract class Link
{
    /// <summary>The name as the command line and the summary spell it: <c>log</c>, <c>inverse-squared</c>, <c>log(scale)</c>, <c>canonical</c>.</summary>
    public abstract string Name { get; }
}
