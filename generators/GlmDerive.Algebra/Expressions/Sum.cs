namespace GlmDerive.Algebra;

/// <summary>
/// Two or more terms, sorted, no two alike but for a numeric factor. None is 0, a sum, or a number times a sum.
/// </summary>
public sealed class Sum : Expr
{
    private Sum(Expr[] terms)
        : base(101, terms) { }

    public static Expr Of(IEnumerable<Expr> terms)
    {
        var merged = new SortedDictionary<Expr, Rational>(ExprOrder.Instance);
        foreach (Expr term in terms)
        {
            Add(term, 1);
        }

        Expr[] kept = [.. merged.Where(pair => pair.Value.Sign != 0).Select(pair => Scaled(pair.Key, pair.Value))];
        return kept.Length switch
        {
            0 => Number.Zero,
            1 => kept[0],
            _ => new Sum(kept),
        };

        void Add(Expr term, Rational times)
        {
            Work.Spend(2);
            Expr rest = term.WithoutCoefficient();
            times *= term.Coefficient;
            if (rest is not Sum)
            {
                merged[rest] = merged.TryGetValue(rest, out Rational earlier) ? earlier + times : times;
                return;
            }

            foreach (Expr inner in rest.Operands)
            {
                Add(inner, times);
            }
        }
    }

    private protected override Expr With(Expr[] operands) => Of(operands);

    private static Expr Scaled(Expr term, Rational coefficient) =>
        term is Number ? coefficient
        : coefficient == 1 ? term
        : Product.OfSorted([coefficient, .. term.Factors]);
}
