namespace GlmDerive.Algebra;

/// <summary>
/// Antiderivatives of powers and exponentials of linear expressions times polynomials, and of rational functions.
/// </summary>
public static class Integrals
{
    private const int HighestDegree = 8;

    /// <summary>∫ u^(q − 1) du: u^q/q, and ln u where the symbols make q = 0.</summary>
    public static MathFunction PowerIntegral { get; } =
        new("powerIntegral", 2) { Definition = a => a[0].Pow(a[1]) / a[1] };

    /// <summary>An antiderivative, or null if these rules find none.</summary>
    public static Expr? Of(Expr integrand, Symbol x, Simplifier simplifier)
    {
        (Expr constant, Expr function) = simplifier.Factor(simplifier.Split(integrand)).SplitFactors(x);
        Expr[] special =
        [
            .. function.Factors.Where(factor => Expansion.PolynomialIn(factor, x, HighestDegree) is null),
        ];
        Expr polynomial = function / Product.Of(special);
        Expr? integral = special switch
        {
            [] => OfPower(polynomial, x, 0, x, simplifier),
            [Power power] when Slope(power.Base, x) is not null && !power.Exponent.Has(x) => OfPower(
                polynomial,
                power.Base,
                power.Exponent,
                x,
                simplifier
            ),
            [Power power] when Slope(power.Exponent, x) is { } rate && !power.Base.Has(x) => OfExponential(
                polynomial,
                rate * Expr.Ln(power.Base),
                x
            ) * power,
            _ when Array.TrueForAll(special, factor => factor is Power { IsWhole: true }) => OfFraction(
                function,
                [.. special.Cast<Power>()],
                x,
                simplifier
            ),
            _ => null,
        };
        return integral is null ? null : constant * integral;
    }

    private static Expr? Slope(Expr linear, Symbol x) =>
        Expansion.PolynomialIn(linear, x, 1) is [_, var slope] ? slope : null;

    private static Expr LogOfMagnitude(Expr value) => Expr.Ln(MathFunction.Abs.Of(value));

    /// <summary>∫ polynomial · u^exponent for a linear u, by writing the polynomial in u.</summary>
    private static Expr? OfPower(Expr polynomial, Expr linear, Expr exponent, Symbol x, Simplifier simplifier)
    {
        Expr slope = Slope(linear, x)!;
        Expr[]? coefficients = Expansion.PolynomialIn(
            polynomial.Replace(x, (x - linear.Replace(x, 0)) / slope),
            x,
            HighestDegree
        );
        return coefficients is null
            ? null
            : Sum.Of(
                coefficients.Select(
                    (coefficient, degree) =>
                        simplifier.Factor(coefficient / slope)
                        * (exponent + degree + 1) switch
                        {
                            Number { Value.Sign: 0 } => LogOfMagnitude(linear),
                            Number raised => linear.Pow(raised) / raised,
                            var raised => PowerIntegral.Of(linear, raised),
                        }
                )
            );
    }

    /// <summary>By parts: what multiplies e^(rate·x) in ∫ polynomial · e^(rate·x).</summary>
    private static Expr OfExponential(Expr polynomial, Expr rate, Symbol x) =>
        polynomial == Number.Zero
            ? polynomial
            : (polynomial - OfExponential(Expansion.Expand(polynomial.Derivative(x)), rate, x)) / rate;

    /// <summary>
    /// Partial fractions: takes off the highest pole at one linear factor, until at most one quadratic is left.
    /// </summary>
    private static Expr? OfFraction(Expr fraction, Power[] denominators, Symbol x, Simplifier simplifier)
    {
        if (Array.Find(denominators, power => Slope(power.Base, x) is not null) is { } pole)
        {
            Expr part =
                pole * simplifier.Factor((fraction / pole).Replace(x, -pole.Base.Replace(x, 0) / Slope(pole.Base, x)!));
            return Of(fraction - part, x, simplifier) is { } rest ? rest + Of(part, x, simplifier)! : null;
        }

        if (
            denominators is not [var only]
            || only.Exponent != -1
            || Expansion.PolynomialIn(only.Base, x, 2) is not [var c, var b, var a]
            || Expansion.PolynomialIn(fraction / only, x, 1) is not { } top
        )
        {
            return null;
        }

        Expr discriminant = simplifier.Factor((4 * a * c) - b.Pow(2)),
            linear = (2 * a * x) + b,
            slope = top.Length > 1 ? top[1] : 0;
        Expr? core = simplifier.Assumptions.SignOf(discriminant) switch
        {
            > 0 => 2 * MathFunction.Arctan.Of(linear / Expr.Sqrt(discriminant)) / Expr.Sqrt(discriminant),
            < 0 when Expr.Sqrt(-discriminant) is var root => LogOfMagnitude((linear - root) / (linear + root)) / root,
            _ => null,
        };
        return core is null
            ? null
            : (slope / (2 * a) * LogOfMagnitude(only.Base)) + ((top[0] - (slope * b / (2 * a))) * core);
    }
}
