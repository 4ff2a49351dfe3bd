namespace GlmDerive.Algebra;

/// <summary>
/// Two or more factors, sorted by base, no two of one base and none a product. Only the first may be a number, and not
/// 0 or 1.
/// </summary>
public sealed class Product : Expr
{
    private Product(Expr[] factors)
        : base(211, factors) { }

    public static Expr Of(IEnumerable<Expr> factors)
    {
        Rational coefficient = 1;
        var byBase = new SortedDictionary<Expr, Expr>(ExprOrder.Instance);
        var waiting = new Stack<Expr>(factors);
        while (waiting.Count > 0)
        {
            Work.Spend(2);
            foreach (Expr factor in waiting.Pop().Factors)
            {
                (Expr root, Expr exponent) = factor.AsPower;
                if (factor is Number number)
                {
                    coefficient *= number.Value;
                }
                else if (byBase.TryGetValue(root, out Expr? earlier))
                {
                    byBase.Remove(root);
                    waiting.Push(root.Pow(earlier.AsPower.Exponent + exponent));
                }
                else
                {
                    byBase[root] = factor;
                }
            }
        }

        Expr[] rest = [.. byBase.Values];
        return coefficient.Sign == 0 || rest.Length == 0 ? coefficient
            : coefficient == 1 ? OfSorted(rest)
            : coefficient == -1 && rest is [Sum sum] ? Sum.Of([new Product([coefficient, sum])])
            : new Product([coefficient, .. rest]);
    }

    internal static Expr OfSorted(Expr[] factors) => factors.Length == 1 ? factors[0] : new Product(factors);

    private protected override Expr With(Expr[] operands) => Of(operands);
}
