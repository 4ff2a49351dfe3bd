using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// A function of y that has been integrated in closed form: its total, the shares of that at or below y and above it,
/// and the moments of the density that it is a multiple of. What may not be needed is found when it is asked for.
/// </summary>
internal sealed record Component(Lazy<Expr> Total, Expr Below, Expr Above)
{
    public Lazy<Moment?> Mean { get; init; } = new(() => null);

    public Lazy<Moment?> Variance { get; init; } = new(() => null);

    /// <summary>All the mass at one place, which y has reached where a condition holds.</summary>
    public static Component At(Expr place, Expr isReached) =>
        new(new(() => 1), Conditional.Of(isReached, 1, 0), Conditional.Of(isReached, 0, 1))
        {
            Mean = new(() => new(place, 1)),
            Variance = new(() => new(0, 1)),
        };

    /// <summary>Components with weights that total 1.</summary>
    public static Component Mixture(
        IReadOnlyList<(Expr Weight, Component Part)> parts,
        Expr total,
        Assumptions assumptions
    )
    {
        Lazy<Moment?> mean = new(() => Blend(part => part.Mean.Value));
        return new(new(() => total), Weighted(part => part.Below), Weighted(part => part.Above))
        {
            Mean = mean,
            Variance = new(() =>
                mean.Value is not { } centre
                    ? null
                    : Blend(part =>
                        part.Variance.Value is { } own
                            ? own with
                            {
                                Value = own.Value + Tidied(part.Mean.Value!.Value - centre.Value, assumptions).Pow(2),
                            }
                            : null
                    )
            ),
        };

        Expr Weighted(Func<Component, Expr> share) => Sum.Of(parts.Select(part => part.Weight * share(part.Part)));

        // With a negative weight, two tails that are too heavy may cancel.
        Moment? Blend(Func<Component, Moment?> of) =>
            parts.Select(part => of(part.Part)!).ToArray() is var moments
            && !moments.Contains(null)
            && Condition.All(moments.Select(moment => moment.Exists).Distinct()) is var exists
            && (exists == Number.One || parts.All(part => assumptions.SignOf(part.Weight) > 0))
                ? new(
                    Tidied(Sum.Of(moments.Select((moment, index) => parts[index].Weight * moment.Value)), assumptions),
                    exists
                )
                : null;
    }

    /// <summary>Γ(1 + 2/k), and not Γ((k + 2)/k).</summary>
    private static Expr WithWholePartApart(Expr part) =>
        MathFunction.Gamma.ArgumentOf(part) is { } argument
        && Expansion.Expand(argument) is Sum { Terms: [Number { Value.IsInteger: true }, _] } sum
            ? MathFunction.Gamma.Of(sum)
            : part;

    /// <summary>Simplified, with its gamma functions merged where their arguments differ by whole numbers.</summary>
    public static Expr Tidied(Expr value, Assumptions assumptions)
    {
        var simplifier = new Simplifier(assumptions);
        Expr plain = simplifier
            .Split(Expansion.Define(value, call => call.Function.Slope is null))
            .Rewrite(part =>
                Identities.AtSpecialArguments(part is Invocation call ? call.Map(Expansion.Expand) : part)
            );
        Expr shortest = new[] { plain, Identities.AlignGammas(plain, _ => true) }
            .Distinct()
            .Select(simplifier.Simplify)
            .OrderBy(form => form.Size)
            .First()
            .Rewrite(WithWholePartApart);

        // −σ/(ξ − 1) reads better as σ/(1 − ξ).
        return
            shortest.Coefficient.Sign < 0
            && shortest.Factors.FirstOrDefault(factor =>
                factor.AsPower is (Sum sum, Number { Value: { IsInteger: true, IsEven: false } })
                && assumptions.SignOf(sum) == 0
            )
                is { AsPower: var (bracket, times) } turned
            ? Product.Of([-1, .. shortest.Factors.Where(factor => factor != turned), (-bracket).Pow(times)])
            : shortest;
    }
}
