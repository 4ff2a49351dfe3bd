using GlmDerive.Algebra;
using Point = System.Collections.Generic.Dictionary<GlmDerive.Algebra.Symbol, double>;

namespace GlmDerive.Compiler;

/// <summary>Cuts a density on an interval at its breaks, into formulas with no conditions or bars.</summary>
internal static class SmoothPieces
{
    private const int MostBreaks = 8;

    /// <summary>
    /// The pieces in order. One is empty where the symbols put it outside the support. Null if there are too many, or
    /// if the breaks change places.
    /// </summary>
    public static Density[]? Of(Density density, Assumptions assumptions, IReadOnlyList<Point> points)
    {
        DeclaredSet support = density.Support;
        Expr[] breaks =
        [
            .. density
                .Breaks.Where(place => Margin(support.Lower, place) >= 0 && Margin(place, support.Upper) >= 0)
                .OrderBy(place => place.At(points[0])),
        ];
        if (
            breaks.Length > MostBreaks
            || !breaks
                .Zip(breaks.Skip(1), (first, next) => points.All(point => first.At(point) <= next.At(point)))
                .All(isInOrder => isInOrder)
        )
        {
            return null;
        }

        Expr[] ends = [support.Lower, .. breaks.Select(Clamped), support.Upper];
        Density?[] pieces =
        [
            .. ends.Zip(
                ends.Skip(1),
                (lower, upper) => Taken(density with { Support = new(lower, upper), Breaks = [] }, points)
            ),
        ];
        return pieces.Contains(null) ? null : [.. pieces.OfType<Density>()];

        // 1 if the first is proved to lie below the second, −1 if it is proved not to, and else 0.
        int Margin(Expr lower, Expr upper) =>
            Constant.InfiniteSign(lower) < 0 || Constant.InfiniteSign(upper) > 0 ? 1
            : lower == upper ? -1
            : lower is Conditional || upper is Conditional ? 0
            : assumptions.SignOf(upper - lower);

        Expr Clamped(Expr place)
        {
            Expr raised =
                Margin(support.Lower, place) > 0
                    ? place
                    : Conditional.Of(Condition.Less(place, support.Lower), support.Lower, place);
            return Margin(place, support.Upper) > 0
                ? raised
                : Conditional.Of(Condition.Less(support.Upper, place), support.Upper, raised);
        }
    }

    private static Density? Taken(Density piece, IReadOnlyList<Point> points)
    {
        Point[] inside =
        [
            .. points
                .Where(piece.HasValuesAt)
                .SelectMany(point =>
                    new[] { -0.9, 0.15, 1.05 }.Select(place =>
                        point.With(piece.Y, Samples.Inside(piece.Support.At(point), place))
                    )
                ),
        ];
        return inside.Length > 0 && Branches.TakenAt(piece.Formula, piece.Y, inside) is { } taken
            ? piece with
            {
                Formula = taken,
            }
            : null;
    }
}
