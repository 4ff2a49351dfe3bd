using System.Numerics;
using System.Runtime.CompilerServices;
using GlmDerive.Designs.Reading;

namespace GlmDerive.Designs.Quantities;

/// <summary>Binary operators, applied from the left.</summary>
internal sealed class ChainQuantity(Quantity first, ChainQuantity.Step[] steps)
    : Quantity([first, .. steps.Select(step => step.Operand)])
{
    public delegate void Operation(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> result);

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
            step.Apply(left, step.Operand.Evaluate(frame).Span, result.Span);
            left = result.Span;
            frame.ScratchUsed = scratchUsed;
        }

        return result;
    }

    private static Operation OperationOf(string symbol) =>
        symbol switch
        {
            "+" => InVectors<Sum>,
            "-" => InVectors<Difference>,
            "*" => InVectors<Product>,
            "/" => InVectors<Quotient>,
            "^" => ByRow((a, b) => b == 2 ? a * a : Math.Pow(a, b)),
            "%%" => ByRow(Modulo),
            "%/%" => ByRow((a, b) => Math.Round((a - Modulo(a, b)) / b)),
            "pmin" => ByRow(Math.Min),
            "pmax" => ByRow(Math.Max),
            "<" => ByRow((a, b) => a < b ? 1 : 0),
            "<=" => ByRow((a, b) => a <= b ? 1 : 0),
            ">" => ByRow((a, b) => a > b ? 1 : 0),
            ">=" => ByRow((a, b) => a >= b ? 1 : 0),
            "==" => ByRow((a, b) => a == b ? 1 : 0),
            "!=" => ByRow((a, b) => a != b ? 1 : 0),
            "&" => ByRow((a, b) => a != 0 && b != 0 ? 1 : 0, decisive: x => x == 0),
            "|" => ByRow((a, b) => a != 0 || b != 0 ? 1 : 0, decisive: x => Math.Abs(x) > 0),
            _ => throw new ArgumentOutOfRangeException(nameof(symbol), symbol, "Not an operator."),
        };

    /// <summary>With the divisor's sign, as in R.</summary>
    private static double Modulo(double a, double b) =>
        a % b is var rest && rest != 0 && rest < 0 != b < 0 ? rest + b : rest;

    /// <summary>
    /// An undefined operand makes the result undefined, unless the other is <paramref name="decisive"/>.
    /// </summary>
    private static Operation ByRow(Func<double, double, double> apply, Func<double, bool>? decisive = null) =>
        (left, right, result) =>
        {
            for (var i = 0; i < result.Length; i++)
            {
                var (a, b) = (left[i], right[i]);
                result[i] =
                    (double.IsNaN(a) || double.IsNaN(b)) && (decisive is null || !(decisive(a) || decisive(b)))
                        ? double.NaN
                        : apply(a, b);
            }
        };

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

    internal sealed class Step(string symbol, Quantity operand)
    {
        public Operation Apply { get; } = OperationOf(symbol);

        public Quantity Operand => operand;
    }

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
