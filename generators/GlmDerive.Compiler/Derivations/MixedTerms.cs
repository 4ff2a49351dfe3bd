using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>A function of the response times a function of the parameters.</summary>
internal readonly record struct Pair(Expr Y, Expr P);

/// <summary>
/// Writes an expression as a sum of pairs, multiplying out only what holds both the response and a parameter.
/// </summary>
internal sealed class MixedTerms(Symbol y, Symbol[] parameters, Simplifier simplifier)
{
    private const int HighestPower = 20;

    public bool HasParameter(Expr expr) => parameters.Any(expr.Has);

    /// <summary>Null if some term is no such thing.</summary>
    public List<Pair>? Of(Expr expr, bool mayFactor = true)
    {
        List<Pair>? pairs = expr switch
        {
            _ when !HasParameter(expr) => [new(expr, 1)],
            _ when !expr.Has(y) => [new(1, expr)],
            Sum => All(expr.Operands)?.SelectMany(part => part).ToList(),
            Product => All(expr.Operands)?.Aggregate(Multiply),
            Power { Exponent: Number { Value: { IsInteger: true, Sign: > 0 } times } } power
                when times.Numerator <= HighestPower => All(Enumerable.Repeat(power.Base, (int)times.Numerator))
                ?.Aggregate(Multiply),
            Power power when Expansion.Expand(power.Exponent) is Sum exponent => All(
                exponent.Terms.Select(power.Base.Pow)
            )
                ?.Aggregate(Multiply),
            Conditional choice when !HasParameter(choice.Test) => OfBranches(choice, mayFactor),
            Invocation call when Identities.ByAdditionTheorem(call, y) is { } added => Of(added, mayFactor),
            _ => null,
        };
        return pairs
            ?? (
                mayFactor && simplifier.Factor(expr) is var factored && factored != expr
                    ? Of(factored, mayFactor: false)
                    : null
            );

        List<List<Pair>>? All(IEnumerable<Expr> parts) =>
            parts.Select(part => Of(part, mayFactor)!).ToList() is var found && found.Contains(null!) ? null : found;
    }

    private static List<Pair> Multiply(List<Pair> left, List<Pair> right) =>
        [
            .. left.SelectMany(a => right.Select(b => new Pair(a.Y * b.Y, a.P * b.P)))
                .GroupBy(pair => pair.P)
                .Select(group => new Pair(Sum.Of(group.Select(pair => pair.Y)), group.Key)),
        ];

    /// <summary>Each branch's functions of y are 0 where the other is taken.</summary>
    private List<Pair>? OfBranches(Conditional choice, bool mayFactor)
    {
        Expr? only =
            choice.Test.Left == y ? choice.Test.Right
            : choice.Test.Right == y ? choice.Test.Left
            : null;
        Expr Taken(Expr branch, Relation where) =>
            only is not null && !only.Has(y) && choice.Test.Relation == where
                ? simplifier.Split(branch.Replace(y, only))
                : branch;
        return
            Of(Taken(choice.Then, Relation.Equal), mayFactor) is { } then
            && Of(Taken(choice.Otherwise, Relation.NotEqual), mayFactor) is { } otherwise
            ?
            [
                .. Within(then, part => Conditional.Of(choice.Test, part, 0)),
                .. Within(otherwise, part => Conditional.Of(choice.Test, 0, part)),
            ]
            : null;

        IEnumerable<Pair> Within(List<Pair> pairs, Func<Expr, Expr> confine) =>
            pairs.SelectMany(pair =>
                Expansion
                    .Collect(pair.Y, factor => factor.Has(y))
                    .Select(term =>
                        HasParameter(pair.P)
                            ? new Pair(confine(term.Part), term.Coefficient * pair.P)
                            : new Pair(confine(term.Coefficient * term.Part * pair.P), 1)
                    )
            );
    }
}
