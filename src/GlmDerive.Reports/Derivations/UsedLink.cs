using GlmDerive.Algebra;
using GlmDerive.Compiler;

namespace GlmDerive.Reports.Derivations;

/// <summary>A link as a family uses it.</summary>
/// <param name="Derivation">Null for the family's canonical link.</param>
/// <param name="IsAroundParameter">It applies to the declared parameter.</param>
internal sealed record UsedLink(LinkDerivation? Derivation, bool IsAroundParameter)
{
    public static UsedLink Of(ListedLink listed) => new(listed.Derivation, listed.IsAroundParameter);

    public string Name(FamilyDeclaration family) =>
        (Derivation?.TypedName ?? "canonical") + (IsAroundParameter ? $"({family.Parameter.Name})" : "");

    /// <summary>What it applies to.</summary>
    public Symbol Argument(FamilyDerivation derived) =>
        IsAroundParameter ? derived.Declaration.Parameter.Symbol : derived.Mu;

    /// <summary>
    /// η, in the argument or, where that has no closed form, in the parameter; null if neither has one.
    /// </summary>
    public Expr? Function(FamilyDerivation derived) =>
        Derivation is { } link ? derived.Tidy(link.Function?.Replace(link.Declaration.Mean.Symbol, Argument(derived)))
        : (derived.CanonicalLink ?? derived.NaturalParameter) is { } theta ? theta / derived.CanonicalFactor
        : null;

    public Expr? Inverse(Symbol eta) =>
        Derivation?.Inverse is { } inverse
            ? BookForm.Of(inverse, Derivation.Simplifier.Assumptions).Replace(LinkDeclaration.Eta, eta)
            : null;
}
