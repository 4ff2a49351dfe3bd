using GlmDerive.Algebra;
using GlmDerive.Compiler;
using GlmDerive.Reports.Documents;
using static GlmDerive.Reports.Documents.Formula;

namespace GlmDerive.Reports.Derivations;

/// <summary>The distribution function and the moments of the response itself, for a family or a distribution.</summary>
internal sealed class ResponseSection(DistributionDerivation derived, Alphabet letters, Displays displays)
{
    private readonly Notation y = letters.Show(derived.Declaration.Response.Symbol);

    private string Operation => derived.Declaration.IsDiscrete ? "summing" : "integrating";

    public IEnumerable<Block> DistributionFunction()
    {
        Notation cdf = M($"{letters['F']}({y})"),
            survival = Minus(new Notation.Numeral("1"), cdf);
        if (derived.Cdf is null)
        {
            return
            [
                new Paragraph(
                    $"No closed form was found for the probability {cdf} of {y} or less. It is computed by "
                        + $"{Operation} the density, and so is {survival}, from the other end."
                ),
            ];
        }

        DeclaredSet support = derived.Support;
        Expr isInSupport = support.Step is null
            ? 1
            : Condition.Of(derived.Declaration.Response.Symbol, Relation.LessOrEqual, support.Upper);
        return
        [
            new Paragraph($"The probability of {y} or less, and that of more, come from {Operation} the density."),
            .. displays.Given(
                isInSupport,
                (cdf, WithoutHalfSteps(derived.Cdf)),
                (survival, WithoutHalfSteps(derived.Survival!))
            ),
        ];
    }

    public IEnumerable<Block> Moments()
    {
        (Notation Name, Moment? Moment, string Words, int Order)[] moments =
        [
            (M($"E[{y}]"), derived.Mean, "mean", 1),
            (M($"Var[{y}]"), derived.Variance, "variance", 2),
        ];
        var closed = moments.Where(found => found.Moment is not null && found.Moment.Exists != Number.Zero).ToArray();
        Prose[] remarks =
        [
            .. moments
                .Where(found => found.Moment is not null && found.Moment.Exists != Number.One)
                .Select(found =>
                    found.Moment!.Exists == Number.Zero
                        ? Prose.Of($"There is no {found.Words}.")
                        : $"The {found.Words} exists only where {letters.Show(found.Moment.Exists)}."
                ),
            .. Computed([.. moments.Where(found => found.Moment is null).Select(found => (found.Name, found.Order))]),
        ];
        return
        [
            .. closed.Length == 0 ? [] : displays.Of(closed.Select(found => (found.Name, found.Moment!.Value))),
            .. remarks.Length == 0 ? [] : (Block[])[new Paragraph(Prose.Join(" ", remarks))],
        ];
    }

    /// <summary>The moments that have no closed form, with what the tails show of their existence.</summary>
    private IEnumerable<Prose> Computed((Notation Name, int Order)[] moments)
    {
        (Prose Name, HeavyTails Tails)[] tested =
        [
            .. moments.Select(moment => (Prose.Of($"{moment.Name}"), HeavyTails.Of(derived, moment.Order))),
        ];
        string total = derived.Declaration.IsDiscrete ? "sum" : "integral";
        if (tested.Where(moment => !moment.Tails.AlwaysDiverges).ToArray() is { Length: > 0 } open)
        {
            bool isBounded = IsFinite(derived.Support.Lower) && IsFinite(derived.Support.Upper);
            string proviso =
                isBounded ? ""
                : open.Length > 1 ? " where they exist"
                : " where it exists";
            yield return $"No closed form was found for {Prose.List(open.Select(moment => moment.Name))}, which "
                + $"{(open.Length > 1 ? "are" : "is")} computed by {Operation} against the density{proviso}.";
        }

        foreach ((Prose name, HeavyTails tails) in tested.Where(moment => moment.Tails.Divergent.Count > 0))
        {
            yield return tails.AlwaysDiverges
                ? Prose.Of($"{name} does not exist at any of the values that were tried: its {total} diverges.")
                : Prose.Of($"{name} does not always exist: its {total} diverges at {Values(tails.Divergent[0])}.");
        }

        static bool IsFinite(Expr end) => end is not Conditional && Constant.InfiniteSign(end) == 0;
    }

    private Prose Values(Dictionary<Symbol, double> point) =>
        Prose.List(point.Select(pair => Prose.Of($"{letters.Show(pair.Key)} = {Numerals.Brief(pair.Value)}")));

    /// <summary>The test for the last count leaves half a step for rounding, which a reader does not need.</summary>
    private Expr WithoutHalfSteps(Expr formula)
    {
        (Symbol response, DeclaredSet support) = (derived.Declaration.Response.Symbol, derived.Support);
        return formula.Rewrite(part =>
            part is Condition { Relation: Relation.Less } test
            && support.Step is { } step
            && Constant.InfiniteSign(support.Upper) == 0
            && Expansion.Expand(test.Right - test.Left - ((support.Upper - response) / step)) == new Rational(-1, 2)
                ? Condition.Less(response, support.Upper)
                : part
        );
    }
}
