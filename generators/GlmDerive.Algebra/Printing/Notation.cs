namespace GlmDerive.Algebra;

/// <summary>
/// An expression as a book lays it out, with minus signs, fractions and roots. A printer adds the brackets that its
/// medium needs.
/// </summary>
public abstract record Notation
{
    private Notation() { }

    /// <summary>
    /// Lays an expression out. Its <paramref name="variables"/> lead a sum and end a product, the first most of all:
    /// y + k, but ky.
    /// </summary>
    public static Notation Of(Expr expr, params Symbol[] variables) =>
        new Layout(variables, keepsStructure: false).Of(expr);

    /// <summary>A whole number or a decimal, with no sign.</summary>
    public sealed record Numeral(string Digits) : Notation;

    public sealed record Name(string Text) : Notation;

    public sealed record NamedConstant(Constant Value) : Notation;

    /// <summary>A sum, or a single negated term.</summary>
    public sealed record Terms(IReadOnlyList<(bool IsNegative, Notation Term)> Items) : Notation;

    public sealed record Factors(IReadOnlyList<Notation> Items) : Notation;

    public sealed record Fraction(Notation Top, Notation Bottom) : Notation;

    public sealed record Raised(Notation Base, Notation Exponent) : Notation;

    public sealed record Exponential(Notation Exponent) : Notation;

    public sealed record Root(Notation Radicand) : Notation;

    public sealed record Applied(string Function, IReadOnlyList<Notation> Arguments) : Notation;

    /// <summary>A comparison, or two conditions joined.</summary>
    public sealed record Related(Notation Left, Relation Relation, Notation Right) : Notation;

    public sealed record Cases(Notation Test, Notation Then, Notation Otherwise) : Notation;

    /// <summary>A sum or an integral.</summary>
    public sealed record Accumulated(bool IsSum, Notation Body, Notation Index, Notation Lower, Notation Upper)
        : Notation;

    /// <summary>
    /// Things side by side, with no brackets added. This node and those below write what is said about expressions.
    /// </summary>
    public sealed record Row(IReadOnlyList<Notation> Items) : Notation;

    /// <summary>One character that is neither a letter nor a digit, such as =, ∫ or a prime.</summary>
    public sealed record Mark(char Character) : Notation;

    public sealed record Bracketed(char Open, Notation Inner, char Close) : Notation;

    public sealed record Lowered(Notation Base, Notation Index) : Notation;

    /// <summary>Upright text.</summary>
    public sealed record Words(string Text) : Notation;
}
