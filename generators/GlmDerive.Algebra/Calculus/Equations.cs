namespace GlmDerive.Algebra;

/// <summary>
/// Solves f(x) = value by undoing one operation at a time, and by the formulas for degrees one and two in a common
/// subexpression.
/// </summary>
public static class Equations
{
    private const int Deepest = 12;

    /// <summary>Candidates for x. Some may be spurious or lie outside x's set, so the caller must try each.</summary>
    public static IEnumerable<Expr> Solve(Expr function, Symbol x, Expr value) => Isolate(function, x, value, 0);

    private static IEnumerable<Expr> Isolate(Expr left, Symbol x, Expr right, int depth)
    {
        if (left == x)
        {
            return [right];
        }

        return depth > Deepest || !left.Has(x)
            ? []
            : Undo(left, x, right).SelectMany(step => Isolate(step.Left, x, step.Right, depth + 1));
    }

    private static IEnumerable<(Expr Left, Expr Right)> Undo(Expr left, Symbol x, Expr right) =>
        left switch
        {
            Sum when left.SplitTerms(x) is var (free, dependent) && free != Number.Zero => [(dependent, right - free)],
            Product when left.SplitFactors(x) is var (free, dependent) && free != Number.One =>
            [
                (dependent, right / free),
            ],
            Power power when !power.Base.Has(x) => [(power.Exponent, Expr.Ln(right) / Expr.Ln(power.Base))],
            Power power when !power.Exponent.Has(x) => Roots(right, power.Exponent).Select(root => (power.Base, root)),
            Invocation { Function.Inverses: { } inverses } call => inverses(right)
                .Select(inverse => (call.Argument, inverse)),
            Sum when Exponentiate(left, x, right) is { } step => [step],
            Product when Identities.ByTangents(left) is var tangents && tangents.Size < left.Size =>
            [
                (tangents, right),
            ],
            Product when CommonExponent(left) is var common && common != Number.One && !common.Has(x) => Roots(
                    right,
                    common
                )
                .Select(root =>
                    (
                        Product.Of(
                            left.Factors.Select(factor => factor.AsPower.Base.Pow(factor.AsPower.Exponent / common))
                        ),
                        root
                    )
                ),
            _ => ByCommonSubexpression(
                Expansion.Define(left, call => call.Has(x) && call.Function.Inverses is null),
                x,
                right
            ),
        };

    private static Expr[] Roots(Expr value, Expr degree) =>
        degree switch
        {
            Number { Value.IsEven: true } => [value.Pow(1 / degree), -value.Pow(1 / degree)],
            Number { Value.IsInteger: true } when degree != -1 => [value.Pow(1 / degree), -(-value).Pow(1 / degree)],
            _ => [value.Pow(1 / degree)],
        };

    private static Expr CommonExponent(Expr product)
    {
        Expr[] exponents = [.. product.Factors.Select(factor => factor.AsPower.Exponent)];
        if (exponents.Select(exponent => exponent.WithoutCoefficient()).Distinct().ToArray() is not [var shared])
        {
            return 1;
        }

        return shared
            * exponents.Aggregate(
                (Rational)0,
                (common, exponent) => Rational.CommonDivisor(common, exponent.Coefficient)
            );
    }

    /// <summary>c·ln u − c·ln v = z becomes u/v = e^(z/c).</summary>
    private static (Expr, Expr)? Exponentiate(Expr sum, Symbol x, Expr right)
    {
        List<(Expr Coefficient, Expr Part)> terms = Expansion.Collect(sum, factor => factor.Has(x));
        Expr? unit = terms.Find(term => Logarithms.IsLogarithm(term.Part)).Coefficient;
        return
            unit is null
            || terms.Exists(term => Logarithms.IsLogarithm(term.Part) && term.Coefficient / unit is not Number)
            ? null
            : (Product.Of(terms.Select(term => Expr.Exp(term.Part * term.Coefficient / unit))), Expr.Exp(right / unit));
    }

    private static IEnumerable<(Expr Left, Expr Right)> ByCommonSubexpression(Expr left, Symbol x, Expr right)
    {
        var (atoms, value) = (new AtomTable(), new Symbol("="));
        Polynomial equation = RationalFunction.Of(right == Number.Zero ? left : left - value, atoms).Numerator();
        int[] unknowns = [.. equation.Variables.Where(variable => atoms.Power(variable, 1).Has(x))];
        if (unknowns is not [var unknown])
        {
            // A + B·√C = 0 becomes A² − B²·C = 0, which a second pass can take.
            return unknowns
                .Where(variable =>
                    equation.Degree(variable) == 1 && atoms.Power(variable, 1).AsPower.Exponent == new Rational(1, 2)
                )
                .Take(1)
                .Select(radical =>
                    (
                        Parts: equation.Coefficients(radical).Values.Select(atoms.ToExpr).ToArray(),
                        Square: atoms.Power(radical, 2)
                    )
                )
                .Where(found => found.Parts.Length == 2)
                .Select(found =>
                    (
                        Expansion.Expand(
                            (found.Parts[0].Pow(2) - (found.Parts[1].Pow(2) * found.Square)).Replace(value, right)
                        ),
                        (Expr)0
                    )
                );
        }

        SortedDictionary<int, Polynomial> coefficients = equation.Coefficients(unknown);
        int lowest = coefficients.Keys.First(),
            degree = coefficients.Keys.Last() - lowest;
        Expr c = At(0),
            a = At(degree);
        if (coefficients.Count == 2)
        {
            return [(atoms.Power(unknown, degree), -c / a)];
        }

        if (coefficients.Count != 3 || degree % 2 != 0 || !coefficients.ContainsKey(lowest + (degree / 2)))
        {
            return [];
        }

        Expr b = At(degree / 2),
            root = Expr.Sqrt(Expansion.Expand(b.Pow(2) - (4 * a * c)));
        return new[] { root, -root }.Select(signed => (atoms.Power(unknown, degree / 2), (signed - b) / (2 * a)));

        Expr At(int power) => atoms.ToExpr(coefficients[lowest + power]).Replace(value, right);
    }
}
