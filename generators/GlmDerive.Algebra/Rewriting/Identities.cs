namespace GlmDerive.Algebra;

/// <summary>Relations between functions, which factoring takes for independent variables.</summary>
public static class Identities
{
    private const int FarthestShift = 4;

    /// <summary>Writes Γ(x + n) by Γ(x) where both occur, and likewise for its logarithm.</summary>
    public static Expr AlignGammas(Expr expr, Func<Expr, bool> chosen)
    {
        Expr[] arguments = [.. expr.Parts().Select(GammaArgument).OfType<Expr>().Where(chosen).Distinct()];
        return arguments.Length < 2
            ? expr
            : expr.Rewrite(part =>
            {
                if (
                    GammaArgument(part) is not { } argument
                    || Enumerable.Range(1, FarthestShift).LastOrDefault(by => arguments.Contains(argument - by))
                        is not (> 0 and var shift)
                )
                {
                    return part;
                }

                Expr rising = Product.Of(Enumerable.Range(1, shift).Select(by => argument - by)),
                    lowered = ((Invocation)part).Function.Of(argument - shift);
                return MathFunction.Gamma.ArgumentOf(part) is null ? lowered + Expr.Ln(rising) : lowered * rising;
            });
    }

    /// <summary>
    /// Writes each sine as a tangent times a cosine, and likewise the hyperbolic ones: worth keeping if the cosines
    /// then cancel.
    /// </summary>
    public static Expr ByTangents(Expr expr) =>
        expr.Rewrite(part =>
            MathFunction.Sin.ArgumentOf(part) is { } angle ? MathFunction.Tan.Of(angle) * MathFunction.Cos.Of(angle)
            : MathFunction.Sinh.ArgumentOf(part) is { } argument
                ? MathFunction.Tanh.Of(argument) * MathFunction.Cosh.Of(argument)
            : part
        );

    /// <summary>Takes sin² as 1 − cos², and cosh² as 1 + sinh².</summary>
    public static Expr ByPythagoras(Expr expr) =>
        expr.Rewrite(part =>
            part is not Power { Exponent: Number { Value.IsEven: true } times } power ? part
            : MathFunction.Sin.ArgumentOf(power.Base) is { } angle
                ? (1 - MathFunction.Cos.Of(angle).Pow(2)).Pow(times.Value / 2)
            : MathFunction.Cosh.ArgumentOf(power.Base) is { } argument
                ? (1 + MathFunction.Sinh.Of(argument).Pow(2)).Pow(times.Value / 2)
            : part
        );

    /// <summary>
    /// Clears a square root from the sums in a denominator, and multiplies out the numerator so that its squares go
    /// too.
    /// </summary>
    public static Expr Rationalised(Expr fraction)
    {
        if (
            fraction.Size > 200
            || fraction
                .Parts()
                .Where(part => part is Power { Base: Sum } power && power.Exponent == new Rational(1, 2))
                .Distinct()
                .ToArray()
                is not [var root]
        )
        {
            return fraction;
        }

        (List<Expr> top, List<Expr> rest) = ([], []);
        foreach (Expr factor in fraction.Factors)
        {
            if (factor.AsPower is not (Sum sum, Number { Value.IsInteger: true } times) || !sum.Parts().Contains(root))
            {
                rest.Add(factor);
            }
            else if (times.Value.Sign > 0)
            {
                top.Add(factor);
            }
            else
            {
                Expr conjugate = sum.Replace(root, -root);
                top.Add(conjugate.Pow(-times));
                rest.Add(Expansion.Expand(Expansion.Expand(sum * conjugate)).Pow(times));
            }
        }

        return Expansion.Expand(Expansion.Expand(Product.Of(top))) * Product.Of(rest);
    }

    /// <summary>
    /// A sine or a cosine of a sum, by those of the terms that hold a symbol and of the others; else null.
    /// </summary>
    public static Expr? ByAdditionTheorem(Invocation call, Symbol x)
    {
        (MathFunction sin, MathFunction cos) = (MathFunction.Sin, MathFunction.Cos);
        (Expr free, Expr dependent) = call.Argument.SplitTerms(x);
        if ((call.Function != sin && call.Function != cos) || free == Number.Zero)
        {
            return null;
        }

        (int sign, Expr shift) = free.Coefficient.Sign < 0 ? (-1, -free) : (1, free);
        return call.Function == sin
            ? (sin.Of(dependent) * cos.Of(shift)) + (sign * cos.Of(dependent) * sin.Of(shift))
            : (cos.Of(dependent) * cos.Of(shift)) - (sign * sin.Of(dependent) * sin.Of(shift));
    }

    /// <summary>Γ at small half-integers, and ψ′ at 1, by π.</summary>
    public static Expr AtSpecialArguments(Expr expr) =>
        MathFunction.Gamma.ArgumentOf(expr) is Number { Value: { Sign: > 0 } half }
        && half.Denominator == 2
        && half.Numerator < 2 * FarthestShift * FarthestShift
            ? (half - 1) * AtSpecialArguments(MathFunction.Gamma.Of(half - 1))
        : MathFunction.Trigamma.ArgumentOf(expr) == Number.One ? Constant.Pi.Pow(2) / 6
        : expr;

    public static bool IsHyperbolic(Invocation call) =>
        call.Function == MathFunction.Sinh || call.Function == MathFunction.Cosh || call.Function == MathFunction.Tanh;

    private static Expr? GammaArgument(Expr expr) =>
        MathFunction.Gamma.ArgumentOf(expr) ?? MathFunction.LogGamma.ArgumentOf(expr);
}
