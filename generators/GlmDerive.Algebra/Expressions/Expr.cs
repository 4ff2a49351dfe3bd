namespace GlmDerive.Algebra;

/// <summary>
/// An immutable expression, equal to another of the same structure. Sums and products are flat, sorted and merged from
/// the moment they are built; there is no node for minus or divide. Building uses only rules that hold whatever the
/// signs.
/// </summary>
public abstract class Expr : IEquatable<Expr>
{
    public const int MostNodes = 20_000;
    public const int MostDepth = 150;

    private readonly int hash;

    /// <summary>
    /// One bit for each symbol inside, shared by names that hash alike: it settles most calls of <see cref="Has"/>.
    /// </summary>
    private readonly ulong symbolBits;

    private readonly int depth;

    private protected Expr(int seed, Expr[] operands, Symbol? bound = null)
    {
        Work.Spend(1 + operands.Length);
        (Operands, hash, Size, depth) = (operands, seed, 1, 1);
        symbolBits = this is Symbol ? 1UL << (seed & 63) : 0;
        foreach (Expr operand in operands)
        {
            hash = unchecked((hash * 486187739) + operand.hash);
            symbolBits |= operand.symbolBits;
            Size += operand.Size;
            depth = Math.Max(depth, operand.depth + 1);
        }

        if (bound is not null)
        {
            symbolBits = operands[0]
                .FreeSymbols()
                .Where(symbol => symbol != bound)
                .Concat(operands.Skip(1))
                .Aggregate(0UL, (bits, free) => bits | free.symbolBits);
        }

        if (Size > MostNodes || depth > MostDepth)
        {
            throw new TooLargeException($"written out, it has more than {MostNodes} parts or {MostDepth} levels");
        }
    }

    public IReadOnlyList<Expr> Operands { get; }

    /// <summary>The number of nodes, written out as a tree.</summary>
    public int Size { get; }

    /// <summary>It holds no symbol.</summary>
    public bool IsConstant => symbolBits == 0;

    /// <summary>The terms of a sum; anything else is its own only term.</summary>
    public IReadOnlyList<Expr> Terms => this is Sum ? Operands : [this];

    public IReadOnlyList<Expr> Factors => this is Product ? Operands : [this];

    /// <summary>The numeric factor.</summary>
    public Rational Coefficient => Factors[0] is Number number ? number.Value : 1;

    /// <summary>This as a power, if only a first one.</summary>
    public (Expr Base, Expr Exponent) AsPower =>
        this is Power power ? (power.Base, power.Exponent) : (this, Number.One);

    public static implicit operator Expr(int value) => new Number(value);

    public static implicit operator Expr(Rational value) => new Number(value);

    public static bool operator ==(Expr? left, Expr? right) => left?.Equals(right) ?? right is null;

    public static bool operator !=(Expr? left, Expr? right) => !(left == right);

    public static Expr operator +(Expr left, Expr right) => Sum.Of([left, right]);

    public static Expr operator -(Expr value) => Product.Of([-1, value]);

    public static Expr operator -(Expr left, Expr right) => left + -right;

    public static Expr operator *(Expr left, Expr right) => Product.Of([left, right]);

    public static Expr operator /(Expr left, Expr right) =>
        Product.Of([left, .. right.Factors.Select(factor => factor.Pow(-1))]);

    public static Expr Exp(Expr exponent) => Constant.E.Pow(exponent);

    public static Expr Ln(Expr argument) => MathFunction.Ln.Of(argument);

    public static Expr Sqrt(Expr argument) => argument.Pow(new Rational(1, 2));

    public Expr Pow(Expr exponent) => Power.Of(this, exponent);

    public virtual bool Has(Symbol symbol) =>
        (symbolBits & symbol.symbolBits) != 0 && (Equals(symbol) || Operands.Any(operand => operand.Has(symbol)));

    /// <summary>This and every expression inside it, outermost first.</summary>
    public List<Expr> Parts()
    {
        List<Expr> parts = [this];
        for (int index = 0; index < parts.Count; index++)
        {
            parts.AddRange(parts[index].Operands);
        }

        Work.Spend(parts.Count / 4);
        return parts;
    }

    /// <summary>The symbols that need a value, which leaves out the index of a sum or an integral.</summary>
    public IEnumerable<Symbol> FreeSymbols() => Parts().OfType<Symbol>().Distinct().Where(Has);

    /// <summary>The same operation on changed operands.</summary>
    public virtual Expr Map(Func<Expr, Expr> change)
    {
        Work.Spend(1);
        Expr[] changed = [.. Operands.Select(change)];
        return changed.SequenceEqual(Operands) ? this : With(changed);
    }

    /// <summary>Applies a rule to every part, innermost first.</summary>
    public Expr Rewrite(Func<Expr, Expr> rule) => rule(Map(operand => operand.Rewrite(rule)));

    public virtual Expr Replace(Expr old, Expr replacement) =>
        Equals(old) ? replacement
        : (symbolBits & old.symbolBits) != old.symbolBits ? this
        : Map(operand => operand.Replace(old, replacement));

    /// <summary>The product of the factors that lack a symbol, and that of the others.</summary>
    public (Expr Free, Expr Dependent) SplitFactors(Symbol symbol) =>
        (
            Product.Of(Factors.Where(factor => !factor.Has(symbol))),
            Product.Of(Factors.Where(factor => factor.Has(symbol)))
        );

    /// <summary>The sum of the terms that lack a symbol, and that of the others.</summary>
    public (Expr Free, Expr Dependent) SplitTerms(Symbol symbol) =>
        (Sum.Of(Terms.Where(term => !term.Has(symbol))), Sum.Of(Terms.Where(term => term.Has(symbol))));

    public Expr WithoutCoefficient() =>
        this is Number ? Number.One
        : Factors[0] is Number ? Product.OfSorted([.. Operands.Skip(1)])
        : this;

    public bool Equals(Expr? other) =>
        ReferenceEquals(this, other)
        || (other is not null && hash == other.hash && ExprOrder.Instance.Compare(this, other) == 0);

    public sealed override bool Equals(object? obj) => Equals(obj as Expr);

    public sealed override int GetHashCode() => hash;

    public sealed override string ToString() => SyntaxPrinter.Print(this);

    private protected virtual Expr With(Expr[] operands) => this;
}
