using GlmDerive.Algebra;
using static GlmDerive.Compiler.CSharpText;

namespace GlmDerive.Compiler;

/// <summary>
/// A public member of a family or a link: its mathematics, and beneath it the formula that it runs. The base class
/// checks the range and chooses the precision.
/// </summary>
internal static class ScalarMember
{
    /// <summary>Writes one.</summary>
    /// <param name="name">The member, which the base class also has.</param>
    /// <param name="arguments">Its arguments. The last is the formula's own, and any other follows the symbols.</param>
    /// <param name="summary">What it computes.</param>
    /// <param name="formula">Lowered; null where it has no closed form.</param>
    /// <param name="variable">What the last argument stands for.</param>
    /// <param name="symbols">The formula's other inputs.</param>
    public static string Write(
        string name,
        string[] arguments,
        string summary,
        Expr? formula,
        Symbol variable,
        IReadOnlyList<Symbol> symbols
    )
    {
        string heading =
            $"{DocComment("summary", summary + ".")}\npublic override double "
            + $"{name}({string.Join(", ", arguments.Select(argument => "double " + argument))})";
        string passed = string.Join(", ", arguments),
            last = arguments[arguments.Length - 1];
        if (formula is null)
        {
            return $"{heading} => base.{name}({passed});";
        }

        var method = new CSharpMethod(
            $"public static T At<T>(T {last}, {SpanOfSymbols})\n    where T : struct, Runtime::IReal<T>",
            CSharpMethod.Argument(variable, last),
            symbols
        );
        return $"{heading} => {name}By<{name}Formula>({passed});\n\n"
            + Braced($"internal readonly struct {name}Formula : Runtime::IFormula", [method.Returning(formula)]);
    }
}
