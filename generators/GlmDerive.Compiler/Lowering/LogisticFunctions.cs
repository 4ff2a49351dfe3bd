using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// ln(1 + eˣ) and its derivatives, kept as functions while a log density is differentiated, and then written in
/// e^(−|x|), which cannot overflow.
/// </summary>
internal static class LogisticFunctions
{
    public static readonly MathFunction Softplus = new("Softplus") { Slope = f => Logistic!.Of(f.Argument) };

    /// <summary>1/(1 + e^(−x)).</summary>
    private static readonly MathFunction Logistic = new("Logistic") { Slope = f => LogisticSlope!.Of(f.Argument) };

    private static readonly MathFunction LogisticSlope = new("LogisticSlope");

    /// <summary>One of these functions in primitives; anything else as it is.</summary>
    public static Expr Define(Expr part)
    {
        if (
            part is not Invocation { Operands: [var x] } call
            || (call.Function != Softplus && call.Function != Logistic && call.Function != LogisticSlope)
        )
        {
            return part;
        }

        Expr small = Primitives.Exp.Of(-MathFunction.Abs.Of(x));
        return call.Function == Softplus
            ? Primitives.Whole.Of(Primitives.IfLess.Of(x, 0, 0, x) + Primitives.Log1P.Of(small))
            : Primitives.Whole.Of(
                call.Function == Logistic
                    ? Primitives.IfLess.Of(x, 0, small, 1) / (1 + small)
                    : small / (1 + small).Pow(2)
            );
    }
}
