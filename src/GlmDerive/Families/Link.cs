namespace GlmDerive;

/// <summary>A link function g, with η = g(μ), generated from a <c>.link</c> file. Immutable.</summary>
public abstract class Link
{
    private protected Link()
    {
    }

    /// <summary>The canonical link of whichever family it is used with. Where that is a constant times a simpler function, it is the simpler one.</summary>
    public static Link Canonical { get; } = new CanonicalLink();

    /// <summary>The name as the command line and the summary spell it: <c>log</c>, <c>inverse-squared</c>, <c>log(scale)</c>, <c>canonical</c>.</summary>
    public abstract string Name { get; }

    /// <summary>The text of the <c>.link</c> file; null for <see cref="Canonical"/>.</summary>
    public abstract string? Declaration { get; }

    /// <summary>The declared parameter that this link is written around; null if it applies to the mean.</summary>
    internal virtual string? Parameter => null;

    /// <summary>This link as it applies to the mean.</summary>
    internal virtual Link Plain => this;

    /// <summary>This link applied to a family's declared parameter in place of its mean, as in <c>log(scale)</c>.</summary>
    /// <param name="parameter">The parameter's name in the family's declaration.</param>
    public Link Around(string parameter)
    {
        ArgumentNullException.ThrowIfNull(parameter);
        return Plain == Canonical
            ? throw new GlmInputException($"The canonical link applies to the mean, and cannot be written around '{parameter}'. Name a link, as in log({parameter}).")
            : new ParameterLink(Plain, parameter);
    }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    private sealed class CanonicalLink : Link
    {
        public override string Name => "canonical";

        public override string? Declaration => null;
    }

    private sealed class ParameterLink(Link plain, string parameter) : Link
    {
        public override string Name => $"{plain.Name}({parameter})";

        public override string? Declaration => plain.Declaration;

        internal override string Parameter => parameter;

        internal override Link Plain => plain;
    }
}
