using System.ComponentModel;
using GlmDerive.Numerics;

namespace GlmDerive.Runtime;

/// <summary>The formula of one public member of a family or a link. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IFormula
{
    /// <summary>Its value, in any kind of number.</summary>
    static abstract T At<T>(T x, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>;
}

/// <summary>x, symbols → a formula's value.</summary>
internal readonly struct FormulaCalculation<TFormula> : ICalculation
    where TFormula : struct, IFormula
{
    /// <summary>The value to twelve digits.</summary>
    public static double Evaluate(double x, double[] symbols) =>
        Escalation.One(default(FormulaCalculation<TFormula>), [x, .. symbols]) + 0.0;

    public void Run<T>(ReadOnlySpan<T> inputs, Span<T> outputs)
        where T : struct, IReal<T> => outputs[0] = TFormula.At(inputs[0], inputs[1..]);
}
