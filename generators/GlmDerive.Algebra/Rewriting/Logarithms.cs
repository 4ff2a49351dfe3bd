using System.Numerics;

namespace GlmDerive.Algebra;

/// <summary>Splits logarithms where signs allow, and joins them again for the reader.</summary>
public static class Logarithms
{
    /// <summary>
    /// The logarithm of a positive expression, as a sum over its factors. Sums inside it are left as they are.
    /// </summary>
    /// <param name="positive">The argument.</param>
    /// <param name="assumptions">
    /// Factors whose signs these do not prove stay together, since only their product is known to be positive.
    /// </param>
    public static Expr Split(Expr positive, Assumptions assumptions)
    {
        List<Expr> terms = [],
            unproved = [];
        foreach (Expr factor in positive.Factors)
        {
            (Expr root, Expr exponent) = factor.AsPower;
            int sign = assumptions.SignOf(root);
            if (factor is Number { Value.Sign: not 0 } number)
            {
                terms.Add(OfWhole(BigInteger.Abs(number.Value.Numerator)) - OfWhole(number.Value.Denominator));
                unproved.Add(number.Value.Sign);
            }
            else if (root is Conditional choice && (positive.Factors.Count == 1 || sign > 0))
            {
                terms.Add(
                    exponent
                        * choice.MapBranches(branch =>
                            branch == Number.Zero ? Expr.Ln(branch) : Split(branch, assumptions)
                        )
                );
            }
            else if (factor is Power { IsWhole: false } && sign >= 0)
            {
                terms.Add(
                    exponent
                        * (
                            sign > 0 || exponent is Number
                                ? Split(root, assumptions)
                                : Expr.Ln(MathFunction.Abs.Of(root))
                        )
                );
            }
            else if (exponent is not Number || (sign == 0 && exponent is not Number { Value.IsEven: true }))
            {
                unproved.Add(factor);
            }
            else
            {
                terms.Add(
                    exponent
                        * (
                            sign == 0 ? Expr.Ln(MathFunction.Abs.Of(root))
                            : sign < 0 ? Expr.Ln(-root)
                            : OfFactor(root)
                        )
                );
                unproved.Add(sign < 0 ? Power.Of(-1, exponent) : 1);
            }
        }

        Expr rest = Product.Of(unproved);
        return Sum.Of(terms)
            + (rest is Power { IsWhole: true } lone ? lone.Exponent * Expr.Ln(lone.Base) : Expr.Ln(rest));
    }

    /// <summary>Joins logarithms whose coefficients are equal or opposite: y·ln y − y·ln μ is y·ln(y/μ).</summary>
    public static Expr Join(Expr expr, Assumptions assumptions) =>
        expr.Rewrite(part => part is Sum ? JoinTerms(part, assumptions) : part);

    public static bool IsLogarithm(Expr expr) => MathFunction.Ln.ArgumentOf(expr) is not null;

    private static Expr JoinTerms(Expr sum, Assumptions assumptions)
    {
        List<Expr> others = [];
        List<(Expr Coefficient, Expr Argument, int Count)> groups = [];
        foreach (Expr term in sum.Terms)
        {
            if (term.Factors.Where(IsLogarithm).ToArray() is not [Invocation logarithm])
            {
                others.Add(term);
                continue;
            }

            Expr coefficient = Sum.Of([term / logarithm]);
            bool negative =
                coefficient is Sum ? assumptions.PrefersNegated(coefficient) : coefficient.Coefficient.Sign < 0;
            (coefficient, Expr argument) = negative
                ? (-coefficient, 1 / logarithm.Argument)
                : (coefficient, logarithm.Argument);
            int index = groups.FindIndex(group => group.Coefficient == coefficient);
            if (index < 0)
            {
                groups.Add((coefficient, argument, 1));
            }
            else
            {
                groups[index] = (coefficient, groups[index].Argument * argument, groups[index].Count + 1);
            }
        }

        return groups.TrueForAll(group => group.Count == 1)
            ? sum
            : Sum.Of(
                others.Concat(
                    groups.Select(group =>
                        group.Argument.Factors.All(factor =>
                            factor is Number number
                                ? number.Value.Numerator.IsOne
                                : factor.AsPower.Exponent.Coefficient.Sign < 0
                        )
                            ? Product.Of([-1, group.Coefficient, Expr.Ln(1 / group.Argument)])
                            : group.Coefficient * Expr.Ln(group.Argument)
                    )
                )
            );
    }

    private static Expr OfFactor(Expr factor) =>
        MathFunction.Gamma.ArgumentOf(factor) is { } argument ? MathFunction.LogGamma.Of(argument) : Expr.Ln(factor);

    /// <summary>By small primes, so that ln 4 and 2·ln 2 cancel.</summary>
    private static Expr OfWhole(BigInteger whole)
    {
        List<Expr> terms = [];
        foreach (int prime in new[] { 2, 3, 5, 7 })
        {
            for (; (whole % prime).IsZero; whole /= prime)
            {
                terms.Add(Expr.Ln(prime));
            }
        }

        return Sum.Of([.. terms, Expr.Ln((Rational)whole)]);
    }
}
