using System.Numerics;

namespace GlmDerive.Algebra;

/// <summary>
/// A power, exponentials and roots included. The exponent is not 0 or 1, and a whole one has no product or power for
/// its base.
/// </summary>
public sealed class Power : Expr
{
    private Power(Expr root, Expr exponent)
        : base(307, [root, exponent]) { }

    public Expr Base => Operands[0];

    public Expr Exponent => Operands[1];

    public bool IsExponential => Base == Constant.E;

    public bool IsWhole => Exponent is Number { Value.IsInteger: true };

    public static Expr Of(Expr root, Expr exponent) =>
        (root, exponent) switch
        {
            _ when exponent == Number.Zero || root == Number.One => Number.One,
            _ when exponent == Number.One => root,
            (Number { Value.Sign: 0 }, Number power) => power.Value.Sign > 0 ? root : throw new DivideByZeroException(),
            (Number number, Number { Value.IsInteger: true } power) => number.Value.Pow(power.Value.Numerator),
            (Number { Value: { Sign: > 0, IsInteger: false } value }, _) => Of((Rational)value.Numerator, exponent)
                * Of((Rational)value.Denominator, -exponent),
            (Number { Value.Sign: > 0 } number, Number power)
                when WholeRoot(number.Value.Numerator, power.Value.Denominator) is { } whole => whole.Pow(
                power.Value.Numerator
            ),
            (Product, Number { Value.IsInteger: true }) => Product.Of(
                root.Operands.Select(factor => Of(factor, exponent))
            ),

            // (x²)^½ is |x|, so an inner exponent that may be even waits for the sign of x.
            (Power inner, _)
                when exponent is Number { Value.IsInteger: true }
                    || inner.Base is Constant
                    || inner.Exponent is Number { Value.IsEven: false } => Of(inner.Base, inner.Exponent * exponent),
            (Invocation call, Number { Value.IsEven: true }) when call.Function == MathFunction.Abs => Of(
                call.Argument,
                exponent
            ),
            _ when root == Constant.E && MathFunction.Ln.ArgumentOf(exponent.WithoutCoefficient()) is { } argument =>
                Of(argument, exponent.Coefficient),
            (Number { Value.Sign: > 0 }, _)
                when exponent.Factors.Any(factor =>
                    factor is Power { Exponent: Number { Value.Sign: < 0 } } under
                    && MathFunction.Ln.ArgumentOf(under.Base) == root
                ) => Exp(exponent * Ln(root)),
            _ => new Power(root, exponent),
        };

    private protected override Expr With(Expr[] operands) => Of(operands[0], operands[1]);

    private static Rational? WholeRoot(BigInteger value, BigInteger degree)
    {
        double guess = Math.Round(Math.Exp(BigInteger.Log(value) / (double)degree));
        return degree <= 64 && guess < 1e14 && BigInteger.Pow(new BigInteger(guess), (int)degree) == value
            ? new Rational(new BigInteger(guess), 1)
            : null;
    }
}
