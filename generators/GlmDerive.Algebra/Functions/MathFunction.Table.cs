using System.Numerics;
using static GlmDerive.Algebra.Expr;

namespace GlmDerive.Algebra;

/// <summary>The functions of a declaration, one entry each.</summary>
public sealed partial class MathFunction
{
    private static readonly SortedDictionary<string, MathFunction> Table = new(StringComparer.Ordinal);

    public static readonly MathFunction Ln = Add(
        new("ln")
        {
            Value = a => Math.Log(a[0]),
            Slope = f => 1 / f.Argument,
            Image = x => x.AtLeast(0).Rising(Math.Log),
            Inverses = y => [Exp(y)],
            Exact = a =>
                a[0] == Number.One ? Number.Zero
                : a[0].AsPower.Base == Constant.E ? a[0].AsPower.Exponent
                : null,
            AtInfinity = () => [null, Constant.Infinity],
        }
    );

    public static readonly MathFunction Abs = Add(
        new("abs")
        {
            Value = a => Math.Abs(a[0]),
            Slope = f => f.Argument / f,
            Image = x => x.Magnitude,
            Inverses = y => [y, -y],
            Exact = a => a[0] is Number number ? number.Value.Magnitude : null,
            AtInfinity = () => [Constant.Infinity, Constant.Infinity],
        }
    );

    public static readonly MathFunction Gamma = Add(
        new("gamma")
        {
            LogValue = a => SpecialFunctions.LogGamma(a[0]),
            Sign = a => SpecialFunctions.GammaSign(a[0]),
            Slope = f => f * Digamma!.Of(f.Argument),
            Image = x => x.Lower >= 0 ? Interval.Positive : Interval.Everything,
            Exact = a => a[0] == new Rational(1, 2) ? Sqrt(Constant.Pi) : SmallFactorial(a[0] - 1),
            AtInfinity = () => [null, Constant.Infinity],
        }
    );

    /// <summary>ln |Γ(x)|.</summary>
    public static readonly MathFunction LogGamma = Add(
        new("lgamma")
        {
            Value = a => SpecialFunctions.LogGamma(a[0]),
            Slope = f => Digamma!.Of(f.Argument),
            Exact = a => a[0] == 1 || a[0] == 2 ? Number.Zero : null,
            AtInfinity = () => [null, Constant.Infinity],
        }
    );

    public static readonly MathFunction Digamma = Add(
        new("digamma")
        {
            Value = a => SpecialFunctions.Polygamma(0, a[0]),
            Slope = f => Trigamma!.Of(f.Argument),
            AtInfinity = () => [null, Constant.Infinity],
        }
    );

    public static readonly MathFunction Trigamma = Add(
        new("trigamma")
        {
            Value = a => SpecialFunctions.Polygamma(1, a[0]),
            Slope = f => Polygamma!.Of(2, f.Argument),
            Image = _ => Interval.Positive,
            AtInfinity = () => [null, 0],
        }
    );

    /// <summary>The order is a whole number.</summary>
    public static readonly MathFunction Polygamma = Add(
        new("polygamma", 2)
        {
            Value = a => SpecialFunctions.Polygamma((int)a[0], a[1]),
            Slope = f => Polygamma!.Of(f.Operands[0] + 1, f.Argument),
            Exact = a =>
                a[0] == 0 ? Digamma.Of(a[1])
                : a[0] == 1 ? Trigamma.Of(a[1])
                : null,
            AtInfinity = () => [null, 0],
        }
    );

    public static readonly MathFunction Factorial = Add(
        new("factorial") { Definition = a => Gamma.Of(a[0] + 1), Exact = a => SmallFactorial(a[0]) }
    );

    public static readonly MathFunction Erf = Add(
        new("erf")
        {
            Value = a => SpecialFunctions.Erf(a[0]),
            Slope = f => 2 * Exp(-f.Argument.Pow(2)) / Sqrt(Constant.Pi),
            Image = x => x.Rising(SpecialFunctions.Erf),
            Exact = AtZero(0),
            AtInfinity = () => [-1, 1],
        }
    );

    public static readonly MathFunction Arctan = Add(
        new("arctan")
        {
            Value = a => Math.Atan(a[0]),
            Slope = f => 1 / (1 + f.Argument.Pow(2)),
            Image = x => x.Rising(Math.Atan),
            Inverses = y => [Tan!.Of(y)],
            Exact = AtZero(0),
            AtInfinity = () => [-Constant.Pi / 2, Constant.Pi / 2],
        }
    );

    public static readonly MathFunction Sin = Add(
        new("sin")
        {
            Value = a => Math.Sin(a[0]),
            Slope = f => Cos!.Of(f.Argument),
            Image = x => new(x.Lower >= 0 && x.Upper <= Math.PI ? 0 : -1, 1),
            Inverses = y => [Arctan.Of(y / Sqrt(1 - y.Pow(2)))],
            Exact = a => Arctan.ArgumentOf(a[0]) is { } x ? x / Sqrt(1 + x.Pow(2)) : AtRightAngles(a[0], 0, 1, 0, -1),
        }
    );

    public static readonly MathFunction Cos = Add(
        new("cos")
        {
            Value = a => Math.Cos(a[0]),
            Slope = f => -Sin.Of(f.Argument),
            Image = x => new(x.Magnitude.Upper <= Math.PI / 2 ? 0 : -1, 1),
            Inverses = y => [Arctan.Of(Sqrt(1 - y.Pow(2)) / y), (Constant.Pi / 2) - Arctan.Of(y / Sqrt(1 - y.Pow(2)))],
            Exact = a => Arctan.ArgumentOf(a[0]) is { } x ? 1 / Sqrt(1 + x.Pow(2)) : AtRightAngles(a[0], 1, 0, -1, 0),
        }
    );

    public static readonly MathFunction Tan = Add(
        new("tan")
        {
            Definition = a => Sin.Of(a[0]) / Cos.Of(a[0]),
            Slope = f => 1 + f.Pow(2),
            Inverses = y => [Arctan.Of(y), Arctan.Of(y) + Constant.Pi],
            Exact = a => Arctan.ArgumentOf(a[0]) ?? AtZero(0)(a),
        }
    );

    public static readonly MathFunction Sinh = Add(
        new("sinh")
        {
            Definition = a => (Exp(a[0]) - Exp(-a[0])) / 2,
            Slope = f => Cosh!.Of(f.Argument),
            Exact = AtZero(0),
        }
    );

    public static readonly MathFunction Cosh = Add(
        new("cosh")
        {
            Definition = a => (Exp(a[0]) + Exp(-a[0])) / 2,
            Slope = f => Sinh.Of(f.Argument),
            Exact = AtZero(1),
        }
    );

    public static readonly MathFunction Tanh = Add(
        new("tanh")
        {
            Definition = a => (Exp(2 * a[0]) - 1) / (Exp(2 * a[0]) + 1),
            Value = a => Math.Tanh(a[0]),
            Slope = f => 1 - f.Pow(2),
            Image = x => x.Rising(Math.Tanh),
            Exact = AtZero(0),
        }
    );

    static MathFunction()
    {
        Array.ForEach(Special(), function => Add(function));
        Add(new("exp") { Definition = a => Exp(a[0]), IsAlias = true });
        Add(new("log") { Definition = a => Ln.Of(a[0]), IsAlias = true });
        Add(new("sqrt") { Definition = a => Sqrt(a[0]), IsAlias = true });
        Add(new("beta", 2) { Definition = a => Gamma.Of(a[0]) * Gamma.Of(a[1]) / Gamma.Of(a[0] + a[1]) });
        Add(
            new("choose", 2) { Definition = a => Gamma.Of(a[0] + 1) / (Gamma.Of(a[1] + 1) * Gamma.Of(a[0] - a[1] + 1)) }
        );
    }

    public static IReadOnlyDictionary<string, MathFunction> ByName => Table;

    private static MathFunction Add(MathFunction function) => Table[function.Name] = function;

    private static Func<IReadOnlyList<Expr>, Expr?> AtZero(int value) =>
        a => a[0] == Number.Zero ? new Number(value) : null;

    private static Number? SmallFactorial(Expr n) =>
        n is Number { Value: { IsInteger: true, Sign: >= 0 } value } && value.Numerator <= 20
            ? new Number(
                Enumerable.Range(1, (int)value.Numerator).Aggregate(BigInteger.One, (product, next) => product * next)
            )
            : null;

    private static Number? AtRightAngles(Expr angle, params int[] values) =>
        2 * angle / Constant.Pi is Number { Value.IsInteger: true } quarters
            ? new Number(values[(int)(quarters.Value.Numerator & 3)])
            : null;
}
