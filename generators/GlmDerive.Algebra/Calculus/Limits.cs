namespace GlmDerive.Algebra;

/// <summary>One-sided limits, by continuity and by l'Hôpital's rule.</summary>
public sealed class Limits
{
    private const int Deepest = 5;

    /// <summary>The distance to the end, or its reciprocal if the end is infinite. It falls to 0.</summary>
    private static readonly Symbol Gap = new("→");

    private readonly Simplifier simplifier;

    private Limits(Assumptions assumptions) =>
        simplifier = new Simplifier(assumptions.With(Gap, 0, new Rational(1, 1_000_000)));

    /// <summary>
    /// The limit as x goes to one end of its set: an expression, ±∞, or null if these rules do not find it.
    /// </summary>
    public static Expr? AtEnd(Expr expr, Symbol x, Expr end, bool isUpper, Assumptions assumptions) =>
        Work.Attempt(
            200_000,
            () =>
            {
                var limits = new Limits(assumptions);
                Expr near = Constant.InfiniteSign(end) is not 0 and var sign
                    ? sign / Gap
                    : end + (isUpper ? -Gap : Gap);
                Expr? limit = limits.Of(
                    limits.simplifier.Split(
                        Expansion.Define(expr, call => call.Has(x) && call.Function.AtInfinity is null).Replace(x, near)
                    ),
                    0
                );
                return limit is null || Constant.InfiniteSign(limit) != 0 ? limit : limits.simplifier.Simplify(limit);
            }
        );

    private static Expr? Infinite(int sign) => sign == 0 ? null : sign * Constant.Infinity;

    private int Sign(Expr expr) =>
        Constant.InfiniteSign(expr) is not 0 and var sign ? sign : simplifier.Assumptions.SignOf(expr);

    private Expr? Of(Expr expr, int depth)
    {
        if (!expr.Has(Gap) || expr == Gap)
        {
            return expr == Gap ? Number.Zero : expr;
        }

        if (
            depth > Deepest
            || expr is Conditional or Accumulation
            || expr.Operands.Select(operand => Of(operand, depth)).ToArray() is not { } found
            || found.Any(limit => limit is null)
        )
        {
            return null;
        }

        Expr[] limits = found!;
        return expr switch
        {
            Sum => OfSum(expr, limits, depth),
            Product => OfProduct(expr, limits, depth),
            Power power => OfPower(power, limits[0], limits[1], depth),
            _ => OfCall((Invocation)expr, limits),
        };
    }

    private Expr? OfSum(Expr sum, Expr[] limits, int depth)
    {
        int[] infinite = [.. limits.Select(Constant.InfiniteSign).Where(sign => sign != 0).Distinct()];
        if (infinite.Length < 2)
        {
            return infinite is [var sign] ? Infinite(sign) : simplifier.Simplify(Sum.Of(limits));
        }

        if (simplifier.Factor(sum) is var factored and not Sum && Of(factored, depth + 1) is { } whole)
        {
            return whole;
        }

        if (
            Logarithms.Join(sum, simplifier.Assumptions) is var joined
            && joined != sum
            && Of(joined, depth + 1) is { } merged
        )
        {
            return merged;
        }

        // ∞ − ∞: whichever side grows faster wins.
        Expr rising = Sum.Of(sum.Operands.Where((_, index) => Constant.InfiniteSign(limits[index]) >= 0));
        return Ratio(rising, rising - sum, depth) is { } ratio && ratio != Number.One
            ? Infinite(Constant.InfiniteSign(ratio) != 0 ? 1 : Sign(ratio - 1))
            : null;
    }

    private Expr? OfProduct(Expr product, Expr[] limits, int depth)
    {
        Expr vanishing = Those(limit => limit == Number.Zero),
            growing = Those(limit => Constant.InfiniteSign(limit) != 0);
        Expr rest = Product.Of(limits.Where(limit => limit != Number.Zero && Constant.InfiniteSign(limit) == 0));
        Expr? core =
            growing == Number.One ? (vanishing == Number.One ? 1 : 0)
            : vanishing == Number.One
                ? Infinite(limits.Select(Constant.InfiniteSign).Where(sign => sign != 0).Aggregate((a, b) => a * b))
            // Differentiating removes a logarithm only from the numerator, and a power only when it is a positive one.
            : growing.Factors.Any(factor => factor is not Power { IsExponential: false })
            || vanishing.Factors.Any(factor => factor is Power { IsExponential: true })
                ? Ratio(growing, 1 / vanishing, depth) ?? Ratio(vanishing, 1 / growing, depth)
            : Ratio(vanishing, 1 / growing, depth) ?? Ratio(growing, 1 / vanishing, depth);
        return core is null ? null
            : Constant.InfiniteSign(core) != 0 ? Infinite(Sign(core) * Sign(rest))
            : core * rest;

        Expr Those(Func<Expr, bool> test) => Product.Of(product.Operands.Where((_, index) => test(limits[index])));
    }

    private Expr? Ratio(Expr top, Expr bottom, int depth) =>
        Work.Attempt(40_000, () => Of(simplifier.Factor(top.Derivative(Gap) / bottom.Derivative(Gap)), depth + 1));

    private Expr? OfPower(Power power, Expr root, Expr exponent, int depth)
    {
        if (power.Exponent.Has(Gap))
        {
            Expr? log = power.IsExponential ? exponent : Of(power.Exponent * Expr.Ln(power.Base), depth + 1);
            return log is null
                ? null
                : Constant.InfiniteSign(log) switch
                {
                    0 => Expr.Exp(log),
                    var sign => sign > 0 ? Constant.Infinity : Number.Zero,
                };
        }

        if (root != Number.Zero && Constant.InfiniteSign(root) == 0)
        {
            return root.Pow(exponent);
        }

        int growth = Sign(exponent) * (root == Number.Zero ? -1 : 1);
        bool keepsSign = exponent is Number { Value: { IsInteger: true, IsEven: false } };
        return growth < 0
            ? Number.Zero
            : Infinite(
                growth
                    * (
                        !keepsSign ? 1
                        : root == Number.Zero ? SideOfZero(power.Base, depth)
                        : Sign(root)
                    )
            );
    }

    /// <summary>The sign of something that vanishes in the limit: that of its slope, if it is not evident.</summary>
    private int SideOfZero(Expr vanishing, int depth) =>
        Sign(vanishing) is not 0 and var sign ? sign
        : depth > Deepest || Of(vanishing.Derivative(Gap), depth + 1) is not { } slope ? 0
        : slope == Number.Zero ? SideOfZero(vanishing.Derivative(Gap), depth + 1)
        : Sign(slope);

    private static Expr? OfCall(Invocation call, Expr[] limits)
    {
        if (limits.Take(limits.Length - 1).Any(early => Constant.InfiniteSign(early) != 0))
        {
            return null;
        }

        Expr argument = limits[^1];
        if (Constant.InfiniteSign(argument) is not 0 and var sign)
        {
            return call.Function.AtInfinity?.Invoke()[sign > 0 ? 1 : 0];
        }

        Expr value = call.Function.Of(limits);
        return value.IsConstant && double.IsInfinity(value.Value()) ? Infinite(Math.Sign(value.Value())) : value;
    }
}
