namespace GlmDerive.Algebra;

/// <summary>
/// The bounds of symbols, and the signs that they prove. A bound may hold symbols that were added earlier.
/// </summary>
public sealed class Assumptions
{
    private readonly (Symbol Symbol, Expr Lower, Expr Upper)[] bounds;
    private readonly Expr[] positives;
    private readonly Dictionary<Expr, int> signs = [];

    public Assumptions()
        : this([], []) { }

    private Assumptions((Symbol, Expr, Expr)[] bounds, Expr[] positives) =>
        (this.bounds, this.positives) = (bounds, positives);

    /// <summary>These, and that some expressions are positive.</summary>
    public Assumptions Given(IEnumerable<Expr> positive) => new(bounds, [.. positives, .. positive]);

    /// <summary>These, and the bounds of the index inside a sum or an integral.</summary>
    public Assumptions Inside(Accumulation accumulation) =>
        With(accumulation.Index, accumulation.Lower, accumulation.Upper);

    public Assumptions With(Symbol symbol, Expr lower, Expr upper) =>
        new(
            [.. bounds.Where(bound => bound.Symbol != symbol), (symbol, Outermost(lower, -1), Outermost(upper, 1))],
            positives
        );

    /// <summary>1 if the expression is proved never negative, −1 if never positive, and otherwise 0.</summary>
    public int SignOf(Expr expr)
    {
        if (!signs.TryGetValue(expr, out int sign))
        {
            signs[expr] = sign = expr switch
            {
                _ when RangeOf(expr).Sign is not 0 and var evident => evident,
                Product => expr.Operands.Aggregate(1, (product, factor) => product * SignOf(factor)),
                Power { IsWhole: true } power => SignOf(power.Base),
                Power power => Math.Max(SignOf(power.Base), 0),
                Sum => SignOfSum(expr),
                Invocation call when call.Function == MathFunction.Ln => SignOf(call.Argument - 1),
                _ => 0,
            };
        }

        return sign;
    }

    /// <summary>
    /// Whether a sum reads better negated: so that it is positive, or has fewer minus signs, or adds the symbol that
    /// came last.
    /// </summary>
    public bool PrefersNegated(Expr sum)
    {
        int sign = SignOf(sum) is not 0 and var proved ? proved : sum.Terms.Sum(term => term.Coefficient.Sign);
        for (int index = bounds.Length - 1; sign == 0 && index >= 0; index--)
        {
            sign = sum.Terms.Where(term => term.Has(bounds[index].Symbol)).Sum(term => term.Coefficient.Sign);
        }

        return sign < 0;
    }

    /// <summary>Bounds on an expression's values, which need not be the tightest.</summary>
    public Interval RangeOf(Expr expr)
    {
        Work.Spend(2);
        return expr switch
        {
            _ when Array.IndexOf(positives, expr) >= 0 => Interval.Positive,
            Conditional choice when (RangeOf(choice.Then), RangeOf(choice.Otherwise)) is var (a, b) => new(
                Math.Min(a.Lower, b.Lower),
                Math.Max(a.Upper, b.Upper)
            ),
            Accumulation accumulation => Inside(accumulation).RangeOf(accumulation.Body) * Interval.Positive,
            Number or Constant => new(expr.Value(), expr.Value()),
            Symbol => Array.Find(bounds, bound => bound.Symbol == expr) is { Symbol: not null } found
                ? new(RangeOf(found.Lower).Lower, RangeOf(found.Upper).Upper)
                : Interval.Everything,
            Sum => expr.Operands.Select(RangeOf).Aggregate((a, b) => a + b),
            Product => expr.Operands.Select(RangeOf).Aggregate((a, b) => a * b),
            Power { Exponent: Number exponent } power => RangeOf(power.Base).Pow(exponent.Value),
            Power power when RangeOf(power.Base) is { Lower: >= 0 } root => (
                root.Rising(Math.Log) * RangeOf(power.Exponent)
            ).Rising(Math.Exp),
            Invocation { Function.Image: { } image } call => image(RangeOf(call.Argument)),
            Invocation { Function.Definition: { } definition } => RangeOf(definition(expr.Operands)),
            _ => Interval.Everything,
        };
    }

    /// <summary>An end that depends on a condition proves nothing.</summary>
    private static Expr Outermost(Expr end, int side) => end is Conditional ? side * Constant.Infinity : end;

    /// <summary>
    /// Intervals forget that y lies above m. So each symbol is written as its bound plus a positive excess, and the sum
    /// is put over one denominator, where the sign may be plain to see.
    /// </summary>
    private int SignOfSum(Expr sum)
    {
        Assumptions excesses = this;
        for (int index = bounds.Length - 1; index >= 0; index--)
        {
            (Symbol symbol, Expr lower, Expr upper) = bounds[index];
            (bool below, bool above) = (Constant.InfiniteSign(lower) == 0, Constant.InfiniteSign(upper) == 0);
            if (sum.Has(symbol) && (below || above))
            {
                var excess = new Symbol(symbol.Name + "+");
                sum = sum.Replace(
                    symbol,
                    !above ? lower + excess
                        : !below ? upper - excess
                        : (lower + (upper * excess)) / (1 + excess)
                );
                excesses = excesses.With(excess, 0, Constant.Infinity);
            }
        }

        // A bound may be a logarithm, whose exponential shows only after one factoring.
        return Work.Attempt(20_000, () => Factoring.Factor(Factoring.Factor(sum))) is { } factored
            ? excesses.RangeOf(factored).Sign
            : 0;
    }
}
