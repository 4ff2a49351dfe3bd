using GlmDerive.Algebra;
using Point = System.Collections.Generic.Dictionary<GlmDerive.Algebra.Symbol, double>;

namespace GlmDerive.Compiler;

/// <summary>
/// Integrates or sums a density in closed form, by cutting it into pieces and terms that are each a standard density in
/// some function of y. Numbers at the samples choose the way, so the caller must verify the result.
/// </summary>
internal sealed class ClosedForms(Symbol y, Assumptions assumptions, IReadOnlyList<Point> samples)
{
    private const int MostParts = 6;

    /// <summary>A weight that is the same simple fraction at every sample is taken to be that fraction.</summary>
    private const int LargestDenominator = 24;

    public Component? Of(Density density)
    {
        (Expr kernel, DeclaredSet set) = (
            Expansion.Define(density.Formula, call => call.Function.Slope is null),
            density.Support
        );
        if (kernel.Parts().Exists(part => part is Accumulation && part.Has(y)))
        {
            return null;
        }

        if (set.Step is not null)
        {
            return density.Breaks.Count == 0 ? OfTerms(kernel, set) : AfterFirstValue(kernel, set);
        }

        // A bell is two monotone halves, which meet where something that is squared is 0.
        IEnumerable<Expr> squared = kernel
            .Parts()
            .OfType<Power>()
            .Where(power => power.Exponent is Number { Value.IsEven: true } && power.Base.Has(y))
            .Select(power => power.Base)
            .Distinct();
        return InPieces(kernel, set, density.Breaks)
            ?? (
                squared.SelectMany(root => Supports.Roots(root, y, samples)).Distinct().ToArray() is [var centre]
                && density.Breaks.Count == 0
                    ? InPieces(kernel, set, [centre])
                    : null
            );
    }

    private Point[] PointsIn(DeclaredSet set) =>
        [
            .. samples.SelectMany(point =>
                new[] { -0.9, 0.15, 1.05 }.Select(place => point.With(y, Samples.Inside(set.At(point), place)))
            ),
        ];

    private Component? InPieces(Expr kernel, DeclaredSet set, IReadOnlyList<Expr> breaks)
    {
        Expr[] ends =
        [
            set.Lower,
            .. breaks
                .Where(place =>
                    samples.Any(point => place.At(point) > set.Lower.At(point) && place.At(point) < set.Upper.At(point))
                )
                .OrderBy(place => place.At(samples[0])),
            set.Upper,
        ];
        DeclaredSet[] pieces = [.. ends.Zip(ends.Skip(1), (lower, upper) => new DeclaredSet(lower, upper))];
        if (pieces.Length > MostParts || !pieces.All(piece => samples.All(new Density(y, kernel, piece).HasValuesAt)))
        {
            return null;
        }

        Component?[] parts =
        [
            .. pieces.Select(piece =>
                Branches.TakenAt(kernel, y, PointsIn(piece)) is { } taken ? OfTerms(taken, piece) : null
            ),
        ];
        if (parts.Length == 1 || parts.Contains(null))
        {
            return parts.Length == 1 ? parts[0] : null;
        }

        (Component whole, Expr[] weights) = Mix(parts!);
        return whole with
        {
            Below = Chosen(
                index => Sum.Of(weights.Take(index)) + (weights[index] * parts[index]!.Below),
                index => 1 - (weights[index] * parts[index]!.Above),
                useAtEnd: pieces.Length - 1
            ),
            Above = Chosen(
                index => Sum.Of(weights.Skip(index + 1)) + (weights[index] * parts[index]!.Above),
                index => 1 - (weights[index] * parts[index]!.Below),
                useAtEnd: 0
            ),
        };

        // In an outermost piece both functions come from its tail, so that they share it.
        Expr Chosen(Func<int, Expr> usual, Func<int, Expr> fromTail, int useAtEnd) =>
            Enumerable
                .Range(0, pieces.Length)
                .Reverse()
                .Select(index => (index, Value: index == useAtEnd ? fromTail(index) : usual(index)))
                .Aggregate(
                    (Expr?)null,
                    (rest, piece) =>
                        rest is null
                            ? piece.Value
                            : Conditional.Of(Condition.Less(y, pieces[piece.index].Upper), piece.Value, rest)
                )!;
    }

    /// <summary>Counts whose first value has a formula of its own, as under zero inflation.</summary>
    private Component? AfterFirstValue(Expr kernel, DeclaredSet set)
    {
        if (Constant.InfiniteSign(set.Lower) != 0 || set.Lower is Conditional)
        {
            return null;
        }

        Expr first = set.Count(upper: false) * set.Step!,
            atFirst = kernel.Replace(y, first);
        DeclaredSet later = set with { Lower = first + set.Step!, IncludesLower = true };
        bool breaksLater = Supports.Breaks(kernel, y, samples).Exists(place => place != first && place != later.Lower);
        return
            !breaksLater
            && Branches.TakenAt(kernel, y, PointsIn(later)) is { } taken
            && OfTerms(taken, later) is { } rest
            ? Mix([Component.At(first, 1) with { Total = new(() => atFirst) }, rest]).Whole
            : null;
    }

    /// <summary>The kernel as a whole, or else with one of its sums multiplied out.</summary>
    private Component? OfTerms(Expr kernel, DeclaredSet set)
    {
        Assumptions within = assumptions.With(y, set.Lower, set.Upper);
        Component? Single(Expr term) =>
            set.Step is null
                ? new Substitutions(term, y, set, within, PointsIn(set)).Find()
                : CountForms.Of(term, y, set, within, samples);
        if (Single(kernel) is { } single)
        {
            return single;
        }

        if (
            Expansion.Define(kernel, call => Identities.IsHyperbolic(call) && call.Has(y)) is var defined
            && defined != kernel
        )
        {
            return Single(new Simplifier(within).Factor(defined));
        }

        Expr[] sums = [.. kernel.Factors.Where(factor => factor is Sum && factor.Has(y))];
        if (
            sums is not [var sum]
            || Expansion.Collect(sum, factor => factor.Has(y)) is not { Count: > 1 and <= MostParts } terms
        )
        {
            return null;
        }

        Component?[] parts =
        [
            .. terms.Select(term =>
                Single(Product.Of([term.Coefficient, term.Part, .. kernel.Factors.Where(factor => factor != sum)]))
            ),
        ];
        return parts.Contains(null) ? null : Mix(parts!).Whole;
    }

    private (Component Whole, Expr[] Weights) Mix(Component[] parts)
    {
        Expr total =
            AsFraction(Sum.Of(parts.Select(part => part.Total.Value)))
            ?? Component.Tidied(Sum.Of(parts.Select(part => part.Total.Value)), assumptions);
        Expr[] weights =
        [
            .. parts.Select(part =>
                AsFraction(part.Total.Value / total)
                ?? (
                    total is Number ? part.Total.Value / total : Component.Tidied(part.Total.Value / total, assumptions)
                )
            ),
        ];
        return (
            Component.Mixture([.. weights.Zip(parts, (weight, part) => (weight, part))], total, assumptions),
            weights
        );
    }

    private Expr? AsFraction(Expr weight) =>
        Samples.AsFraction(weight.At(samples[0]), LargestDenominator) is { Sign: not 0 } fraction
        && samples.All(point => Samples.Close(weight.At(point), fraction.ToDouble(), 1e-11))
            ? new Number(fraction)
            : null;
}
