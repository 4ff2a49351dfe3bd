using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// The operations of the library's <c>IReal</c>, by its names. To the algebra they are opaque, so it does not undo a
/// rewrite.
/// </summary>
internal static class Primitives
{
    public static readonly MathFunction IfLess = new("IfLess", 4);
    public static readonly MathFunction Sqrt = new("Sqrt");
    public static readonly MathFunction Exp = new("Exp");
    public static readonly MathFunction ExpM1 = new("ExpM1");
    public static readonly MathFunction Log1P = new("Log1P");
    public static readonly MathFunction Log1MExp = new("Log1MExp");
    public static readonly MathFunction LogHalfErfc = new("LogHalfErfc");
    public static readonly MathFunction Times = new("Times", 2);
    public static readonly MathFunction Pow = new("Pow", 2);

    /// <summary>Not an operation: it keeps its argument whole, so that it is computed once.</summary>
    public static readonly MathFunction Whole = new("Whole") { Exact = a => a[0].Operands.Count == 0 ? a[0] : null };

    /// <summary>
    /// How a call starts in C#. A function of the algebra that is not here is replaced by its definition.
    /// </summary>
    public static string? Opening(MathFunction function) =>
        function.Name switch
        {
            "ln" => "T.Log(",
            "lgamma" => "T.LogGamma(",
            "digamma" => "T.Polygamma(0, ",
            "trigamma" => "T.Polygamma(1, ",
            "abs" or "polygamma" or "erf" or "sin" or "cos" or "arctan" =>
                $"T.{CSharpText.Capitalised(function.Name)}(",
            _ => char.IsUpper(function.Name[0]) ? $"T.{function.Name}(" : null,
        };
}
