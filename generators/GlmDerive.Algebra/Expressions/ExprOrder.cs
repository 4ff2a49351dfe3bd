namespace GlmDerive.Algebra;

/// <summary>The one total order of expressions. Numbers come first.</summary>
public sealed class ExprOrder : IComparer<Expr>
{
    public static ExprOrder Instance { get; } = new();

    public int Compare(Expr x, Expr y)
    {
        if (ReferenceEquals(x, y))
        {
            return 0;
        }

        int order = (x, y) switch
        {
            (Number a, Number b) => (a.Value.Numerator * b.Value.Denominator).CompareTo(
                b.Value.Numerator * a.Value.Denominator
            ),
            (Constant a, Constant b) => string.CompareOrdinal(a.Name, b.Name),
            (Symbol a, Symbol b) => string.CompareOrdinal(a.Name, b.Name),
            (Invocation a, Invocation b) => string.CompareOrdinal(a.Function.Name, b.Function.Name),
            (Condition a, Condition b) => a.Relation - b.Relation,
            (Accumulation a, Accumulation b) when Rank(a) == Rank(b) => string.CompareOrdinal(
                a.Index.Name,
                b.Index.Name
            ),
            _ => Rank(x) - Rank(y),
        };
        for (int index = 0; order == 0 && index < Math.Min(x.Operands.Count, y.Operands.Count); index++)
        {
            order = Compare(x.Operands[index], y.Operands[index]);
        }

        return order != 0 ? order : x.Operands.Count - y.Operands.Count;
    }

    private static int Rank(Expr expr) =>
        expr switch
        {
            Number => 0,
            Constant => 1,
            Symbol => 2,
            Power => 3,
            Product => 4,
            Sum => 5,
            Invocation => 6,
            Condition => 7,
            Conditional => 8,
            Series => 9,
            _ => 10,
        };
}
