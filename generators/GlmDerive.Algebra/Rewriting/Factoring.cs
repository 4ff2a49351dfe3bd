namespace GlmDerive.Algebra;

/// <summary>
/// Puts an expression over one denominator, cancels, and factors. It does not look inside a function's arguments.
/// </summary>
public static class Factoring
{
    /// <summary>
    /// Factors an expression. With assumptions, each sum is turned the way that reads best: 1 − p, and not p − 1.
    /// </summary>
    public static Expr Factor(Expr expr, Assumptions? assumptions = null)
    {
        Expr once = FactorOnce(expr, assumptions);

        // A polynomial does not know that the square of √u is u, so that shows only in the result.
        return
            once != expr
            && expr.Parts().Exists(part => part is Power { Base: Sum or Number, IsWhole: false, Exponent: Number })
            ? FactorOnce(once, assumptions)
            : once;
    }

    /// <summary>Takes out of a sum only what visibly multiplies every term.</summary>
    public static Expr TakeOutCommonFactors(Expr sum)
    {
        Expr common = Product.Of([
            sum.Terms.Aggregate((Rational)0, (divisor, term) => Rational.CommonDivisor(divisor, term.Coefficient)),
            .. sum.Terms[0]
                .Factors.Where(factor => factor is not Number && sum.Terms.All(term => term.Factors.Contains(factor))),
        ]);
        return common * Sum.Of(sum.Terms.Select(term => term / common));
    }

    private static Expr FactorOnce(Expr expr, Assumptions? assumptions)
    {
        var atoms = new AtomTable();
        var function = RationalFunction.Of(expr, atoms);
        List<Expr> factors = [function.Coefficient];
        foreach ((Polynomial root, int power) in function.Factors)
        {
            Expr part = atoms.ToExpr(root);
            bool turn = part is Sum && (assumptions?.PrefersNegated(part) ?? part.Terms[0].Coefficient.Sign < 0);
            factors.Add(turn ? (-part).Pow(power) : part.Pow(power));
            factors.Add(turn && power % 2 != 0 ? -1 : 1);
        }

        return Product.Of(factors);
    }
}
