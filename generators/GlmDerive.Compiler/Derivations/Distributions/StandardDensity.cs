using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>A density in <see cref="U"/> whose integrals are known functions.</summary>
/// <param name="Density">Its value.</param>
/// <param name="Below">Its integral up to U.</param>
/// <param name="Above">Its integral from U, in which <see cref="Complement"/> stands for 1 − U.</param>
/// <param name="Range">The values of U.</param>
/// <param name="Generating">
/// E[U^r·(1 − U)^s], or for the normal E[exp(r·U)], in <see cref="R"/> and <see cref="S"/>.
/// </param>
/// <param name="Margins">What must be positive for that to be finite.</param>
internal sealed record StandardDensity(
    Expr Density,
    Expr Below,
    Expr Above,
    DeclaredSet Range,
    Expr Generating,
    Expr[] Margins
)
{
    public static Symbol U { get; } = new("u#");

    public static Symbol Complement { get; } = new("v#");

    public static StandardDensity Normal { get; } =
        new(
            Expr.Exp(-U.Pow(2) / 2) / Expr.Sqrt(2 * Constant.Pi),
            MathFunction.NormalCdf.Of(U),
            MathFunction.NormalCdf.Of(-U),
            new(-Constant.Infinity, Constant.Infinity),
            Expr.Exp(R.Pow(2) / 2),
            []
        );

    private static Symbol R => new("r#");

    private static Symbol S => new("s#");

    public static StandardDensity Gamma(Expr shape) =>
        new(
            U.Pow(shape - 1) * Expr.Exp(-U) / MathFunction.Gamma.Of(shape),
            shape == new Rational(1, 2) ? MathFunction.Erf.Of(Expr.Sqrt(U)) : MathFunction.LowerGamma.Of(shape, U),
            shape == new Rational(1, 2) ? MathFunction.Erfc.Of(Expr.Sqrt(U)) : MathFunction.UpperGamma.Of(shape, U),
            new(0, Constant.Infinity),
            MathFunction.Gamma.Of(shape + R) / MathFunction.Gamma.Of(shape),
            [shape + R]
        );

    /// <summary>With both shapes 1 it is the uniform, whose integral is U itself wherever that lies.</summary>
    public static StandardDensity Beta(Expr a, Expr b) =>
        new(
            U.Pow(a - 1) * Complement.Pow(b - 1) * Reciprocal(a, b),
            MathFunction.IncompleteBeta.Of(a, b, U).Replace(1 - U, Complement),
            MathFunction.IncompleteBeta.Of(b, a, Complement).Replace(1 - Complement, U),
            new(0, 1),
            Reciprocal(a, b) / Reciprocal(a + R, b + S),
            [a + R, b + S]
        );

    /// <summary>
    /// The expectation of a sum of products of powers and logarithms of U and of 1 − U. Each logarithm is a derivative
    /// of the generating function. Null for anything else.
    /// </summary>
    public Moment? Expectation(Expr function, Assumptions assumptions)
    {
        List<Expr> terms = [],
            conditions = [];
        foreach (
            (Expr coefficient, Expr part) in Expansion.Collect(
                Expansion.Expand(function.Replace(1 - U, Complement)),
                factor => factor.Has(U) || factor.Has(Complement)
            )
        )
        {
            (Expr r, Expr s, Expr generating) = (0, 0, Generating);
            foreach (
                (Expr root, Expr exponent) in part
                    .Factors.Where(factor => factor is not Number)
                    .Select(factor => factor.AsPower)
            )
            {
                bool isNormal = this == Normal;
                Symbol? differentiated =
                    root == (isNormal ? U : Expr.Ln(U)) ? R
                    : root == Expr.Ln(Complement) && Generating.Has(S) ? S
                    : null;
                if (differentiated is not null && (exponent == 1 || exponent == 2))
                {
                    generating =
                        exponent == 1
                            ? generating.Derivative(differentiated)
                            : generating.Derivative(differentiated).Derivative(differentiated);
                }
                else if (
                    isNormal
                    && root == Constant.E
                    && Expansion.PolynomialIn(exponent, U, 1) is [var offset, var slope]
                )
                {
                    (r, generating) = (r + slope, generating * Expr.Exp(offset));
                }
                else if (
                    !isNormal
                    && !exponent.Has(U)
                    && !exponent.Has(Complement)
                    && (root == U || (root == Complement && Generating.Has(S)))
                )
                {
                    (r, s) = root == U ? (r + exponent, s) : (r, s + exponent);
                }
                else
                {
                    return null;
                }
            }

            terms.Add(coefficient * generating.Replace(R, r).Replace(S, s));
            conditions.AddRange(Margins.Select(margin => IsPositive(margin.Replace(R, r).Replace(S, s), assumptions)));
        }

        return new Moment(Sum.Of(terms), Condition.All(conditions.Distinct()));
    }

    private static Expr Reciprocal(Expr a, Expr b) =>
        MathFunction.Gamma.Of(a + b) / (MathFunction.Gamma.Of(a) * MathFunction.Gamma.Of(b));

    /// <summary>
    /// The condition, without the factors whose signs are known, and with no minus sign on either side.
    /// </summary>
    private static Expr IsPositive(Expr margin, Assumptions assumptions)
    {
        Expr unproved = Expansion.Expand(
            Product.Of(
                Factoring
                    .Factor(margin, assumptions)
                    .Factors.Select(factor =>
                        factor is not Number && assumptions.SignOf(factor) is not 0 and var sign ? sign
                        : factor is Number number ? number.Value.Sign
                        : factor
                    )
            )
        );
        return Condition.Less(
            -Sum.Of(unproved.Terms.Where(term => term.Coefficient.Sign < 0)),
            Sum.Of(unproved.Terms.Where(term => term.Coefficient.Sign > 0))
        );
    }
}
