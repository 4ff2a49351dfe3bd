using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>Puts back together what simplifying took apart: ln(p/(1 − p)), √(−2θ), μ(1 − μ/n).</summary>
public static class BookForm
{
    public static Expr Of(Expr formula, Assumptions assumptions) =>
        Logarithms
            .Join(
                Expansion.Define(
                    formula,
                    call => call.Function == Integrals.PowerIntegral || call.Function == Ranges.Held
                ),
                assumptions
            )
            .Rewrite(part => part is Product ? WithoutMinus(JoinRoots(part), assumptions) : part);

    /// <summary>μ + μ²/k where every term adds, and μ(1 − μ/n) where one subtracts.</summary>
    internal static Expr OfVariance(Expr variance, Symbol mu)
    {
        (Expr constant, Expr dependent) = variance.SplitFactors(mu);
        if (
            dependent.Factors.OfType<Sum>().ToArray() is not [var sum]
            || Expansion.PolynomialIn(dependent, mu, 4) is null
        )
        {
            return variance;
        }

        Expr absorbed = Sum.Of(sum.Terms.Select(term => term * constant));
        return sum.Terms.All(term => term.Coefficient.Sign > 0)
            && !dependent.Factors.Any(factor => factor is Power { Base: Sum })
            && constant != Number.One
                ? Expansion.Expand(variance)
            : absorbed.Terms.Contains(Number.One) ? dependent / sum * absorbed
            : variance;
    }

    /// <summary>
    /// A minus sign goes into a logarithm of a fraction, or into a bracket whose own sign is not known.
    /// </summary>
    private static Expr WithoutMinus(Expr product, Assumptions assumptions) =>
        product.Coefficient.Sign > 0 ? product
        : MathFunction.Ln.ArgumentOf(-product) is Product ratio
        && ratio.Factors.Any(factor => factor.AsPower is (Sum, Number { Value.Sign: < 0 }))
            ? Expr.Ln(1 / ratio)
        : product.Factors.FirstOrDefault(factor =>
            factor is Sum { Terms.Count: > 2 } && assumptions.SignOf(factor) == 0
        )
            is { } bracket
            ? Product.Of([-1, product / bracket, -bracket])
        : product;

    private static Expr JoinRoots(Expr product)
    {
        // 1/(2√2·u^(3/2)) is 1/(2u)^(3/2).
        if (
            product
                .Factors.OfType<Power>()
                .Where(power =>
                    power is { IsExponential: false, Exponent: Number exponent } && exponent.Value.Denominator == 2
                )
                .ToArray()
                is [{ Base: Number whole } root, { Exponent: Number times } other]
            && times.Value.Magnitude != new Rational(1, 2)
        )
        {
            return product / root / other * whole.Pow(root.Exponent - times) * (whole * other.Base).Pow(times);
        }

        Expr[] roots =
        [
            .. product.Factors.Where(factor =>
                factor is Power { IsExponential: false, Exponent: Number exponent }
                && exponent.Value.Magnitude == new Rational(1, 2)
            ),
        ];
        if (roots.Length == 0)
        {
            return product;
        }

        Expr rest = product / Product.Of(roots),
            square = Product.Of(roots.Select(root => root.Pow(2)));

        // √2/2 is 1/√2.
        if (
            square.Coefficient is { IsInteger: true } radicand
            && radicand.Magnitude != 1
            && (rest.Coefficient.Denominator % radicand.Numerator).IsZero
        )
        {
            (rest, square) = (rest * radicand.Magnitude, square / radicand.Pow(2));
        }

        bool divides =
            square.Coefficient.Magnitude.Numerator.IsOne
            && square.Factors.All(factor => factor is Number || factor.AsPower.Exponent == -1);
        return divides ? rest / Expr.Sqrt(1 / square) : rest * Expr.Sqrt(square);
    }
}
