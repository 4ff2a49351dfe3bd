using System.Numerics;
using System.Runtime.CompilerServices;
using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Trees;

namespace GlmDerive.Designs.Quantities;

/// <summary>Binary operators, applied from the left.</summary>
internal sealed class ChainQuantity(Quantity first, ChainQuantity.Step[] steps)
    : Quantity([first, .. steps.Select(step => step.Operand)])
{
    private interface IArithmetic
    {
        static abstract double Apply(double a, double b);

        static abstract Vector<double> Apply(Vector<double> a, Vector<double> b);
    }

    public ChainQuantity(Quantity left, string symbol, Quantity right)
        : this(left, [new Step(symbol, right)]) { }

    public static void Multiply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> result) =>
        InVectors<Product>(left, right, result);

    public override ReadOnlyMemory<double> Evaluate(Frame frame)
    {
        var result = frame.NewNumbers();
        var scratchUsed = frame.ScratchUsed;
        var left = first.Evaluate(frame).Span;
        foreach (var step in steps)
        {
            Apply(step.Operator, left, step.Operand.Evaluate(frame).Span, result.Span);
            left = result.Span;
            frame.ScratchUsed = scratchUsed;
        }

        return result;
    }

    public override TermNode Describe() =>
        new("operators", [first.Describe(), .. steps.Select(step => step.Operand.Describe())])
        {
            Texts = [.. steps.Select(step => step.Operator)],
        };

    private static void Apply(string symbol, ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> result)
    {
        switch (symbol)
        {
            case "+":
                InVectors<Sum>(left, right, result);
                break;
            case "-":
                InVectors<Difference>(left, right, result);
                break;
            case "*":
                InVectors<Product>(left, right, result);
                break;
            case "/":
                InVectors<Quotient>(left, right, result);
                break;
            case "&" or "|":
                Join(symbol == "|", left, right, result);
                break;
            default:
                ByRow(RowOperation(symbol), left, right, result);
                break;
        }
    }

    private static Func<double, double, double> RowOperation(string symbol) =>
        symbol switch
        {
            "^" => (a, b) => b == 2 ? a * a : Math.Pow(a, b),
            "%%" => Modulo,
            "%/%" => (a, b) => Math.Round((a - Modulo(a, b)) / b),
            "pmin" => Math.Min,
            "pmax" => Math.Max,
            "round" => Round,
            "<" => (a, b) => a < b ? 1 : 0,
            "<=" => (a, b) => a <= b ? 1 : 0,
            ">" => (a, b) => a > b ? 1 : 0,
            ">=" => (a, b) => a >= b ? 1 : 0,
            "==" => (a, b) => a == b ? 1 : 0,
            "!=" => (a, b) => a != b ? 1 : 0,
            "log" => (x, radix) => Math.Log(x) / Math.Log(radix),
            _ => throw new ArgumentOutOfRangeException(nameof(symbol), symbol, "Not an operator."),
        };

    /// <summary>The nearer of the two neighbours with these digits, and on a tie the even one, as in R 4.</summary>
    private static double Round(double x, double digits)
    {
        const double LeastWithoutFraction = 1e15;
        var unit = Math.Pow(10, Math.Abs(digits));
        var scaled = digits < 0 ? x / unit : x * unit;
        var (down, up) =
            digits < 0
                ? (Math.Floor(scaled) * unit, Math.Ceiling(scaled) * unit)
                : (Math.Floor(scaled) / unit, Math.Ceiling(scaled) / unit);
        return !(Math.Abs(scaled) < LeastWithoutFraction) ? x
            : x - down < up - x || (x - down == up - x && double.IsEvenInteger(Math.Floor(scaled))) ? down
            : up;
    }

    /// <summary>With the divisor's sign, as in R.</summary>
    private static double Modulo(double a, double b) =>
        a % b is var rest && rest != 0 && rest < 0 != b < 0 ? rest + b : rest;

    /// <summary>An undefined operand makes the result undefined.</summary>
    private static void ByRow(
        Func<double, double, double> apply,
        ReadOnlySpan<double> left,
        ReadOnlySpan<double> right,
        Span<double> result
    )
    {
        for (var i = 0; i < result.Length; i++)
        {
            result[i] = double.IsNaN(left[i]) || double.IsNaN(right[i]) ? double.NaN : apply(left[i], right[i]);
        }
    }

    /// <summary>
    /// One operand that is <paramref name="decisive"/> (true for or, false for and) is the result, even beside an
    /// undefined one.
    /// </summary>
    private static void Join(bool decisive, ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> result)
    {
        for (var i = 0; i < result.Length; i++)
        {
            var (a, b) = (left[i], right[i]);
            var isDecided = decisive ? Math.Abs(a) > 0 || Math.Abs(b) > 0 : a == 0 || b == 0;
            result[i] =
                !isDecided && (double.IsNaN(a) || double.IsNaN(b)) ? double.NaN
                : isDecided == decisive ? 1
                : 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void InVectors<T>(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> result)
        where T : struct, IArithmetic
    {
        var i = 0;
        for (; i <= result.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            T.Apply(new Vector<double>(left[i..]), new Vector<double>(right[i..])).CopyTo(result[i..]);
        }

        for (; i < result.Length; i++)
        {
            result[i] = T.Apply(left[i], right[i]);
        }
    }

    internal sealed record Step(string Operator, Quantity Operand);

    private readonly struct Sum : IArithmetic
    {
        public static double Apply(double a, double b) => a + b;

        public static Vector<double> Apply(Vector<double> a, Vector<double> b) => a + b;
    }

    private readonly struct Difference : IArithmetic
    {
        public static double Apply(double a, double b) => a - b;

        public static Vector<double> Apply(Vector<double> a, Vector<double> b) => a - b;
    }

    private readonly struct Product : IArithmetic
    {
        public static double Apply(double a, double b) => a * b;

        public static Vector<double> Apply(Vector<double> a, Vector<double> b) => a * b;
    }

    private readonly struct Quotient : IArithmetic
    {
        public static double Apply(double a, double b) => a / b;

        public static Vector<double> Apply(Vector<double> a, Vector<double> b) => a / b;
    }
}
