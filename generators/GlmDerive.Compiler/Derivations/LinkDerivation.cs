using GlmDerive.Algebra;
using GlmDerive.Families;

namespace GlmDerive.Compiler;

/// <summary>A link with its inverse. Either is null if it has no closed form.</summary>
public sealed record LinkDerivation(LinkDeclaration Declaration, Expr? Function, Expr? Inverse, Simplifier Simplifier)
{
    /// <summary>The limits of η at the lower and at the upper mean.</summary>
    public (double AtLower, double AtUpper) Predictors { get; internal init; }

    public string TypedName => DeclaredName.Typed(Declaration.Name);

    /// <summary>
    /// A text that two formulas share if they are the same function of the mean; null if other symbols come in.
    /// </summary>
    internal static string? KeyOf(Expr? function, Symbol mean) =>
        function?.Parts().TrueForAll(part => part is not Symbol || part == mean) == true
            ? function.Replace(mean, new Symbol("mu")).ToString()
            : null;
}
