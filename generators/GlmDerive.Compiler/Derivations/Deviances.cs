using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>The supremum of T·θ − b(θ), and the unit deviance, which is twice the fall from it.</summary>
internal static class Deviances
{
    /// <summary>A value of T(y).</summary>
    public static Symbol Observed { get; } = new("T#");

    /// <summary>The supremum for a statistic inside the mean's range, where it is reached at μ = T.</summary>
    public static Expr Saturated(Coordinate inMean) => ((inMean.Variable * inMean.Theta!) - inMean.Cumulant!).Replace(inMean.Variable, Observed);

    public static Expr? Unit(FamilyDerivation derived)
    {
        if (derived.InMean is not { Theta: { } theta } inMean)
        {
            return null;
        }

        Assumptions assumptions = derived.Simplifier.Assumptions.With(Observed, derived.MeanRange.Lower, derived.MeanRange.Upper);
        var simplifier = new Simplifier(assumptions);
        Expr half = Expansion.Define(Saturated(inMean) - (Observed * theta) + inMean.Cumulant!, call => call.Function == Integrals.PowerIntegral);
        List<(Expr Coefficient, Expr Part)> terms = Expansion.Collect(half, IsTranscendental);
        Expr gathered = BookForm.Of(Sum.Of(terms.Select(term => Shorter(term.Coefficient, simplifier, term.Part == Number.One) * term.Part)), assumptions);
        return (gathered is Sum ? Product.Of([2, gathered]) : 2 * gathered).Replace(Observed, derived.Statistic);

        bool IsTranscendental(Expr factor) =>
            factor is Sum or Product ? factor.Operands.Any(IsTranscendental) : factor is Invocation or Power { Exponent: not Number } && (factor.Has(Observed) || factor.Has(inMean.Variable) || Logarithms.IsLogarithm(factor));
    }

    /// <summary>
    /// The supremum for a statistic at or beyond one end of the mean's range, which is approached at that end of the parameter's set.
    /// Null where it is infinite.
    /// </summary>
    public static Expr? AtEdge(FamilyDerivation derived, Ranges ranges, bool above)
    {
        (FamilyDeclaration family, Coordinate exact, bool upper) = (derived.Declaration, derived.InParameter, above != derived.MeanFalls);
        (Expr mean, Expr theta) = (derived.MeanRange.End(above), derived.ThetaRange.End(above));
        if (exact.Theta is null)
        {
            return Number.Zero;
        }

        if (Constant.InfiniteSign(mean) != 0)
        {
            return null;
        }

        if (Constant.InfiniteSign(theta) == 0 && !theta.Parts().Exists(part => Ranges.Held.ArgumentOf(part) is not null) && Finite(exact.Cumulant!) is { } cumulant)
        {
            return (Observed * theta) - cumulant;
        }

        // A density with no atom at the edge grows there without bound.
        if (!family.IsQuasi && !family.IsDiscrete)
        {
            return null;
        }

        Expr kernel = (mean * exact.Theta) - exact.Cumulant!;
        if (family.IsQuasi)
        {
            Expr? atEnd = Finite(kernel);
            return atEnd is null || family.Response.Set.End(above) == mean ? atEnd : Primitives.IfLess.Of(above ? mean : Observed, above ? Observed : mean, Constant.Infinity, atEnd);
        }

        // All the mass gathers on one value, whose log density is then 0.
        return ranges.Limit(kernel, upper) is { } limit ? (Constant.InfiniteSign(limit) == 0 ? limit : null)
            : new[] { family.Response.Set.Lower, family.Response.Set.Upper }
                .Where(end => Constant.InfiniteSign(end) == 0 && derived.Statistic.Replace(family.Response.Symbol, end) == mean)
                .Select(end => -derived.Scale * derived.BaseMeasure!.Replace(family.Response.Symbol, end)).FirstOrDefault();

        Expr? Finite(Expr function) => (ranges.Limit(function, upper) ?? ranges.Hold(function, upper)) is { } found && Constant.InfiniteSign(found) == 0 ? found : null;
    }

    private static Expr Shorter(Expr coefficient, Simplifier simplifier, bool standsAlone) => standsAlone ? simplifier.Simplify(coefficient) : simplifier.Factor(coefficient);
}
