using GlmDerive.Algebra;
using Point = System.Collections.Generic.Dictionary<GlmDerive.Algebra.Symbol, double>;

namespace GlmDerive.Compiler;

/// <summary>
/// Solves a <c>where</c> for the ends of the support, and finds the places at which a density breaks.
/// </summary>
internal static class Supports
{
    private const long StepsOfOneEquation = 50_000;
    private const int MostRoots = 4;

    /// <summary>Far less than a step, and far more than the rounding that a count's bounds are forgiven.</summary>
    private static readonly Rational Sliver = new(1, 100_000);

    public static DeclaredSet Of(
        DistributionDeclaration declaration,
        Assumptions assumptions,
        IReadOnlyList<Point> samples
    )
    {
        (Symbol y, DeclaredSet set) = (declaration.Response.Symbol, declaration.Response.Set);
        if (declaration.Where is not { } where)
        {
            return set;
        }

        foreach (Condition condition in Conjuncts(where).OfType<Condition>().OrderBy(condition => !condition.Has(y)))
        {
            set =
                !condition.Has(y) ? set with { Upper = Conditional.Of(condition, set.Upper, -Constant.Infinity) }
                : condition.Relation is Relation.Less or Relation.LessOrEqual
                    ? Narrowed(set, condition, y, assumptions, samples)
                : set;
        }

        return samples.All(point =>
            Samples
                .Across(declaration.Response.Set.At(point), 31, 6)
                .All(value =>
                    (where.At(point.With(y, value)) != 0)
                    == (set.At(point) is var (lower, upper, _) && value >= lower && value <= upper)
                )
        )
            ? set
            : throw new RefusalException(
                DiagnosticKind.BadSet,
                declaration.Response.Range,
                $"The 'where' must leave one interval of '{y}' for a support, whose ends can be solved for. "
                    + $"Write it as bounds, such as 'where a < {y} and {y} < b'."
            );
    }

    /// <summary>What a <c>where</c> says is positive.</summary>
    public static IEnumerable<Expr> Positives(Expr? where) =>
        Conjuncts(where ?? 1)
            .OfType<Condition>()
            .Where(condition => condition.Relation is Relation.Less or Relation.LessOrEqual)
            .Select(condition => condition.Right - condition.Left);

    /// <summary>Where a comparison turns, or what stands in bars changes sign.</summary>
    public static List<Expr> Breaks(Expr density, Symbol y, IReadOnlyList<Point> samples) =>
        [
            .. density
                .Parts()
                .Select(part =>
                    part switch
                    {
                        Condition { IsComparison: true } comparison
                            when Constant.InfiniteSign(comparison.Left) == 0
                                && Constant.InfiniteSign(comparison.Right) == 0 => comparison.Right - comparison.Left,
                        Power { IsWhole: false, Base: Power { Exponent: Number { Value.IsEven: true } } square } =>
                            square.Base,
                        _ => MathFunction.Abs.ArgumentOf(part),
                    }
                )
                .OfType<Expr>()
                .Where(turning =>
                    turning.Has(y) && turning.FreeSymbols().All(symbol => symbol == y || samples[0].ContainsKey(symbol))
                )
                .Distinct()
                .SelectMany(turning => Roots(turning, y, samples))
                .Distinct(),
        ];

    /// <summary>The values of y at which an expression is 0 at some sample.</summary>
    public static Expr[] Roots(Expr expr, Symbol y, IReadOnlyList<Point> samples) =>
        Work.Attempt(
            StepsOfOneEquation,
            () =>
                Equations
                    .Solve(expr, y, 0)
                    .Take(MostRoots)
                    .Select(root =>
                        Factoring.Factor(root) is var factored && factored.Size <= root.Size
                            ? factored
                            : Expansion.Expand(root)
                    )
                    .Distinct()
                    .Where(root => samples.Any(point => Math.Abs(expr.At(point.With(y, root.At(point)))) < 1e-6))
                    .ToArray()
        ) ?? [];

    private static IEnumerable<Expr> Conjuncts(Expr condition) =>
        condition is Condition { Relation: Relation.And } both ? both.Operands.SelectMany(Conjuncts) : [condition];

    private static DeclaredSet Narrowed(
        DeclaredSet set,
        Condition condition,
        Symbol y,
        Assumptions assumptions,
        IReadOnlyList<Point> samples
    )
    {
        (Expr margin, bool isClosed) = (condition.Right - condition.Left, condition.Relation == Relation.LessOrEqual);
        Expr slope = Factoring.Factor(margin.Derivative(y));
        foreach (Expr root in Roots(margin, y, samples))
        {
            int[] ways =
            [
                .. samples
                    .Select(point => slope.At(point.With(y, root.At(point))))
                    .Where(value => !double.IsNaN(value))
                    .Select(Math.Sign)
                    .Distinct(),
            ];
            Expr unproved = Product.Of(
                slope.Factors.Select(factor => assumptions.SignOf(factor) is not 0 and var sign ? sign : factor)
            );
            if (slope.Has(y) || unproved is Number)
            {
                set = ways is [not 0 and var way] ? Bounded(set, root, isUpper: way < 0, isClosed, assumptions) : set;
                continue;
            }

            // The slope's sign says which end the root is, and at a slope of 0 it is neither.
            DeclaredSet rising = Bounded(set, root, isUpper: false, isClosed, Signed(1)),
                falling = Bounded(set, root, isUpper: true, isClosed, Signed(-1));
            set = new(
                Conditional.Of(Condition.Less(0, unproved), rising.Lower, set.Lower),
                Conditional.Of(Condition.Less(unproved, 0), falling.Upper, set.Upper),
                rising.IncludesLower,
                falling.IncludesUpper,
                set.Step
            );

            Assumptions Signed(int sign) =>
                unproved.WithoutCoefficient() is not Symbol symbol ? assumptions
                : sign * unproved.Coefficient.Sign > 0 ? assumptions.With(symbol, 0, Constant.Infinity)
                : assumptions.With(symbol, -Constant.Infinity, 0);
        }

        return set;
    }

    /// <summary>The set with the tighter of its own end and a new one.</summary>
    private static DeclaredSet Bounded(DeclaredSet set, Expr end, bool isUpper, bool isClosed, Assumptions assumptions)
    {
        (Expr own, bool ownIsClosed, int inward) = isUpper
            ? (set.Upper, set.IncludesUpper, -1)
            : (set.Lower, set.IncludesLower, 1);
        if (set.Step is { } step)
        {
            (own, end, ownIsClosed, isClosed) = (Closed(own, ownIsClosed), Closed(end, isClosed), true, true);

            Expr Closed(Expr bound, bool already) =>
                already || Constant.InfiniteSign(bound) != 0 ? bound : bound + (inward * Sliver * step);
        }

        (Expr tighter, bool isIncluded) = (
            Constant.InfiniteSign(own) != 0 ? 1
            : own is Conditional ? 0
            : inward * assumptions.SignOf(end - own)
        ) switch
        {
            > 0 => (end, isClosed),
            < 0 => (own, ownIsClosed),
            _ => ((isUpper ? MathFunction.Min : MathFunction.Max).Of(own, end), isClosed || ownIsClosed),
        };
        return isUpper
            ? set with
            {
                Upper = tighter,
                IncludesUpper = isIncluded,
            }
            : set with
            {
                Lower = tighter,
                IncludesLower = isIncluded,
            };
    }
}
