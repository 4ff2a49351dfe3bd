namespace GlmDerive.Numerics;

/// <summary>
/// Integrates or sums several functions at once, in panels that grow or shrink geometrically towards an end. A tail
/// that falls as a power then makes a geometric series, which is summed, or seen to diverge. The compiler's checks
/// share this file.
/// </summary>
/// <param name="count">The number of functions.</param>
/// <param name="integrands">Writes their values at a point.</param>
/// <param name="tolerance">The relative error to aim for.</param>
internal sealed class Quadrature(int count, Action<double, double[]> integrands, double tolerance)
{
    private const double Growth = 4;
    private const int MostSplits = 2000;
    private const int Deepest = 100;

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

    private readonly double[] values = new double[count];
    private readonly double[] sizes = new double[count];
    private int splits;

    public double[] Totals { get; } = new double[count];

    /// <summary>How far each total may be out, beyond the tolerance.</summary>
    public double[] Doubts { get; } = new double[count];

    /// <summary>
    /// Integrates from a point to an end, which may be infinite or singular. The sign is that of the functions,
    /// whichever way it goes.
    /// </summary>
    /// <param name="from">Where the functions are large.</param>
    /// <param name="end">The end.</param>
    /// <param name="width">About the distance over which they change at <paramref name="from"/>.</param>
    public void AddToward(double from, double end, double width)
    {
        double way = Math.Sign(end - from),
            closest = double.IsInfinity(end) ? 0 : Math.Max(1e-9 * Math.Abs(end), 1e-280);
        double[]? last = null,
            ratios = null,
            earlierRatios = null;
        for (int quiet = 0, steady = 0; quiet < 3 && way != 0; width *= Growth)
        {
            double left = Math.Abs(end - from),
                to = width < left * (1 - (1 / Growth)) ? from + (way * width) : end - (way * left / Growth);
            double[]? panel =
                steady > 8 || Math.Abs(to) > 1e280 || (left < closest && earlierRatios is not null)
                    ? null
                    : Panel(Math.Min(from, to), Math.Max(from, to));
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
    }

    /// <summary>Integrates between two points at which the functions are finite.</summary>
    public void AddBetween(double lower, double upper) =>
        Add(Panel(lower, upper) ?? [.. Totals.Select(_ => double.NaN)]);

    /// <summary>Sums over from, from + step, … as far as the end, or until the terms are negligible.</summary>
    public void AddSteps(double from, double end, double step, int mostTerms)
    {
        double last = Math.Floor(((end - from) / step) + 1e-9);
        for (int term = 0, quiet = 0; term <= last && quiet < 8; term++)
        {
            integrands(term == last ? end : from + (term * step), values);

            // A slow tail holds many terms of the present size.
            quiet = Add(values, 1 + term) ? quiet + 1 : 0;
            if (term == mostTerms)
            {
                AddTail(null, null, null);
                return;
            }
        }
    }

    private static bool IsFinite(double value) => Math.Abs(value) <= double.MaxValue;

    private bool IsNegligible(double value, int index) => Math.Abs(value) <= tolerance * sizes[index];

    /// <summary>Adds to the totals, and tells whether that made no difference.</summary>
    private bool Add(double[] parts, double times = 1)
    {
        bool negligible = sizes[0] > 0;
        for (int index = 0; index < count; index++)
        {
            Totals[index] += parts[index];
            sizes[index] += Math.Abs(parts[index]);
            negligible &= IsNegligible(times * parts[index], index);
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
            Doubts[index] += tail == other ? 0 : 10 * Math.Abs(tail - other);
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
                Doubts[index] += 10 * Math.Abs(halves[index] - whole[index]);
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
        var sums = new double[count];
        foreach ((double node, double weight) in Rule)
        {
            for (int side = -1; side <= 1; side += 2)
            {
                integrands(lower + (half * (1 + (side * node))), values);
                for (int index = 0; index < count; index++)
                {
                    sums[index] += half * weight * values[index];
                }
            }
        }

        return Array.TrueForAll(sums, IsFinite) ? sums : null;
    }
}
