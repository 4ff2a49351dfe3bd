namespace GlmDerive.Numerics;

/// <summary>
/// Writes several functions' values at the first <paramref name="taken"/> points: all those of the first point, then
/// the next.
/// </summary>
internal delegate void Integrands(double[] points, int taken, double[] values);

/// <summary>
/// Integrates or sums several functions at once, in panels that grow or shrink geometrically towards an end. A tail
/// that falls as a power then makes a geometric series, which is summed, or seen to diverge. The compiler shares this
/// file.
/// </summary>
/// <param name="count">The number of functions.</param>
/// <param name="integrands">Writes their values.</param>
/// <param name="tolerance">The relative error to aim for.</param>
internal sealed class Quadrature(int count, Integrands integrands, double tolerance)
{
    private const double Growth = 4;
    private const int MostSplits = 2000;
    private const int Deepest = 100;
    private const int NodeCount = 10;
    private const int TermsAtOnce = 8;

    /// <summary>After so many terms that all count, a sum is smooth enough for the Euler–Maclaurin formula.</summary>
    private const int DirectTerms = 512;

    /// <summary>
    /// Gauss–Lobatto's ten points, as distances from the middle of [−1, 1], and their weights. They include the ends,
    /// so a kink cannot hide beside one.
    /// </summary>
    private static readonly (double Node, double Weight)[] Rule =
    [
        (0.16527895766638703, 0.32753976118389744),
        (0.4779249498104445, 0.2920426836796838),
        (0.738773865105505, 0.22488934206312644),
        (0.9195339081664589, 0.13330599085107012),
        (1.0, 0.022222222222222223),
    ];

    private readonly double[] values = new double[count * NodeCount];
    private readonly double[] points = new double[NodeCount];
    private readonly double[] sizes = new double[count];
    private int splits;

    /// <summary>For functions that are evaluated one point at a time.</summary>
    public Quadrature(int count, Action<double, double[]> atPoint, double tolerance)
        : this(count, OneByOne(count, atPoint), tolerance) { }

    public double[] Totals { get; } = new double[count];

    /// <summary>How far each total may be out, beyond the tolerance.</summary>
    public double[] ErrorBounds { get; } = new double[count];

    /// <summary>
    /// Integrates from a point to an end, which may be infinite or singular. The sign is that of the functions,
    /// whichever way it goes.
    /// </summary>
    /// <param name="from">Where the functions are large.</param>
    /// <param name="end">The end.</param>
    /// <param name="width">About the distance over which they change at <paramref name="from"/>.</param>
    /// <param name="isRegularEnd">
    /// The functions are smooth up to the end, which need not be approached in stages.
    /// </param>
    public void AddToward(double from, double end, double width, bool isRegularEnd = false)
    {
        double way = Math.Sign(end - from),
            closest = double.IsInfinity(end) ? 0 : Math.Max(1e-9 * Math.Abs(end), 1e-280);
        double[]? last = null,
            ratios = null,
            earlierRatios = null;
        for (int quiet = 0, steady = 0; quiet < 3 && from != end; width *= Growth)
        {
            double left = Math.Abs(end - from),
                to = width < left * (1 - (1 / Growth)) ? from + (way * width)
                : isRegularEnd ? end
                : end - (way * left / Growth);
            bool isOutOfReach = Math.Abs(to) > 1e280 || (left < closest && earlierRatios is not null);
            double[]? panel =
                !isRegularEnd && (steady > 8 || isOutOfReach) ? null : Panel(Math.Min(from, to), Math.Max(from, to));
            if (panel is null)
            {
                AddTail(last, ratios, earlierRatios);
                return;
            }

            quiet = Add(panel) ? quiet + 1 : 0;
            (earlierRatios, ratios) = (
                ratios,
                last?.Select((before, index) => panel[index] == 0 ? 0 : panel[index] / before).ToArray()
            );
            steady =
                earlierRatios is not null
                && Enumerable
                    .Range(0, count)
                    .All(index =>
                        IsNegligible(panel[index], index) || Math.Abs(ratios![index] - earlierRatios[index]) < 1e-11
                    )
                    ? steady + 1
                    : 0;
            (last, from) = (panel, to);
        }

        if (isRegularEnd && from != end && CountsAt(end, Math.Abs(end - from)))
        {
            AddBetween(Math.Min(from, end), Math.Max(from, end));
        }
    }

    /// <summary>Integrates between two points at which the functions are finite.</summary>
    public void AddBetween(double lower, double upper) =>
        Add(Panel(lower, upper) ?? [.. Totals.Select(_ => double.NaN)]);

    /// <summary>
    /// Sums over from, from + step, … as far as the end. Negligible terms are left out; those beyond them may rise
    /// again towards a finite end, and are then summed back from there.
    /// </summary>
    public void AddSteps(double from, double end, double step)
    {
        double terms = Math.Floor(((end - from) / step) + 1e-7) + 1,
            left = terms - AddUntilNegligible(from, end, step, terms);
        if (left > 0 && IsFinite(end) && Term(from, step, terms - 1) is var last && CountsAt(last, left))
        {
            AddUntilNegligible(last, Term(from, step, terms - left), -step, left);
        }
    }

    /// <summary>A proportion is a whole number over its trials, exactly so at 0 and 1.</summary>
    private static double Term(double from, double step, double index) =>
        Math.Round(from / step) + index is var position && Math.Abs(step) < 1
            ? position / Math.Round(1 / step)
            : position * step;

    /// <summary>Gives the number of terms that it covered.</summary>
    private double AddUntilNegligible(double from, double end, double step, double terms)
    {
        bool isLong = terms > 3 * DirectTerms;
        if (AddTerms(from, step, isLong ? DirectTerms : terms, mayStop: true) is { } taken)
        {
            return taken;
        }

        if (!isLong)
        {
            return terms;
        }

        double start = from + ((DirectTerms - 0.5) * step),
            stop = end - ((DirectTerms - 0.5) * step);
        var middle = new Quadrature(count, integrands, tolerance);
        middle.AddToward(start, stop, DirectTerms * Math.Abs(step), isRegularEnd: IsFinite(end));
        Add([.. middle.Totals.Select(total => total / Math.Abs(step))]);
        for (int index = 0; index < count; index++)
        {
            ErrorBounds[index] += middle.ErrorBounds[index] / Math.Abs(step);
        }

        AddEndCorrection(start, step);
        if (IsFinite(end))
        {
            AddEndCorrection(stop, -step);
            AddTerms(end, -step, DirectTerms, mayStop: false);
        }

        return terms;
    }

    private static Integrands OneByOne(int count, Action<double, double[]> atPoint)
    {
        var one = new double[count];
        return (nodes, taken, all) =>
        {
            for (int point = 0; point < taken; point++)
            {
                atPoint(nodes[point], one);
                one.CopyTo(all, point * count);
            }
        };
    }

    /// <summary>The number of terms after which they had become negligible; null if they did not.</summary>
    private int? AddTerms(double from, double step, double terms, bool mayStop)
    {
        for (int first = 0, quiet = 0; first < terms; first += TermsAtOnce)
        {
            int taken = (int)Math.Min(TermsAtOnce, terms - first);
            for (int term = 0; term < taken; term++)
            {
                points[term] = Term(from, step, first + term);
            }

            integrands(points, taken, values);
            for (int term = 0; term < taken; term++)
            {
                // A slow tail holds many terms of the present size.
                quiet = Add(values, term * count, 1 + first + term) ? quiet + 1 : 0;
            }

            if (mayStop && quiet >= TermsAtOnce)
            {
                return first + taken;
            }
        }

        return null;
    }

    /// <summary>Whether the values at a point, over so long a stretch, would change a total.</summary>
    private bool CountsAt(double point, double stretch)
    {
        points[0] = point;
        integrands(points, 1, values);
        return Enumerable
            .Range(0, count)
            .Any(index => IsFinite(values[index]) && !IsNegligible(stretch * values[index], index));
    }

    /// <summary>What a sum exceeds its integral by at an end that lies midway between two terms.</summary>
    private void AddEndCorrection(double edge, double step)
    {
        integrands([edge - (1.5 * step), edge - (0.5 * step), edge + (0.5 * step), edge + (1.5 * step)], 4, values);
        for (int index = 0; index < count; index++)
        {
            Totals[index] +=
                (EulerMaclaurin.Near * (values[(2 * count) + index] - values[count + index]))
                + (EulerMaclaurin.Far * (values[(3 * count) + index] - values[index]));
        }
    }

    private static bool IsFinite(double value) => Math.Abs(value) <= double.MaxValue;

    private bool IsNegligible(double value, int index) => Math.Abs(value) <= tolerance * sizes[index];

    /// <summary>Adds to the totals, and tells whether that made no difference.</summary>
    private bool Add(double[] parts, int first = 0, double times = 1)
    {
        bool negligible = sizes[0] > 0;
        for (int index = 0; index < count; index++)
        {
            Totals[index] += parts[first + index];
            sizes[index] += Math.Abs(parts[first + index]);
            negligible &= IsNegligible(times * parts[first + index], index);
        }

        return negligible;
    }

    private void AddTail(double[]? last, double[]? ratios, double[]? earlierRatios)
    {
        for (int index = 0; index < count; index++)
        {
            if (last is not null && IsNegligible(last[index], index))
            {
                continue;
            }

            double tail = earlierRatios is null ? 0 : Tail(last![index], ratios![index]),
                other = earlierRatios is null ? double.PositiveInfinity : Tail(last![index], earlierRatios[index]);
            Totals[index] += tail;
            ErrorBounds[index] += tail == other ? 0 : 10 * Math.Abs(tail - other);
        }

        static double Tail(double panel, double ratio) =>
            ratio < 1 - 1e-7 ? panel * ratio / (1 - ratio) : panel * double.PositiveInfinity;
    }

    /// <summary>Null if a function has no finite value somewhere in it.</summary>
    private double[]? Panel(double lower, double upper) =>
        Gauss(lower, upper) is { } whole ? Refine(lower, upper, whole, whole, 0) : null;

    private double[]? Refine(double lower, double upper, double[] whole, double[] panel, int depth)
    {
        double middle = 0.5 * (lower + upper);
        if (Gauss(lower, middle) is not { } left || Gauss(middle, upper) is not { } right)
        {
            return null;
        }

        // A narrow panel far from 0 has few distinct points, and its rounding must not be chased.
        double noise = 1e-15 * Math.Abs(middle) / (upper - lower);
        double[] halves = new double[count];
        bool settled = true;
        for (int index = 0; index < count; index++)
        {
            halves[index] = left[index] + right[index];
            settled &=
                Math.Abs(halves[index] - whole[index])
                <= (tolerance * (sizes[index] + Math.Abs(panel[index])))
                    + ((tolerance + noise) * (Math.Abs(left[index]) + Math.Abs(right[index])));
        }

        if (settled || depth == Deepest || ++splits > MostSplits)
        {
            for (int index = 0; !settled && index < count; index++)
            {
                ErrorBounds[index] += 10 * Math.Abs(halves[index] - whole[index]);
            }

            return halves;
        }

        return
            Refine(lower, middle, left, panel, depth + 1) is { } first
            && Refine(middle, upper, right, panel, depth + 1) is { } second
            ? [.. first.Zip(second, (a, b) => a + b)]
            : null;
    }

    private double[]? Gauss(double lower, double upper)
    {
        double half = 0.5 * (upper - lower);
        for (int pair = 0; pair < Rule.Length; pair++)
        {
            double inset = half * (1 - Rule[pair].Node);
            (points[2 * pair], points[(2 * pair) + 1]) = (lower + inset, upper - inset);
        }

        integrands(points, NodeCount, values);
        var sums = new double[count];
        for (int node = 0; node < NodeCount; node++)
        {
            for (int index = 0; index < count; index++)
            {
                sums[index] += half * Rule[node / 2].Weight * values[(node * count) + index];
            }
        }

        return Array.TrueForAll(sums, IsFinite) ? sums : null;
    }
}

/// <summary>
/// The midpoint Euler–Maclaurin correction f′/24 − 7f‴/5760 by central differences: the weights of the difference
/// between the two nearest terms, and between the next two.
/// </summary>
internal static class EulerMaclaurin
{
    public const double Near = 291.0 / 5760,
        Far = -17.0 / 5760;
}
