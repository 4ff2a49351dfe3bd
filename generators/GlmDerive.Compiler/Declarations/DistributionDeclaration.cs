using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>A probability at one value, beside a density. The value holds only numbers and known symbols.</summary>
public sealed record PointMass(Expr At, Expr Probability, TextRange Range);

/// <summary>An entry of a distribution's <c>links</c>: a link's name, and the parameter that it is around.</summary>
public sealed record ParameterLink(string Name, Symbol Parameter, TextRange Range);

/// <summary>
/// Any density in its parameters, with its abbreviations written out: what a <c>distribution</c> says, or a family
/// taken as one. A parameter's set holds only numbers and known symbols; the response's may hold parameters.
/// </summary>
public sealed record DistributionDeclaration(
    string Name,
    DeclaredSymbol Response,
    IReadOnlyList<DeclaredSymbol> Parameters,
    Expr Formula
)
{
    public required string Summary { get; init; }

    /// <summary>In the order declared.</summary>
    public required IReadOnlyList<DeclaredSymbol> Known { get; init; }

    public required IReadOnlyList<string> Aliases { get; init; }

    /// <summary>At most one for a parameter. The others have the default link of their set.</summary>
    public IReadOnlyList<ParameterLink> Links { get; init; } = [];

    /// <summary>The formula is the density but for a factor that lacks the response.</summary>
    public bool IsProportional { get; init; }

    /// <summary>The condition that narrows the response's set.</summary>
    public Expr? Where { get; init; }

    public IReadOnlyList<PointMass> Masses { get; init; } = [];

    /// <summary>The distribution function, if it was declared.</summary>
    public Expr? Cdf { get; init; }

    public bool IsDiscrete => Response.Set.Step is not null;

    /// <summary>The parameters and the known symbols, each after those that bound it.</summary>
    internal IReadOnlyList<DeclaredSymbol> BoundsFirst { get; init; } = [];

    internal TextRange FormulaRange { get; init; }

    internal TextRange CdfRange { get; init; }

    /// <summary>Where the formula has <c>!!</c>.</summary>
    internal TextRange? RepeatedFactorial { get; init; }

    public bool Declares(string name) =>
        Response.Name == name || Parameters.Concat(Known).Any(symbol => symbol.Name == name);

    /// <summary>Prints an expression so that this declaration's names do not capture its constants.</summary>
    public string Print(Expr expr) => SyntaxPrinter.Print(expr, piIsTaken: Declares("pi"));
}
