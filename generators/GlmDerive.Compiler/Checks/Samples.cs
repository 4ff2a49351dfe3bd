using GlmDerive.Algebra;
using Point = System.Collections.Generic.Dictionary<GlmDerive.Algebra.Symbol, double>;

namespace GlmDerive.Compiler;

/// <summary>
/// Values of a family's symbols at which to test formulas. They avoid round numbers, where a wrong formula is most
/// often right.
/// </summary>
public static class Samples
{
    /// <summary>Places on the whole line, which <see cref="Inside"/> maps onto a set.</summary>
    private static readonly double[] Ordinary = [0.53, -0.37, 1.21, -1.09, 1.83, 0.17, -1.71, 2.47];

    private static readonly double[] Extreme = [4.7, -4.3, 9.1, -8.9];

    /// <summary>
    /// Ordinary values of the parameter and of every nuisance and known symbol. The last has the defaults.
    /// </summary>
    public static IReadOnlyList<Point> Of(FamilyDeclaration family) =>
        [
            .. Ordinary.Select(
                (_, index) =>
                    At(
                        family,
                        symbol => Ordinary[(index + (3 * symbol) + (symbol * index * 2)) % Ordinary.Length],
                        index == Ordinary.Length - 1
                    )
            ),
        ];

    /// <summary>
    /// The value at a place on the line: near the lower end far below 0, and near the upper end far above.
    /// </summary>
    public static double Inside((double Lower, double Upper, double Step) set, double place)
    {
        (double lower, double upper, double step) = set;
        double value = (lower.IsFinite(), upper.IsFinite()) switch
        {
            (true, true) => lower + ((upper - lower) / (1 + Math.Exp(-place))),
            (true, false) => lower + (Math.Exp(place) * (step == 0 ? 1 : 2 * step)),
            (false, true) => upper - Math.Exp(-place),
            _ => Math.Sinh(place),
        };
        return step == 0 ? value : Math.Min(Math.Max(step * Math.Round(value / step), lower), upper);
    }

    /// <summary>
    /// Larger values of the symbols, at which a density that is steep at an end of its support mostly is not.
    /// </summary>
    internal static IEnumerable<Point> Mild(FamilyDeclaration family) =>
        Enumerable
            .Range(0, 6)
            .Select(index =>
                At(
                    family,
                    symbol =>
                        symbol == 0 && index % 2 == 0 ? 0.3 - (0.17 * index) : 1.5 + (0.23 * index) + (0.11 * symbol),
                    false
                )
            );

    /// <summary>Far values of one symbol at a time.</summary>
    internal static IEnumerable<Point> Far(FamilyDeclaration family) =>
        Enumerable
            .Range(0, family.Symbols.Count + 1)
            .SelectMany(far =>
                Extreme.Select(place =>
                    At(family, symbol => symbol == far ? place : Ordinary[symbol % Ordinary.Length], false)
                )
            );

    /// <summary>Rising values across a set, from very near one end to very near the other.</summary>
    internal static double[] Across((double Lower, double Upper, double Step) set, int count = 61, double reach = 12) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(index =>
                    Inside(set, 0.013 + (reach * Math.Sinh(3 * ((2.0 * index / (count - 1)) - 1)) / Math.Sinh(3)))
                )
                .Distinct(),
        ];

    internal static bool Close(double a, double b, double tolerance = 1e-7) =>
        a == b || ((a - b).IsFinite() && Math.Abs(a - b) <= tolerance * (Math.Abs(b) + 1e-3));

    /// <summary>A point, from the place of the parameter (0) and of each symbol (from 1).</summary>
    private static Point At(FamilyDeclaration family, Func<int, double> place, bool withDefaults)
    {
        Point point = [];
        foreach (
            (DeclaredSymbol symbol, int number) in family
                .BoundsFirst.Select((symbol, index) => (symbol, index + 1))
                .Append((family.Parameter, 0))
        )
        {
            (double Lower, double Upper, double Step) set = Require(symbol, point);

            // What bounds a count is itself a count, even if its own set does not say so.
            if (
                set.Step == 0
                && family.IsDiscrete
                && family.Response.Set.Has(symbol.Symbol)
                && (symbol.Set with { Step = 1 }).At(point) is var whole
                && whole.Lower <= whole.Upper
            )
            {
                set = whole;
            }

            point[symbol.Symbol] =
                withDefaults && symbol.Default is { IsConstant: true } value && IsIn(symbol.Set, value.Value(), point)
                    ? value.Value()
                    : Inside(set, place(number));
            if (
                symbol.Default is not null
                && (
                    !symbol.Default.IsConstant
                    || (
                        symbol.Set is { Lower.IsConstant: true, Upper.IsConstant: true }
                        && !IsIn(symbol.Set, symbol.Default.Value(), point)
                    )
                )
            )
            {
                throw new RefusalException(
                    DiagnosticKind.BadSet,
                    symbol.Range,
                    $"The default of '{symbol.Name}' must be a number in {symbol.Set}."
                );
            }
        }

        Require(family.Response, point);
        return point;
    }

    private static bool IsIn(DeclaredSet set, double value, Point point) =>
        set.At(point) is var (lower, upper, step)
        && (
            step != 0
                ? value >= lower && value <= upper && Close(value / step, Math.Round(value / step))
                : (value > lower || (set.IncludesLower && value == lower))
                    && (value < upper || (set.IncludesUpper && value == upper))
        );

    private static (double Lower, double Upper, double Step) Require(DeclaredSymbol symbol, Point point) =>
        symbol.Set.At(point) is var set
        && (
            set.Step == 0
                ? set.Lower < set.Upper
                : set.Step > 0 && set.Lower <= set.Upper && set.Lower < double.PositiveInfinity
        )
            ? set
            : throw new RefusalException(
                DiagnosticKind.BadSet,
                symbol.Range,
                $"The set of '{symbol.Name}' is "
                    + "empty"
                    + (
                        point.Where(pair => symbol.Set.Has(pair.Key)).ToArray() is { Length: > 0 } used
                            ? " at " + Printable.Point(used)
                            : ""
                    )
                    + ". "
                    + "Its lower end must lie below its upper end, for every value of any symbol in them."
            );
}
