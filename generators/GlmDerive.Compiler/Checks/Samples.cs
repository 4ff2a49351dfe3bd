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
    public static IReadOnlyList<Point> Of(FamilyDeclaration family) => Of(family.AsDistribution());

    /// <summary>The same for a distribution. Its support may be empty at some of them.</summary>
    public static IReadOnlyList<Point> Of(DistributionDeclaration declaration) =>
        [
            .. Ordinary.Select(
                (_, index) =>
                    WithSeveralResponses(
                        declaration,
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

        // Counts with no upper end spread twice as far, so that ordinary places give several of them.
        bool areEndlessCounts = step != 0 && lower.IsFinite() && !upper.IsFinite();
        double value = Integration.PointAt(place + (areEndlessCounts ? Math.Log(2 * step) : 0), lower, upper);
        return step == 0 ? value : Math.Min(Math.Max(step * Math.Round(value / step), lower), upper);
    }

    /// <summary>
    /// The ordinary values at which a support has members and, where it moves, as many more from a wider search. Those
    /// near the middle of the sets come first there, since far from it a moving end is often singular.
    /// </summary>
    internal static IReadOnlyList<Point> WithValues(DistributionDeclaration declaration, Density density)
    {
        const int Searched = 200,
            Fewest = 3;
        IEnumerable<Point> wider =
            declaration.Parameters.Any(parameter => density.Support.Has(parameter.Symbol))
            || declaration.Where is not null
                ? Enumerable
                    .Range(1, Searched)
                    .Select(index =>
                        At(
                            declaration,
                            symbol =>
                                (0.5 + (0.02 * index)) * Math.Sin((index * (2.3 + Math.Sqrt(symbol + 0.2))) + symbol),
                            false
                        )
                    )
                    .Where(density.HasValuesAt)
                    .Take(Ordinary.Length / 2)
                : [];
        Point[] points = [.. wider, .. Of(declaration).Where(density.HasValuesAt)];
        return points.Length >= Fewest
            ? points
            : throw new RefusalException(
                DiagnosticKind.BadSet,
                declaration.Response.Range,
                $"The support of '{density.Y}' is empty at almost every value of the symbols that was tried. "
                    + "Correct its ends or its 'where'."
            );
    }

    /// <summary>The fraction with a small denominator that a computed value is, if there is one.</summary>
    internal static Rational? AsFraction(double value, int largestDenominator) =>
        Math.Abs(value) < 1e6
        && Enumerable
            .Range(1, largestDenominator)
            .FirstOrDefault(denominator => Math.Abs((value * denominator) - Math.Round(value * denominator)) < 1e-7)
            is > 0
                and var found
            ? new Rational((long)Math.Round(value * found), found)
            : null;

    /// <summary>
    /// Larger values of the symbols, at which a density that is steep at an end of its support mostly is not.
    /// </summary>
    internal static IEnumerable<Point> Mild(DistributionDeclaration declaration) =>
        Enumerable
            .Range(0, 6)
            .Select(index =>
                At(
                    declaration,
                    symbol =>
                        symbol == 0 && index % 2 == 0 ? 0.3 - (0.17 * index) : 1.5 + (0.23 * index) + (0.11 * symbol),
                    false
                )
            );

    /// <summary>A few values near the middle of the sets, where a series is short.</summary>
    internal static IEnumerable<Point> Central(DistributionDeclaration declaration) =>
        Enumerable
            .Range(0, 4)
            .Select(index => At(declaration, symbol => 0.2 + (0.4 * Math.Sin((2.3 * index) + (1.7 * symbol))), false));

    /// <summary>Far values of one symbol at a time.</summary>
    internal static IEnumerable<Point> Far(DistributionDeclaration declaration) =>
        Enumerable
            .Range(0, declaration.BoundsFirst.Count)
            .SelectMany(far =>
                Extreme.Select(place =>
                    At(declaration, symbol => symbol == far ? place : Ordinary[symbol % Ordinary.Length], false)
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

    /// <summary>
    /// A point, moved up if counts can take only one value there, as with no trials. The parameter then changes
    /// nothing, and no formula could be told from another.
    /// </summary>
    private static Point WithSeveralResponses(
        DistributionDeclaration declaration,
        Func<int, double> place,
        bool withDefaults
    )
    {
        const int Moves = 4;
        Point Moved(int by) => At(declaration, symbol => place(symbol) + (symbol == 0 ? 0 : by), withDefaults);
        return Enumerable
            .Range(0, Moves)
            .Select(Moved)
            .FirstOrDefault(point =>
                declaration.Response.Set.At(point) is var set && (set.Step == 0 || set.Lower != set.Upper)
            )
            ?? Moved(0);
    }

    /// <summary>A point, from the place of the parameter (0) and of each symbol (from 1).</summary>
    private static Point At(DistributionDeclaration declaration, Func<int, double> place, bool withDefaults)
    {
        Point point = [];
        int others = 0;
        foreach (DeclaredSymbol symbol in declaration.BoundsFirst)
        {
            int number = symbol == declaration.Parameters[0] ? 0 : ++others;
            (double Lower, double Upper, double Step) set = Require(symbol, point);

            // What bounds a count is itself a count, even if its own set does not say so.
            if (
                set.Step == 0
                && declaration.IsDiscrete
                && !declaration.Parameters.Contains(symbol)
                && declaration.Response.Set.Has(symbol.Symbol)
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

        if (!declaration.Parameters.Any(parameter => declaration.Response.Set.Has(parameter.Symbol)))
        {
            Require(declaration.Response, point);
        }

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
