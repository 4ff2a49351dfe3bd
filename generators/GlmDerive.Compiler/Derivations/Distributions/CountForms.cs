using GlmDerive.Algebra;
using Point = System.Collections.Generic.Dictionary<GlmDerive.Algebra.Symbol, double>;

namespace GlmDerive.Compiler;

/// <summary>
/// Sums counts whose neighbours are in the ratio (α + βx)/(x + 1), which are the Poisson, the binomial and the negative
/// binomial, shifted or cut short; and counts that are differences of one function.
/// </summary>
internal static class CountForms
{
    public static Component? Of(
        Expr kernel,
        Symbol y,
        DeclaredSet set,
        Assumptions assumptions,
        IReadOnlyList<Point> samples
    )
    {
        if (Constant.InfiniteSign(set.Lower) != 0 || set.Lower is Conditional || set.Upper is Conditional)
        {
            return null;
        }

        (Expr step, Expr first, Expr last) = (set.Step!, set.Count(upper: false), set.Count(upper: true));
        var x = new Symbol("x#");
        return new[] { first, Number.Zero }
                .Distinct()
                .Select(origin =>
                    OfKatz(
                        kernel.Replace(y, (x + origin) * step),
                        x,
                        (first - origin, Constant.InfiniteSign(last) == 0 ? last - origin : last),
                        assumptions,
                        samples
                    )
                        is { } found
                        ? Shifted(found, origin)
                        : null
                )
                .FirstOrDefault(found => found is not null)
            ?? Telescoped(kernel, y, set);

        Component Shifted(Component counts, Expr origin) =>
            new(
                counts.Total,
                counts.Below.Replace(x, (y / step) - origin),
                counts.Above.Replace(x, (y / step) - origin)
            )
            {
                Mean = new(() =>
                    counts.Mean.Value is { } mean
                        ? mean with
                        {
                            Value = Component.Tidied((mean.Value + origin) * step, assumptions),
                        }
                        : null
                ),
                Variance = new(() =>
                    counts.Variance.Value is { } variance
                        ? variance with
                        {
                            Value = variance.Value * step.Pow(2),
                        }
                        : null
                ),
            };
    }

    private static Component? OfKatz(
        Expr term,
        Symbol x,
        (Expr First, Expr Last) range,
        Assumptions outer,
        IReadOnlyList<Point> samples
    )
    {
        Assumptions assumptions = outer.With(x, 0, Constant.Infinity);
        var simplifier = new Simplifier(assumptions);
        Expr varying = term.Rewrite(part => part is Invocation call ? call.Map(Expansion.Expand) : part)
            .SplitFactors(x)
            .Dependent;
        Expr ratio = simplifier.Factor(
            simplifier.Split(
                Identities.AlignGammas((x + 1) * varying.Replace(x, x + 1) / varying, argument => argument.Has(x))
            )
        );
        if (Expansion.PolynomialIn(ratio, x, 1) is not { } line)
        {
            return null;
        }

        (Expr alpha, Expr beta) = (simplifier.Factor(line[0]), line is [_, var slope] ? simplifier.Factor(slope) : 0);
        Expr size = beta == Number.Zero ? 0 : simplifier.Factor(alpha / beta),
            rest = simplifier.Factor(1 - beta),
            chance = beta == Number.One ? 0 : simplifier.Factor(-beta / rest),
            miss = beta == Number.One ? 0 : simplifier.Factor(1 / rest);
        (Expr Below, Expr Above, Expr AtZero, Expr Last)? standard =
            !samples.All(point => alpha.At(point) > 0) ? null
            : beta == Number.Zero
                ? (
                    MathFunction.UpperGamma.Of(x + 1, alpha),
                    MathFunction.LowerGamma.Of(x + 1, alpha),
                    Expr.Exp(-alpha),
                    Constant.Infinity
                )
            : samples.All(point => beta.At(point) is > 0 and < 1)
                ? (
                    Incomplete(size, x + 1, rest, beta),
                    Incomplete(x + 1, size, beta, rest),
                    rest.Pow(size),
                    Constant.Infinity
                )
            : samples.All(point => beta.At(point) < 0)
                ? (
                    Conditional.Of(
                        Condition.Less(x + new Rational(1, 2), -size),
                        Incomplete(-size - x, x + 1, miss, chance),
                        1
                    ),
                    Conditional.Of(
                        Condition.Less(x + new Rational(1, 2), -size),
                        Incomplete(x + 1, -size - x, chance, miss),
                        0
                    ),
                    miss.Pow(-size),
                    -size
                )
            : null;
        if (standard is not var (below, above, atZero, greatest))
        {
            return null;
        }

        // The probabilities that are cut off below the first value and above the last.
        bool isWhole = range.Last == greatest;
        Expr under = range.First == Number.Zero ? 0
            : range.First == Number.One ? atZero
            : below.Replace(x, range.First - 1),
            past = isWhole || Constant.InfiniteSign(range.Last) != 0 ? 0 : above.Replace(x, range.Last),
            upToLast = past == Number.Zero ? 1 : below.Replace(x, range.Last),
            mass = upToLast - under;
        Expr mean = alpha / rest,
            square = (alpha / rest.Pow(2)) + mean.Pow(2);
        bool hasMoments = past == Number.Zero && (range.First == Number.Zero || range.First == Number.One);
        return new(
            new(() => Component.Tidied(term.Replace(x, 0) / atZero, outer) * mass),
            (below - under) / mass,
            (past == Number.Zero ? above : upToLast - below) / mass
        )
        {
            Mean = new(() => hasMoments ? new(mean / mass, 1) : null),
            Variance = new(() =>
                hasMoments ? new(Component.Tidied((square / mass) - (mean / mass).Pow(2), outer), 1) : null
            ),
        };

        static Expr Incomplete(Expr a, Expr b, Expr at, Expr complement) =>
            a == Number.One ? 1 - complement.Pow(b) : MathFunction.IncompleteBeta.Of(a, b, at);
    }

    /// <summary>g(y) − g(y + 1), where g falls to 0.</summary>
    private static Component? Telescoped(Expr kernel, Symbol y, DeclaredSet set)
    {
        Expr? upper = kernel.Terms.FirstOrDefault(term =>
            kernel.Terms.Count == 2 && Expansion.Expand(kernel - term + term.Replace(y, y + set.Step!)) == Number.Zero
        );
        if (upper is null || Constant.InfiniteSign(set.Upper) == 0)
        {
            return null;
        }

        Expr total = upper
                .Replace(y, set.Count(upper: false) * set.Step!)
                .Rewrite(part => part is Power { Base: Number { Value.Sign: 0 } } ? 0 : part),
            above = (upper - kernel) / total;
        return new(new(() => total), 1 - above, above);
    }
}
