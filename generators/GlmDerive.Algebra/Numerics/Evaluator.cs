using Point = System.Collections.Generic.IReadOnlyDictionary<GlmDerive.Algebra.Symbol, double>;

namespace GlmDerive.Algebra;

/// <summary>
/// Evaluates expressions in double precision, to check a derivation and to draw it. No fit runs through it.
/// </summary>
public static class Evaluator
{
    /// <summary>NaN where there is no real value.</summary>
    public static double At(this Expr expr, Point point) => Compile(expr, null, point)(0);

    /// <summary>Charges the budget for evaluating a compiled expression of some size.</summary>
    public static void Spend(int evaluations, int size) => Work.Spend(1 + (evaluations * size / 5));

    public static double Value(this Expr constant) => constant.At(new Dictionary<Symbol, double>());

    /// <summary>The expression as a function of one symbol, with the others as the point has them.</summary>
    public static Func<double, double> Compile(Expr expr, Symbol? variable, Point point) =>
        new Evaluation(variable, point).Of(expr);

    /// <summary>
    /// The logarithm of the magnitude, and the sign. A density is a product whose factors overflow long before it does.
    /// </summary>
    public static Func<double, (double Log, double Sign)> CompileLog(Expr expr, Symbol? variable, Point point) =>
        new Evaluation(variable, point).LogOf(expr);

    public static Dictionary<Symbol, double> With(this Point point, Symbol symbol, double value)
    {
        Dictionary<Symbol, double> copy = point.ToDictionary(pair => pair.Key, pair => pair.Value);
        copy[symbol] = value;
        return copy;
    }
}
