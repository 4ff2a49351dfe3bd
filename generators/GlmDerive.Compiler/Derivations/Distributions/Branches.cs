using GlmDerive.Algebra;
using Point = System.Collections.Generic.Dictionary<GlmDerive.Algebra.Symbol, double>;

namespace GlmDerive.Compiler;

/// <summary>Removes the branches of a formula that are never taken, or that only spell out a limit.</summary>
internal static class Branches
{
    /// <summary>
    /// Decides the conditions that the sets decide. A branch for one value of a parameter goes too: it lacks the
    /// parameter, so its derivative would be 0, whereas the other branch's limit has the right one.
    /// </summary>
    public static Expr Settled(
        Expr formula,
        DistributionDeclaration declaration,
        Assumptions assumptions,
        IReadOnlyList<Point> samples
    )
    {
        Symbol y = declaration.Response.Symbol;
        Expr settled = formula.Rewrite(part =>
            part is Condition { IsComparison: true } test ? Decided(test) ?? part : part
        );
        foreach (Condition special in formula.Parts().OfType<Condition>().Where(IsOnParameter).Distinct())
        {
            RequireContinuity(special);
        }

        return settled;

        bool IsOnParameter(Condition test) =>
            test.Relation is Relation.Equal or Relation.NotEqual
            && !test.Has(y)
            && declaration.Parameters.Any(parameter => test.Has(parameter.Symbol));

        Expr? Decided(Condition test)
        {
            if (
                test.Relation is Relation.Equal or Relation.NotEqual
                || test.Operands.Any(side => Constant.InfiniteSign(side) != 0)
            )
            {
                return !IsOnParameter(test) ? null
                    : test.Relation == Relation.Equal ? Number.Zero
                    : Number.One;
            }

            // A proved sign allows 0, which a symbol reaches only by a step or at an end that its set includes.
            Expr margin = test.Right - test.Left;
            bool avoidsZero =
                assumptions.RangeOf(margin) is { Lower: > 0 } or { Upper: < 0 }
                || margin
                    .FreeSymbols()
                    .All(symbol =>
                        symbol == y
                            ? !declaration.IsDiscrete
                            : declaration.BoundsFirst.Any(other =>
                                other.Symbol == symbol
                                && other.Set is { Step: null, IncludesLower: false, IncludesUpper: false }
                            )
                    );
            return assumptions.SignOf(margin) switch
            {
                > 0 when avoidsZero || test.Relation == Relation.LessOrEqual => Number.One,
                < 0 when avoidsZero || test.Relation == Relation.Less => Number.Zero,
                _ => null,
            };
        }

        void RequireContinuity(Condition special)
        {
            const double Beside = 1e-6;
            Symbol p = declaration.Parameters.First(parameter => special.Has(parameter.Symbol)).Symbol;
            Point[] onIt =
            [
                .. Supports
                    .Roots(special.Right - special.Left, p, [.. samples])
                    .SelectMany(root =>
                        samples.Select(point =>
                            point
                                .With(p, root.At(point))
                                .With(y, Samples.Inside(declaration.Response.Set.At(point), 0.3))
                        )
                    ),
            ];
            if (
                2
                    * onIt.Count(point =>
                        Math.Abs(Math.Log(formula.At(point) / settled.At(point.With(p, point[p] + Beside)))) > 1e-2
                    )
                > onIt.Length
            )
            {
                throw new RefusalException(
                    DiagnosticKind.NoDerivative,
                    declaration.FormulaRange,
                    $"The formula jumps where '{special.Left} == {special.Right}', so it has no derivative "
                        + $"in '{p}' there. That branch must be the limit of the other: correct it, or leave it out."
                );
            }
        }
    }

    /// <summary>
    /// The formula with no conditions or bars in y, as all these points take it; null if they differ.
    /// </summary>
    public static Expr? TakenAt(Expr formula, Symbol y, IReadOnlyList<Point> points)
    {
        bool agree = true;
        Expr taken = formula.Rewrite(part =>
        {
            Expr? inBars = MathFunction.Abs.ArgumentOf(part);
            if (
                (inBars is null && part is not Condition)
                || !part.Has(y)
                || !part.FreeSymbols().All(points[0].ContainsKey)
            )
            {
                return part;
            }

            bool[] outcomes = [.. points.Select(point => (inBars ?? part).At(point) > 0).Distinct()];
            agree &= outcomes.Length == 1;
            return inBars is null ? (outcomes[0] ? 1 : 0)
                : outcomes[0] ? inBars
                : -inBars;
        });
        return agree ? taken : null;
    }
}
