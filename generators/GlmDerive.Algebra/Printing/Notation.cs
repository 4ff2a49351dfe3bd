namespace GlmDerive.Algebra;

/// <summary>An expression as a book lays it out, with minus signs, fractions and roots. A printer adds the brackets that its medium needs.</summary>
public abstract record Notation
{
    private Notation()
    {
    }

    public static Notation Of(Expr expr) => Layout.Of(expr);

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
}
