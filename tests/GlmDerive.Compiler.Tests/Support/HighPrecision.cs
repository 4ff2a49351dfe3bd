using System.Numerics;
using GlmDerive.Algebra;
using GlmDerive.Numerics;

namespace GlmDerive.Compiler.Tests;

/// <summary>
/// Evaluates a formula just as it stands, in 130 digits, with none of the generator's rewriting.
/// <see cref="NumberTests"/> holds its functions to mpmath's.
/// </summary>
internal sealed class HighPrecision(IReadOnlyDictionary<Symbol, double> point)
{
    private readonly Dictionary<Expr, BigFloat> constants = [];

    public static double Relative(BigFloat a, BigFloat b) =>
        (BigFloat.Abs(a - b) / (BigFloat.Abs(b) + 1e-60)).ToDouble();

    public static void Begin() => BigFloat.Precision = 432;

    /// <summary>The formula with one symbol changed.</summary>
    public BigFloat At(Expr expr, Symbol variable, BigFloat value)
    {
        Begin();
        if (expr.Has(variable))
        {
            return Compute(expr, variable, value);
        }

        return constants.TryGetValue(expr, out BigFloat known)
            ? known
            : constants[expr] = Compute(expr, variable, value);
    }

    private static BigFloat Whole(BigInteger value) =>
        BigInteger.Abs(value) < 1L << 50
            ? (double)value
            : Whole(value >> 32).Scaled(32) + (double)(value & uint.MaxValue);

    private static BigFloat Raise(BigFloat root, int times) =>
        times < 0 ? 1 / Raise(root, -times)
        : times == 0 ? 1
        : root * Raise(root, times - 1);

    private BigFloat Compute(Expr expr, Symbol variable, BigFloat value)
    {
        BigFloat[] parts = expr is Invocation { Function.Definition: not null }
            ? []
            : [.. expr.Operands.Select(operand => At(operand, variable, value))];
        return expr switch
        {
            Number number => Whole(number.Value.Numerator) / Whole(number.Value.Denominator),
            Constant constant => constant == Constant.Pi ? BigFloat.Pi
            : constant == Constant.E ? BigFloat.Exp(1)
            : constant.Value,
            Symbol symbol => symbol == variable ? value : point[symbol],
            Sum => parts.Aggregate((a, b) => a + b),
            Product => parts.Aggregate((a, b) => a * b),
            Power { IsExponential: true } => BigFloat.Exp(parts[1]),
            Power { Exponent: Number { Value.IsInteger: true } times } => Raise(parts[0], (int)times.Value.Numerator),
            Power => parts[1].IsZero ? 1 : BigFloat.Exp(parts[1] * BigFloat.Log(parts[0])),
            Invocation { Function.Definition: { } definition } => At(definition(expr.Operands), variable, value),
            _ => ((Invocation)expr).Function.Name switch
            {
                "ln" => BigFloat.Log(parts[0]),
                "abs" => BigFloat.Abs(parts[0]),
                "gamma" => BigFloat.Exp(GammaSeries.LogGamma(parts[0])),
                "lgamma" => GammaSeries.LogGamma(parts[0]),
                "digamma" => GammaSeries.Polygamma(0, parts[0]),
                "trigamma" => GammaSeries.Polygamma(1, parts[0]),
                "erf" => ErrorSeries.Erf(parts[0]),
                "sin" => BigFloat.Sin(parts[0]),
                "cos" => BigFloat.Cos(parts[0]),
                "arctan" => BigFloat.Arctan(parts[0]),
                var name => throw new NotSupportedException(name),
            },
        };
    }
}
