using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>An interval or, if there is a step, its multiples in one. An end may be ±∞.</summary>
public sealed record DeclaredSet(
    Expr Lower,
    Expr Upper,
    bool IncludesLower = false,
    bool IncludesUpper = false,
    Expr? Step = null
)
{
    public bool Has(Symbol symbol) => Lower.Has(symbol) || Upper.Has(symbol) || Step?.Has(symbol) == true;

    /// <summary>A plain value that lies in it.</summary>
    internal Expr Inner =>
        (Constant.InfiniteSign(Lower) == 0, Constant.InfiniteSign(Upper) == 0) switch
        {
            (true, true) => Step is null ? (Lower + Upper) / 2 : Count(upper: false) * Step,
            (true, false) => Lower + (Step ?? 1),
            (false, true) => Upper - (Step ?? 1),
            _ => Step ?? 1,
        };

    public Expr End(bool upper) => upper ? Upper : Lower;

    /// <summary>
    /// For a set with a step, its first or last value in steps. An end that is left out is taken to be whole.
    /// </summary>
    public Expr Count(bool upper) =>
        (InSteps(End(upper)), upper ? IncludesUpper : IncludesLower) switch
        {
            (Number { Value: { IsInteger: false } value }, _) => value.Floor + (upper ? 0 : 1),
            (var end, false) when Constant.InfiniteSign(end) == 0 && end is not Conditional => end + (upper ? -1 : 1),
            var (end, _) => end,
        };

    /// <summary>
    /// Its ends and its step, or 0, at some values of the symbols. With a step, the ends are its first and last values.
    /// </summary>
    public (double Lower, double Upper, double Step) At(IReadOnlyDictionary<Symbol, double> point)
    {
        (double lower, double upper, double step) = (Lower.At(point), Upper.At(point), Step?.At(point) ?? 0);
        return step == 0
            ? (lower, upper, 0)
            : (
                step * Math.Ceiling((lower / step) + (IncludesLower ? -1e-7 : 1e-7)),
                step * Math.Floor((upper / step) + (IncludesUpper ? 1e-7 : -1e-7)),
                step
            );
    }

    /// <summary>As a declaration writes it.</summary>
    public override string ToString() =>
        Step is null
            ? $"{(IncludesLower ? '[' : '(')}{Lower}, {Upper}{(IncludesUpper ? ']' : ')')}"
            : $"integers {this with { Lower = InSteps(Lower), Upper = InSteps(Upper), Step = null }}"
                + $"{(Step == Number.One ? "" : 1 / Step is Symbol or Number ? $" / {1 / Step}" : $" / ({1 / Step})")}";

    private Expr InSteps(Expr end) =>
        Constant.InfiniteSign(end) != 0 || Step == Number.One ? end
        : end is Conditional choice ? choice.MapBranches(InSteps)
        : end / Step!;
}

public sealed record DeclaredSymbol(Symbol Symbol, DeclaredSet Set, TextRange Range)
{
    public string Name => Symbol.Name;

    public bool IsNuisance { get; init; }

    public Expr? Default { get; init; }
}

/// <summary>An entry of <c>links</c>: a link's name, and whether it is written around the parameter.</summary>
public sealed record LinkReference(string Name, bool IsAroundParameter, TextRange Range);

public enum FormulaKind
{
    Density,
    LogDensity,
    Variance,
}

/// <summary>What a <c>.family</c> file says, with its abbreviations written out.</summary>
public sealed record FamilyDeclaration(
    string Name,
    DeclaredSymbol Response,
    DeclaredSymbol Parameter,
    FormulaKind Kind,
    Expr Formula
)
{
    public required string Summary { get; init; }

    /// <summary>The nuisance and known symbols, in the order declared.</summary>
    public required IReadOnlyList<DeclaredSymbol> Symbols { get; init; }

    public required IReadOnlyList<string> Aliases { get; init; }

    public required IReadOnlyList<LinkReference> Links { get; init; }

    /// <summary>The formula is the density but for a factor that lacks the response.</summary>
    public bool IsProportional { get; init; }

    /// <summary>The distribution function, if it was declared.</summary>
    public Expr? Cdf { get; init; }

    public bool IsQuasi => Kind == FormulaKind.Variance;

    public bool IsDiscrete => Response.Set.Step is not null;

    public Expr Density => Kind == FormulaKind.LogDensity ? Expr.Exp(Formula) : Formula;

    /// <summary>The same symbols, each after those that bound it.</summary>
    internal IReadOnlyList<DeclaredSymbol> BoundsFirst { get; init; } = [];

    internal TextRange FormulaRange { get; init; }

    internal TextRange CdfRange { get; init; }

    /// <summary>Where the formula has <c>!!</c>.</summary>
    internal TextRange? RepeatedFactorial { get; init; }

    /// <summary>The density's factors as they were written, to point at the one at fault.</summary>
    internal IReadOnlyList<(Expr Factor, TextRange Range)> WrittenFactors { get; init; } = [];

    /// <summary>The same density in the parameter and then any nuisance symbol.</summary>
    public DistributionDeclaration AsDistribution() =>
        new(Name, Response, [Parameter, .. Symbols.Where(symbol => symbol.IsNuisance)], Density)
        {
            Summary = Summary,
            Known = [.. Symbols.Where(symbol => !symbol.IsNuisance)],
            Aliases = Aliases,
            IsProportional = IsProportional,
            Cdf = Cdf,
            BoundsFirst = [.. BoundsFirst, Parameter],
            FormulaRange = FormulaRange,
            CdfRange = CdfRange,
            RepeatedFactorial = RepeatedFactorial,
        };

    /// <summary>Prints an expression so that this declaration's names do not capture its constants.</summary>
    public string Print(Expr expr) => SyntaxPrinter.Print(expr, piIsTaken: Declares("pi"));

    public bool Declares(string name) =>
        Response.Name == name || Parameter.Name == name || Symbols.Any(symbol => symbol.Name == name);
}

/// <summary>What a <c>.link</c> file says. It has a function, an inverse in <see cref="Eta"/>, or both.</summary>
public sealed record LinkDeclaration(string Name, string Summary, DeclaredSymbol Mean, Expr? Function, Expr? Inverse)
{
    public static Symbol Eta { get; } = new("eta");

    internal TextRange FormulaRange { get; init; }
}
