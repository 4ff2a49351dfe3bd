namespace GlmDerive.Algebra;

/// <summary>A formula was differentiated in an argument that can take only whole values.</summary>
public sealed class NoDerivativeException(string message) : Exception(message);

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
            Invocation { Function.Slope: { } slope } call
                when !call.Operands.Take(call.Operands.Count - 1).Any(early => early.Has(x)) => slope(call)
                * call.Argument.Derivative(x),
            Invocation call => (
                (call.Function.Definition ?? call.Function.Representation)?.Invoke(call.Operands)
                ?? throw new NoDerivativeException($"'{call.Function.Name}' has no derivative in that argument")
            ).Derivative(x),
            Conditional choice => choice.MapBranches(branch => branch.Derivative(x)),
            Condition => Number.Zero,
            Series series when series.Lower.Has(x) || series.Upper.Has(x) => throw new NoDerivativeException(
                "a sum has no derivative in its bounds"
            ),
            Accumulation accumulation => UnderTheSign(accumulation, x)
                + AtEnd(accumulation, accumulation.Upper, x)
                - AtEnd(accumulation, accumulation.Lower, x),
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

    /// <summary>
    /// The body keeps its powers, exponentials and gammas whole, times their relative derivative, so that each
    /// derivative is visibly made of a few moments of the same terms. What lacks the index stands outside.
    /// </summary>
    private static Expr UnderTheSign(Accumulation accumulation, Symbol x)
    {
        Expr weight = accumulation.Weight,
            rest = accumulation.Body / weight;
        Expr multiplier = Sum.Of([
            .. weight.RelativeDerivative(x).Terms.Select(term => term * rest),
            rest.Derivative(x),
        ]);
        return Sum.Of(
            Expansion
                .Collect(Expansion.Expand(multiplier), factor => factor.Has(accumulation.Index))
                .Select(term =>
                    (
                        Factoring.Factor(term.Coefficient) is var factored && factored.Size <= term.Coefficient.Size
                            ? factored
                            : term.Coefficient
                    ) * accumulation.Over(term.Part * weight)
                )
        );
    }

    /// <summary>Leibniz's term for an end that moves.</summary>
    private static Expr AtEnd(Accumulation accumulation, Expr end, Symbol x) =>
        !end.Has(x) ? Number.Zero
        : end is Conditional choice ? choice.MapBranches(branch => AtEnd(accumulation, branch, x))
        : accumulation.Body.Replace(accumulation.Index, end) * end.Derivative(x);
}
