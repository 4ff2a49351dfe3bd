using System.Globalization;
using System.Numerics;
using GlmDerive.Algebra;
using static GlmDerive.Compiler.Operation;

namespace GlmDerive.Compiler;

/// <summary>Prints a list of assignments as C# that is generic in its kind of number, <c>T</c>.</summary>
/// <param name="inputs">The code of each input.</param>
/// <param name="result">What a result is assigned to, from its name.</param>
/// <param name="request">The condition under which the caller has asked for something, from its name.</param>
internal sealed class CSharpPrinter(
    IReadOnlyDictionary<Symbol, string> inputs,
    Func<string, string> result,
    Func<string, string> request
)
{
    /// <summary>The largest denominator whose fractions are written as decimals, which are then exact.</summary>
    private const int LargestExactDenominator = 16;

    /// <summary>How loosely a piece of code binds.</summary>
    private enum Binding
    {
        Atom,
        Product,
        Sum,
    }

    /// <summary>A blank line comes before each comment and each block.</summary>
    public string Print(IReadOnlyList<Step> steps) =>
        string.Join(
            "\n",
            steps.Select(
                (step, index) =>
                    (index > 0 && step is Step.OnRequest or Step.Result { Meaning: not null } ? "\n" : "") + Print(step)
            )
        );

    public string Print(Operation operation) => Code(operation).Text;

    private static bool IsExact(Rational value) =>
        value.Denominator.IsPowerOfTwo && value.Denominator <= LargestExactDenominator;

    private static string Whole(BigInteger value) =>
        BigInteger.Abs(value) <= int.MaxValue
            ? value.ToString(CultureInfo.InvariantCulture)
            : CSharpText.Literal((double)value);

    private static string Decimal(Rational value) =>
        value.IsInteger ? Whole(value.Numerator) : CSharpText.Literal(value.ToDouble());

    private string Print(Step step) =>
        step switch
        {
            Step.Let { Value: Reduction } let => $"var {CSharpText.Identifier(let.Name)} = {Print(let.Value)};",
            Step.Let let => CSharpText.Wrapped($"T {CSharpText.Identifier(let.Name)} = {Print(let.Value)};"),
            Step.Result given => (given.Meaning is null ? "" : CSharpText.Comment(given.Meaning) + "\n")
                + CSharpText.Wrapped($"{result(given.Name)} = {Print(given.Value)};"),
            Step.OnRequest block => CSharpText.Braced($"if ({request(block.Request)})", [Print(block.Steps)]),
            _ => throw new ArgumentOutOfRangeException(nameof(step)),
        };

    private (string Text, Binding Binding) Code(Operation operation) =>
        operation switch
        {
            Literal { Value: var value } when IsExact(value) => (Decimal(value), Binding.Atom),
            Literal { Value: var value } => (
                $"(T)({Whole(value.Numerator)}) / {Whole(value.Denominator)}",
                Binding.Product
            ),
            NonFinite special => (CSharpText.Literal(special.Value), Binding.Atom),
            Pi => ("T.Pi", Binding.Atom),
            Input input => (inputs[input.Symbol], Binding.Atom),
            Local local => (CSharpText.Identifier(local.Name), Binding.Atom),
            Part part => ($"{Print(part.Whole)}.{part.Name}", Binding.Atom),
            Call call => ($"T.{call.Function}({string.Join(", ", call.Arguments.Select(Print))})", Binding.Atom),
            Addition sum => (SumCode(sum), Binding.Sum),
            Multiplication product => (ProductCode(product), Binding.Product),
            Reduction reduction => (ReductionCode(reduction), Binding.Atom),
            _ => throw new ArgumentOutOfRangeException(nameof(operation)),
        };

    private string SumCode(Addition sum)
    {
        bool addsNumbers = sum.Terms.Count(item => item.Term is Literal) > 1;
        return string.Concat(
            sum.Terms.Select(
                (item, index) =>
                    (
                        index == 0 ? ""
                        : item.IsSubtracted ? " - "
                        : " + "
                    ) + Operand(item.Term, Binding.Product, addsNumbers)
            )
        );
    }

    private string ProductCode(Multiplication product)
    {
        // A half is exact, and multiplying is quicker than dividing.
        Rational size = product.Coefficient.Magnitude,
            above = IsExact(size) ? size : size.Numerator;
        List<string> top = [.. product.Numerator.Select(factor => Operand(factor, Binding.Atom, true))],
            bottom = [.. product.Denominator.Select(factor => Operand(factor, Binding.Atom, true))];
        top.InsertRange(0, above != 1 || top.Count == 0 ? [Decimal(above)] : []);
        bottom.InsertRange(0, IsExact(size) ? [] : [Whole(size.Denominator)]);
        string under =
            bottom.Count == 0 ? ""
            : bottom.Count == 1 ? " / " + bottom[0]
            : $" / ({string.Join(" * ", bottom)})";
        return (product.Coefficient.Sign < 0 ? "-" : "") + string.Join(" * ", top) + under;
    }

    private string ReductionCode(Reduction reduction) =>
        CSharpText.Braced(
            $"T.{(reduction.IsSum ? "Sum" : "Integrate")}({Print(reduction.Lower)}, "
                + $"{Print(reduction.Upper)}, {CSharpText.Identifier(reduction.Index)} =>",
            [
                Print(reduction.Body),
                CSharpText.Wrapped(
                    $"return (LogWeight: {Print(reduction.LogWeight)}, Factor: {Print(reduction.Factor)});"
                ),
            ]
        ) + ")";

    /// <summary>
    /// A bare number is cast where it could meet another, so that no arithmetic is done in plain doubles.
    /// </summary>
    private string Operand(Operation operation, Binding loosest, bool castsNumbers) =>
        Code(operation) is var (text, binding) && castsNumbers && operation is Literal ? $"((T)({text}))"
        : binding > loosest ? $"({text})"
        : text;
}
