namespace GlmDerive.Algebra;

public sealed class Number(Rational value) : Expr(value.GetHashCode(), [])
{
    public static Number Zero { get; } = new(0);

    public static Number One { get; } = new(1);

    public Rational Value { get; } = value;
}

public sealed class Symbol(string name)
    : Expr(name.Aggregate(17, (hash, letter) => unchecked((hash * 31) + letter)), [])
{
    public string Name { get; } = name;
}

/// <summary>π, e, or the infinity that bounds a set. A symbol may have the same name.</summary>
public sealed class Constant : Expr
{
    private Constant(string name, double value)
        : base(name.Length, []) => (Name, Value) = (name, value);

    public static Constant Pi { get; } = new("pi", Math.PI);

    public static Constant E { get; } = new("e", Math.E);

    /// <summary>Stands only alone or negated: arithmetic does not know it.</summary>
    public static Constant Infinity { get; } = new("inf", double.PositiveInfinity);

    public string Name { get; }

    public double Value { get; }

    /// <summary>1 for +∞, −1 for −∞, and 0 for anything finite.</summary>
    public static int InfiniteSign(Expr value) => value.WithoutCoefficient() == Infinity ? value.Coefficient.Sign : 0;
}
