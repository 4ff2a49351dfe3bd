namespace GlmDerive.Algebra;

public static class Derivatives
{
    /// <summary>The derivative, not simplified.</summary>
    public static Expr Derivative(this Expr expr, Symbol x) =>
        expr switch
        {
            _ when !expr.Has(x) => Number.Zero,
            Sum => Sum.Of(expr.Operands.Select(term => term.Derivative(x))),
            Product => Sum.Of(
                expr.Operands.Where(factor => factor.Has(x))
                    .Select(factor =>
                        Product.Of([factor.Derivative(x), .. expr.Operands.Where(other => other != factor)])
                    )
            ),
            Power power when !power.Exponent.Has(x) => Product.Of([
                power.Exponent,
                power.Base.Pow(power.Exponent - 1),
                power.Base.Derivative(x),
            ]),
            Power power => power * (power.Exponent * Expr.Ln(power.Base)).Derivative(x),
            _ when MathFunction.Ln.ArgumentOf(expr) is Product product => product.RelativeDerivative(x),
            Invocation { Function.Slope: { } slope } call => slope(call) * call.Argument.Derivative(x),
            Invocation call => call.Function.Definition!(call.Operands).Derivative(x),
            _ => Number.One,
        };

    /// <summary>f′/f, factor by factor, which neither overflows with f nor repeats it.</summary>
    public static Expr RelativeDerivative(this Expr expr, Symbol x) =>
        Sum.Of(
            expr.Factors.Where(factor => factor.Has(x))
                .Select(factor =>
                    factor is Power power
                        ? (power.Exponent * Expr.Ln(power.Base)).Derivative(x)
                        : factor.Derivative(x) / factor
                )
        );
}
