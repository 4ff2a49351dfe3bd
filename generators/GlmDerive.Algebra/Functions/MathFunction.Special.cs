using static GlmDerive.Algebra.Expr;

namespace GlmDerive.Algebra;

/// <summary>The functions that distribution functions and normalisers are made of.</summary>
public sealed partial class MathFunction
{
    public static MathFunction Erfc => Table["erfc"];

    /// <summary>Φ, the standard normal distribution function.</summary>
    public static MathFunction NormalCdf => Table["pnorm"];

    public static MathFunction Asinh => Table["asinh"];

    public static MathFunction Arcsin => Table["arcsin"];

    public static MathFunction Min => Table["min"];

    public static MathFunction Max => Table["max"];

    public static MathFunction Beta => Table["beta"];

    /// <summary>I_v(x), from the order and the argument.</summary>
    public static MathFunction BesselI => Table["besseli"];

    /// <summary>K_v(x), from the order and the argument.</summary>
    public static MathFunction BesselK => Table["besselk"];

    public static MathFunction Zeta => Table["zeta"];

    /// <summary>P(a, x), the regularised lower incomplete gamma function.</summary>
    public static MathFunction LowerGamma => Table["gammainc"];

    /// <summary>I_x(a, b), the regularised incomplete beta function, from a, b and x.</summary>
    public static MathFunction IncompleteBeta => Table["betainc"];

    /// <summary>Q(a, x) = 1 − P(a, x), in its own right for the upper tail. A declaration has no name for it.</summary>
    public static MathFunction UpperGamma { get; } =
        new("upperGamma", 2)
        {
            Definition = a => 1 - LowerGamma.Of(a[0], a[1]),
            LogValue = a => IncompleteFunctions.LogGammaTail(a[0], a[1], upper: true),
            Slope = f => -GammaDensity(f.Operands[0], f.Argument),
            Image = _ => new(0, 1),
            Exact = a =>
                a[1] == Number.Zero ? Number.One
                : a[0] == Number.One ? Exp(-a[1])
                : null,
            AtInfinity = () => [null, 0],
        };

    /// <summary>ζ⁽ⁿ⁾(s), from a whole n above 0 and s. A declaration has no name for it.</summary>
    public static MathFunction ZetaDerivative { get; } =
        new("zetaDerivative", 2)
        {
            Representation = a => Summed(a, 1, j => Power.Of(-1, a[0]) * Ln!.Of(j).Pow(a[0]) * j.Pow(-a[1])),
            Value = a => IncompleteFunctions.Zeta((int)a[0], a[1]),
            Slope = f => ZetaDerivative!.Of(f.Operands[0] + 1, f.Argument),
            AtInfinity = () => [null, 0],
        };

    private static MathFunction[] Special() =>
        [
            new("erfc")
            {
                Definition = a => 1 - Erf.Of(a[0]),
                LogValue = a => SpecialFunctions.LogErfc(a[0]),
                Slope = f => -2 * Exp(-f.Argument.Pow(2)) / Sqrt(Constant.Pi),
                Image = _ => new(0, 2),
                Exact = AtZero(1),
                AtInfinity = () => [2, 0],
            },
            new("pnorm")
            {
                Definition = a => (1 + Erf.Of(a[0] / Sqrt(2))) / 2,
                LogValue = a => SpecialFunctions.LogErfc(-a[0] / Math.Sqrt(2)) - Math.Log(2),
                Slope = f => Table["dnorm"].Definition!(f.Operands),
                Image = _ => new(0, 1),
                Exact = a => a[0] == Number.Zero ? new Number(new Rational(1, 2)) : null,
                AtInfinity = () => [0, 1],
            },
            new("dnorm") { Definition = a => Exp(-a[0].Pow(2) / 2) / Sqrt(2 * Constant.Pi) },
            new("sech") { Definition = a => 1 / Cosh.Of(a[0]), Exact = AtZero(1) },
            new("csch") { Definition = a => 1 / Sinh.Of(a[0]), IsAlias = true },
            new("coth") { Definition = a => 1 / Tanh.Of(a[0]), IsAlias = true },
            new("sec") { Definition = a => 1 / Cos.Of(a[0]), IsAlias = true },
            new("csc") { Definition = a => 1 / Sin.Of(a[0]), IsAlias = true },
            new("cot") { Definition = a => Cos.Of(a[0]) / Sin.Of(a[0]), IsAlias = true },
            new("asinh")
            {
                Definition = a => Ln.Of(a[0] + Sqrt(a[0].Pow(2) + 1)),
                Value = a => SpecialFunctions.Asinh(a[0]),
                Slope = f => 1 / Sqrt(1 + f.Argument.Pow(2)),
                Image = x => x.Rising(SpecialFunctions.Asinh),
                Inverses = y => [Sinh.Of(y)],
                Exact = AtZero(0),
                AtInfinity = () => [-Constant.Infinity, Constant.Infinity],
            },
            new("arctanh")
            {
                Definition = a => (Ln.Of(1 + a[0]) - Ln.Of(1 - a[0])) / 2,
                Slope = f => 1 / (1 - f.Argument.Pow(2)),
                Inverses = y => [Tanh.Of(y)],
                Exact = AtZero(0),
            },
            new("arcsin")
            {
                Definition = a => 2 * Arctan.Of(a[0] / (1 + Sqrt(1 - a[0].Pow(2)))),
                Value = a => Math.Asin(a[0]),
                Slope = f => 1 / Sqrt(1 - f.Argument.Pow(2)),
                Inverses = y => [Sin.Of(y)],
                Exact = a => a[0] == 1 || a[0] == -1 ? a[0] * Constant.Pi / 2 : AtZero(0)(a),
            },
            new("arccos")
            {
                Definition = a => (Constant.Pi / 2) - Arcsin.Of(a[0]),
                Value = a => Math.Acos(a[0]),
                Slope = f => -1 / Sqrt(1 - f.Argument.Pow(2)),
                Image = _ => new(0, Math.PI),
                Inverses = y => [Cos.Of(y)],
            },
            new("min", 2) { Definition = a => Conditional.Of(Condition.Less(a[0], a[1]), a[0], a[1]), IsAlias = true },
            new("max", 2) { Definition = a => Conditional.Of(Condition.Less(a[0], a[1]), a[1], a[0]), IsAlias = true },
            new("besseli", 2)
            {
                Representation = a =>
                    Summed(a, 0, j => (a[1] / 2).Pow((2 * j) + a[0]) / (Factorial.Of(j) * Gamma.Of(j + a[0] + 1))),
                LogValue = a => IncompleteFunctions.LogBesselI(a[0], Math.Abs(a[1])),
                Sign = a => IncompleteFunctions.BesselISign(a[0], a[1]),
                Slope = f => BesselI.Of(f.Operands[0] + 1, f.Argument) + (f.Operands[0] * f / f.Argument),
                Image = x => x.Lower >= 0 ? Interval.Positive : Interval.Everything,
                Exact = a =>
                    a[1] == Number.Zero && a[0] is Number { Value.Sign: >= 0 }
                        ? (a[0] == Number.Zero ? Number.One : Number.Zero)
                        : null,
            },
            new("besselk", 2)
            {
                Representation = a => Integrated(a, t => Exp(-a[1] * Cosh.Of(t)) * Cosh.Of(a[0] * t)),
                LogValue = a => IncompleteFunctions.LogBesselK(a[0], a[1]),
                Slope = f => (f.Operands[0] * f / f.Argument) - BesselK.Of(f.Operands[0] + 1, f.Argument),
                Image = _ => Interval.Positive,
            },
            new("zeta")
            {
                Representation = a => Summed(a, 1, j => j.Pow(-a[0])),
                Value = a => IncompleteFunctions.Zeta(0, a[0]),
                Slope = f => ZetaDerivative.Of(1, f.Argument),
                Image = x => x.Lower >= 1 ? new(1, double.PositiveInfinity) : Interval.Everything,
                Exact = a => a[0] == 2 ? Constant.Pi.Pow(2) / 6 : null,
                AtInfinity = () => [null, 1],
            },
            new("gammainc", 2)
            {
                Representation = a => Summed(a, 0, j => a[1].Pow(a[0] + j) * Exp(-a[1]) / Gamma.Of(a[0] + j + 1)),
                LogValue = a => IncompleteFunctions.LogGammaTail(a[0], a[1], upper: false),
                Slope = f => GammaDensity(f.Operands[0], f.Argument),
                Image = _ => new(0, 1),
                Exact = a =>
                    a[1] == Number.Zero ? Number.Zero
                    : a[0] == Number.One ? 1 - Exp(-a[1])
                    : null,
                AtInfinity = () => [null, 1],
            },
            new("betainc", 3)
            {
                Representation = a =>
                    Summed(
                        a,
                        0,
                        j =>
                            a[2].Pow(a[0] + j)
                            * (1 - a[2]).Pow(a[1])
                            * Gamma.Of(a[0] + a[1] + j)
                            / (Gamma.Of(a[1]) * Gamma.Of(a[0] + j + 1))
                    ),
                LogValue = a => IncompleteFunctions.LogBeta(a[0], a[1], a[2]),
                Slope = f =>
                    f.Argument.Pow(f.Operands[0] - 1)
                    * (1 - f.Argument).Pow(f.Operands[1] - 1)
                    / Beta.Of(f.Operands[0], f.Operands[1]),
                Image = _ => new(0, 1),
                Exact = a =>
                    a[2] == Number.Zero || a[2] == Number.One ? a[2]
                    : a[1] == Number.One ? a[2].Pow(a[0])
                    : a[0] == Number.One ? 1 - (1 - a[2]).Pow(a[1])
                    : null,
            },
        ];

    private static Expr GammaDensity(Expr shape, Expr x) => x.Pow(shape - 1) * Exp(-x) / Gamma.Of(shape);

    private static Expr Integrated(IReadOnlyList<Expr> arguments, Func<Symbol, Expr> integrand)
    {
        Symbol index = Accumulation.FreshIndex("t", arguments);
        return Integral.Of(integrand(index), index, 0, Constant.Infinity);
    }

    private static Expr Summed(IReadOnlyList<Expr> arguments, int first, Func<Symbol, Expr> term)
    {
        Symbol index = Accumulation.FreshIndex("j", arguments);
        return Series.Of(term(index), index, first, Constant.Infinity);
    }
}
