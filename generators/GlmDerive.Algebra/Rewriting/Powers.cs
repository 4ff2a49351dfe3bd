namespace GlmDerive.Algebra;

/// <summary>Splits powers and absolute values of products where signs allow.</summary>
public static class Powers
{
    /// <summary>root^exponent, with each factor of a proved sign raised apart.</summary>
    public static Expr Split(Expr root, Expr exponent, Assumptions assumptions)
    {
        if (root == Constant.E)
        {
            return Exponential(exponent);
        }

        (List<Expr> magnitudes, Expr rest) = BySign(root, assumptions);
        return rest is Number { Value.Sign: <= 0 }
            ? root.Pow(exponent)
            : Product.Of([
                .. magnitudes.Select(factor =>
                    factor.AsPower is var (inner, times) ? Magnitude(inner, assumptions).Pow(times * exponent) : factor
                ),
                rest.Pow(exponent),
            ]);
    }

    /// <summary>|value|, with the bars around only the factors whose signs are not proved.</summary>
    public static Expr Absolute(Expr value, Assumptions assumptions)
    {
        (List<Expr> magnitudes, Expr rest) = BySign(value, assumptions);
        return Product.Of([
            .. magnitudes,
            .. rest.Factors.Select(factor =>
                factor.AsPower is var (inner, times) ? Magnitude(inner, assumptions).Pow(times) : factor
            ),
        ]);
    }

    /// <summary>e^(c·ln u + v) is u^c·e^v.</summary>
    private static Expr Exponential(Expr exponent)
    {
        List<(Expr Coefficient, Expr Part)> terms = Expansion.Collect(
            exponent,
            factor => factor.Terms.Any(term => term.Factors.Any(Logarithms.IsLogarithm))
        );
        return terms.Exists(term => Logarithms.IsLogarithm(term.Part))
            ? Product.Of(
                terms.Select(term =>
                    MathFunction.Ln.ArgumentOf(term.Part)?.Pow(term.Coefficient)
                    ?? Expr.Exp(term.Coefficient * term.Part)
                )
            )
            : Expr.Exp(exponent);
    }

    private static Expr Magnitude(Expr value, Assumptions assumptions) =>
        assumptions.SignOf(value) switch
        {
            > 0 => value,
            < 0 => -value,
            _ => MathFunction.Abs.Of(value is Sum && assumptions.PrefersNegated(value) ? -value : value),
        };

    /// <summary>The magnitudes of the factors whose signs are proved, and all that is left.</summary>
    private static (List<Expr> Magnitudes, Expr Others) BySign(Expr product, Assumptions assumptions)
    {
        List<Expr> magnitudes = [],
            rest = [];
        foreach (Expr factor in product.Factors)
        {
            int sign = assumptions.SignOf(factor);
            if (sign != 0)
            {
                magnitudes.Add(
                    sign > 0 ? factor
                    : factor is Power power ? (-power.Base).Pow(power.Exponent)
                    : -factor
                );
            }

            rest.Add(sign == 0 ? factor : sign);
        }

        return (magnitudes, Product.Of(rest));
    }
}
