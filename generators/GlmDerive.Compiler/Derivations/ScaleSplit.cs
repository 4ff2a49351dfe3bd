using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>Splits Var[T] into a·V(μ). A symbol goes into a only when that leaves V free of it.</summary>
internal static class ScaleSplit
{
    /// <summary>A value of the dispersion.</summary>
    public static Symbol Phi { get; } = new("φ#");

    /// <summary>a, from a variance written in a variable that stands for the mean whatever the symbols are.</summary>
    public static Expr FromFactors(Expr variance, Symbol variable, Func<Symbol, bool> movesMean)
    {
        List<Expr> inScale = [.. variance.Factors.Where(factor => !factor.IsConstant && !factor.Has(variable))];
        while (
            inScale.Find(factor =>
                factor
                    .Parts()
                    .OfType<Symbol>()
                    .Any(symbol =>
                        movesMean(symbol)
                        || variance.Factors.Any(other => other.Has(symbol) && !inScale.Contains(other))
                    )
            )
                is { } shared
        )
        {
            inScale.Remove(shared);
        }

        return Product.Of(inScale);
    }

    /// <summary>
    /// The power of a symbol that scales the variance at a fixed mean, where that mean holds the symbol and cannot be
    /// inverted.
    /// </summary>
    public static Expr FromElasticity(Expr variance, Expr mean, Symbol p, Symbol symbol, Simplifier simplifier) =>
        simplifier.Factor(
            symbol
                * (
                    variance.RelativeDerivative(symbol)
                    - (variance.RelativeDerivative(p) * mean.Derivative(symbol) / mean.Derivative(p))
                )
        )
            is Number power
            ? symbol.Pow(power)
            : 1;

    /// <summary>
    /// The nuisance symbol is a dispersion if it has a factor of a to itself, from which it can be found again, and
    /// stands nowhere else but in c.
    /// </summary>
    public static (Expr Factor, Expr Inverse)? DispersionOf(
        FamilyDeclaration family,
        Expr scale,
        Expr statistic,
        Simplifier simplifier,
        IReadOnlyList<Dictionary<Symbol, double>> samples
    )
    {
        if (
            family.Symbols.FirstOrDefault(symbol => symbol.IsNuisance) is not { } nuisance
            || !scale.Has(nuisance.Symbol)
            || statistic.Has(nuisance.Symbol)
        )
        {
            return null;
        }

        Expr factor = scale.SplitFactors(nuisance.Symbol).Dependent;
        var positive = new Simplifier(simplifier.Assumptions.With(Phi, 0, Constant.Infinity));
        return
            !family.Symbols.Any(other => other != nuisance && factor.Has(other.Symbol))
            && Inversion.Of(factor, nuisance.Symbol, nuisance.Set, Phi, positive, samples) is { } inverse
            ? (factor, inverse)
            : null;
    }

    /// <summary>A known symbol n is a prior weight if a ∝ 1/n.</summary>
    public static SymbolRole RoleOf(DeclaredSymbol symbol, Expr scale, bool hasDispersion) =>
        !scale.Has(symbol.Symbol) || (symbol.IsNuisance && !hasDispersion) ? SymbolRole.Shape
        : !symbol.IsNuisance && !(scale * symbol.Symbol).Has(symbol.Symbol) ? SymbolRole.PriorWeight
        : SymbolRole.Dispersion;
}
