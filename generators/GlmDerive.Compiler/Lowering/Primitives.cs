using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// The operations that lowered formulas are made of, by the names that the library's <c>IReal</c> gives them. To the
/// algebra they are opaque, so it does not undo a rewrite.
/// </summary>
internal static class Primitives
{
    public static readonly MathFunction IfLess = new("IfLess", 4);
    public static readonly MathFunction Sqrt = new("Sqrt");
    public static readonly MathFunction Exp = new("Exp");
    public static readonly MathFunction ExpM1 = new("ExpM1");
    public static readonly MathFunction Log1P = new("Log1P");
    public static readonly MathFunction Log1MExp = new("Log1MExp");
    public static readonly MathFunction Times = new("Times", 2);
    public static readonly MathFunction Pow = new("Pow", 2);
    public static readonly MathFunction LogLowerGamma = new("LogLowerGamma", 2);
    public static readonly MathFunction LogUpperGamma = new("LogUpperGamma", 2);

    /// <summary>From a, b, x and 1 − x.</summary>
    public static readonly MathFunction LogIncompleteBeta = new("LogIncompleteBeta", 4);

    public static readonly MathFunction LogHalfErfc = new("LogHalfErfc")
    {
        Slope = f => -Expr.Exp(-f.Argument.Pow(2) - f) / Expr.Sqrt(Constant.Pi),
    };

    public static readonly MathFunction LogBesselI = new("LogBesselI", 2)
    {
        Slope = f => Expr.Exp(NextOrder(f) - f) + (f.Operands[0] / f.Argument),
    };

    public static readonly MathFunction LogBesselK = new("LogBesselK", 2)
    {
        Slope = f => (f.Operands[0] / f.Argument) - Expr.Exp(NextOrder(f) - f),
    };

    /// <summary>
    /// From the index, the log weight, the factor and the two ends. It stands only inside its two parts.
    /// </summary>
    public static readonly MathFunction Sum = new("Sum", 5),
        Integrate = new("Integrate", 5);

    /// <summary>The parts of a sum or an integral, whose value is e^LogScale·Total.</summary>
    public static readonly MathFunction LogScale = new("LogScale"),
        Total = new("Total");

    /// <summary>ln(eᵃ + eᵇ). The definition serves only to differentiate it.</summary>
    public static readonly MathFunction LogAddExp = new("LogAddExp", 2)
    {
        Definition = a => a[0] + LogisticFunctions.Softplus.Of(a[1] - a[0]),
    };

    /// <summary>Not an operation: it keeps its argument whole, so that it is computed once.</summary>
    public static readonly MathFunction Whole = new("Whole") { Exact = a => a[0].Operands.Count == 0 ? a[0] : null };

    /// <summary>NaN, for a moment that does not exist.</summary>
    public static readonly Symbol Undefined = new("#undefined");

    /// <summary>
    /// The operation that computes a function, and any order that comes before its arguments. A function of the algebra
    /// that has none is replaced by its definition.
    /// </summary>
    public static (string Name, int? Order)? Of(MathFunction function) =>
        function.Name switch
        {
            "ln" => ("Log", null),
            "lgamma" => ("LogGamma", null),
            "digamma" => ("Polygamma", 0),
            "trigamma" => ("Polygamma", 1),
            "zeta" => ("Zeta", 0),
            "zetaDerivative" => ("Zeta", null),
            "abs" or "polygamma" or "erf" or "sin" or "cos" or "arctan" or "asinh" => (
                char.ToUpperInvariant(function.Name[0]) + function.Name.Substring(1),
                null
            ),
            _ => char.IsUpper(function.Name[0]) ? (function.Name, null) : null,
        };

    public static bool IsTransparent(Expr expr) =>
        expr is Invocation call && (call.Function == Whole || call.Function == Ranges.Held);

    public static bool IsReduction(Expr expr) =>
        expr is Invocation call && (call.Function == Sum || call.Function == Integrate);

    /// <summary>The logarithm of a special function, or of a sum's scale.</summary>
    public static bool IsSpecialLogarithm(Expr expr) =>
        expr is Invocation call
        && Array.IndexOf(
            [LogHalfErfc, LogLowerGamma, LogUpperGamma, LogIncompleteBeta, LogBesselI, LogBesselK, LogScale],
            call.Function
        ) >= 0;

    private static Expr NextOrder(Invocation bessel) => bessel.Function.Of(bessel.Operands[0] + 1, bessel.Argument);
}
