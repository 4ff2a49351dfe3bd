namespace GlmDerive.Algebra;

/// <summary>Multiplies out, and gathers again.</summary>
public static class Expansion
{
    /// <summary>Multiplies out products and positive whole powers of sums, but not denominators or arguments.</summary>
    public static Expr Expand(Expr expr) =>
        expr switch
        {
            Sum => expr.Map(Expand),
            Product => expr.Operands.Select(Expand).Aggregate(Multiply),
            Power { Base: Sum, Exponent: Number { Value: { IsInteger: true, Sign: > 0 } times } } power => Enumerable
                .Repeat(
                    Expand(power.Base),
                    times.Numerator <= 1000
                        ? (int)times.Numerator
                        : throw new TooLargeException("it raises a sum to a power above 1000")
                )
                .Aggregate(Multiply),
            _ => expr,
        };

    /// <summary>
    /// Writes an expression as a sum of coefficient × part, where the parts are products of the factors that are
    /// <paramref name="wanted"/>. Only a sum that is a term's one wanted factor is multiplied out.
    /// </summary>
    public static List<(Expr Coefficient, Expr Part)> Collect(Expr expr, Func<Expr, bool> wanted)
    {
        var coefficients = new SortedDictionary<Expr, Expr>(ExprOrder.Instance);
        Add(expr, 1);
        return [.. coefficients.Where(pair => pair.Value != Number.Zero).Select(pair => (pair.Value, pair.Key))];

        void Add(Expr sum, Expr times)
        {
            foreach (Expr term in sum.Terms)
            {
                Expr part = Product.Of(term.Factors.Where(wanted)),
                    coefficient = Product.Of([times, .. term.Factors.Where(factor => !wanted(factor))]);
                if (part is Sum)
                {
                    Add(part, coefficient);
                }
                else
                {
                    coefficients[part] = coefficients.TryGetValue(part, out Expr? earlier)
                        ? earlier + coefficient
                        : coefficient;
                }
            }
        }
    }

    /// <summary>The coefficients of a polynomial in one symbol, lowest first; null for anything else.</summary>
    public static Expr[]? PolynomialIn(Expr expr, Symbol symbol, int highestDegree)
    {
        Expr[] coefficients = [.. Enumerable.Repeat(Number.Zero, highestDegree + 1)];
        int degree = 0;
        foreach ((Expr coefficient, Expr part) in Collect(Expand(expr), factor => factor.Has(symbol)))
        {
            int power = Enumerable
                .Range(0, highestDegree + 1)
                .TakeWhile(candidate => symbol.Pow(candidate) != part)
                .Count();
            if (power > highestDegree)
            {
                return null;
            }

            (coefficients[power], degree) = (coefficient, Math.Max(degree, power));
        }

        return [.. coefficients.Take(degree + 1)];
    }

    /// <summary>Replaces the chosen calls by their definitions, where they have one.</summary>
    public static Expr Define(Expr expr, Func<Invocation, bool> chosen) =>
        expr.Rewrite(part =>
            part is Invocation { Function.Definition: { } definition } call && chosen(call)
                ? Define(definition(call.Operands), chosen)
                : part
        );

    private static Expr Multiply(Expr left, Expr right) =>
        Sum.Of(left.Terms.SelectMany(a => right.Terms.Select(b => a * b)));
}
