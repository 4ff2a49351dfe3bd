namespace GlmDerive.Algebra;

/// <summary>
/// A sum or an integral of a body over an index. The index is bound: it means something only inside the body, and
/// <see cref="Expr.Has"/> and <see cref="Expr.Replace"/> do not see it. An end may be ±∞.
/// </summary>
public abstract class Accumulation : Expr
{
    private protected Accumulation(int seed, Expr body, Symbol index, Expr lower, Expr upper)
        : base(seed, [body, lower, upper], index) => Index = index;

    public Expr Body => Operands[0];

    public Symbol Index { get; }

    public Expr Lower => Operands[1];

    public Expr Upper => Operands[2];

    /// <summary>
    /// The body's exponentials, gammas and powers that are not whole. Its derivatives are multiples of this.
    /// </summary>
    public Expr Weight =>
        Product.Of(
            Body.Factors.Where(factor =>
                factor is Power { IsWhole: false }
                || (
                    factor.AsPower.Base is Invocation call
                    && (call.Function == MathFunction.Gamma || call.Function == MathFunction.Factorial)
                )
            )
        );

    /// <summary>A symbol for an index, which none of these expressions holds.</summary>
    public static Symbol FreshIndex(string name, params IEnumerable<Expr> around)
    {
        HashSet<string> taken =
        [
            .. around.SelectMany(expr => expr.Parts()).OfType<Symbol>().Select(symbol => symbol.Name),
        ];
        return new Symbol(
            Enumerable
                .Range(0, taken.Count + 1)
                .Select(count => count == 0 ? name : name + count)
                .First(candidate => !taken.Contains(candidate))
        );
    }

    /// <summary>Another body over the same values of the index.</summary>
    public Expr Over(Expr body) => Rebuilt(body, Index, Lower, Upper);

    public override bool Has(Symbol symbol) =>
        symbol == Index ? Lower.Has(symbol) || Upper.Has(symbol) : base.Has(symbol);

    public override Expr Replace(Expr old, Expr replacement)
    {
        if (Equals(old))
        {
            return replacement;
        }

        (Expr lower, Expr upper) = (Lower.Replace(old, replacement), Upper.Replace(old, replacement));
        if (old.Has(Index))
        {
            return Rebuilt(Body, Index, lower, upper);
        }

        // A replacement that holds the index's name would be captured by it.
        Symbol index = replacement.Has(Index) ? FreshIndex(Index.Name, Body, old, replacement) : Index;
        return Rebuilt(
            (index == Index ? Body : Body.Replace(Index, index)).Replace(old, replacement),
            index,
            lower,
            upper
        );
    }

    private protected abstract Expr Rebuilt(Expr body, Symbol index, Expr lower, Expr upper);

    private protected sealed override Expr With(Expr[] operands) =>
        Rebuilt(operands[0], Index, operands[1], operands[2]);
}

/// <summary>The sum over the whole numbers from ⌈lower⌉ to ⌊upper⌋. In its terms 0⁰ is 1 and 0·ln 0 is 0.</summary>
public sealed class Series : Accumulation
{
    private Series(Expr term, Symbol index, Expr lower, Expr upper)
        : base(701, term, index, lower, upper) { }

    public static Expr Of(Expr term, Symbol index, Expr lower, Expr upper) =>
        term == Number.Zero || Condition.Less(upper, lower) == Number.One
            ? Number.Zero
            : new Series(term, index, lower, upper);

    private protected override Expr Rebuilt(Expr body, Symbol index, Expr lower, Expr upper) =>
        Of(body, index, lower, upper);
}

/// <summary>A definite integral. A declaration cannot write one.</summary>
public sealed class Integral : Accumulation
{
    private Integral(Expr integrand, Symbol index, Expr lower, Expr upper)
        : base(809, integrand, index, lower, upper) { }

    public static Expr Of(Expr integrand, Symbol index, Expr lower, Expr upper) =>
        integrand == Number.Zero || lower == upper ? Number.Zero : new Integral(integrand, index, lower, upper);

    private protected override Expr Rebuilt(Expr body, Symbol index, Expr lower, Expr upper) =>
        Of(body, index, lower, upper);
}
