using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// The totals that are named functions although their parts are not: ζ, the logarithm's series and Bessel's integrals.
/// The caller must verify them, since they ask for no signs.
/// </summary>
internal static class KnownTotals
{
    public static Expr? Of(Expr kernel, Symbol y, DeclaredSet support, Assumptions assumptions)
    {
        var simplifier = new Simplifier(assumptions);
        List<(Expr Coefficient, Expr Part)> terms = Expansion.Collect(
            Expansion.Expand(simplifier.Split(Expr.Ln(kernel))),
            factor => factor.Has(y)
        );
        Expr Times(Expr part) => simplifier.Simplify(terms.Find(term => term.Part == part).Coefficient ?? 0);
        bool HasOnly(params Expr[] parts) =>
            terms.TrueForAll(term => term.Part == Number.One || parts.Contains(term.Part));

        (Expr power, Expr rate, Expr inverse) = (Times(Expr.Ln(y)), Times(y), Times(1 / y));
        bool fromOne =
            support.Step == Number.One
            && support.Count(upper: false) == Number.One
            && support.Upper == Constant.Infinity;
        Expr? wave = terms
            .Select(term => term.Part)
            .FirstOrDefault(part =>
                (MathFunction.Cos.ArgumentOf(part) ?? MathFunction.Sin.ArgumentOf(part))?.Derivative(y).Pow(2)
                == Number.One
            );
        Expr? total =
            fromOne && HasOnly(Expr.Ln(y)) ? MathFunction.Zeta.Of(-power)
            : fromOne && HasOnly(Expr.Ln(y), y) && power == -1 ? -Expr.Ln(1 - Expr.Exp(rate))
            : support.Step is not null ? null
            : wave is not null && HasOnly(wave) ? 2 * Constant.Pi * MathFunction.BesselI.Of(0, Times(wave))
            : HasOnly(Expr.Ln(y), y, 1 / y) && rate != Number.Zero && inverse != Number.Zero
                ? 2 * (inverse / rate).Pow((power + 1) / 2) * BesselK(power + 1, 2 * Expr.Sqrt(rate * inverse))
            : null;
        return total is null ? null : simplifier.Simplify(total * Expr.Exp(Times(Number.One)));
    }

    private static Expr BesselK(Expr order, Expr x) =>
        order.Pow(2) == new Rational(1, 4)
            ? Expr.Sqrt(Constant.Pi / (2 * x)) * Expr.Exp(-x)
            : MathFunction.BesselK.Of(order, x);
}
