using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>Puts back together what simplifying took apart: ln(p/(1 − p)), √(−2θ), μ(1 − μ/n).</summary>
public static class BookForm
{
    public static Expr Of(Expr formula, Assumptions assumptions) =>
        Logarithms.Join(Expansion.Define(formula, call => call.Function == Integrals.PowerIntegral || call.Function == Ranges.Held), assumptions).Rewrite(JoinRoots);

    /// <summary>μ + μ²/k where every term adds, and μ(1 − μ/n) where one subtracts.</summary>
    internal static Expr OfVariance(Expr variance, Symbol mu)
    {
        (Expr constant, Expr dependent) = variance.SplitFactors(mu);
        if (dependent.Factors.OfType<Sum>().ToArray() is not [var sum] || Expansion.PolynomialIn(dependent, mu, 4) is null)
        {
            return variance;
        }

        Expr absorbed = Sum.Of(sum.Terms.Select(term => term * constant));
        return sum.Terms.All(term => term.Coefficient.Sign > 0) && !dependent.Factors.Any(factor => factor is Power { Base: Sum }) && constant != Number.One ? Expansion.Expand(variance)
            : absorbed.Terms.Contains(Number.One) ? dependent / sum * absorbed
            : variance;
    }

    private static Expr JoinRoots(Expr product)
    {
        Expr[] roots = [.. product.Factors.Where(factor => factor is Power { IsExponential: false, Exponent: Number exponent } && exponent.Value.Magnitude == new Rational(1, 2))];
        if (roots.Length == 0 || product is not Product)
        {
            return product;
        }

        Expr rest = product / Product.Of(roots), square = Product.Of(roots.Select(root => root.Pow(2)));

        // √2/2 is 1/√2.
        if (square.Coefficient is { IsInteger: true } whole && whole != 1 && (rest.Coefficient.Denominator % whole.Numerator).IsZero)
        {
            (rest, square) = (rest * whole, square / whole.Pow(2));
        }

        bool divides = square.Coefficient.Magnitude.Numerator.IsOne && square.Factors.All(factor => factor is Number || factor.AsPower.Exponent == -1);
        return divides ? rest / Expr.Sqrt(1 / square) : rest * Expr.Sqrt(square);
    }
}
