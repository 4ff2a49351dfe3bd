using GlmDerive.Designs.Quantities;

namespace GlmDerive.Designs.Bases;

/// <summary>
/// The knots of <c>ns</c>: those that were given, or else the data's range and quantiles, as R places them.
/// </summary>
internal sealed class SplineKnots(
    string label,
    Quantity argument,
    int interiorCount,
    double[]? interior,
    double[]? boundary
) : Learner(label, argument, ("knots", interiorCount), ("boundary", 2))
{
    private List<double> values = [];
    private double min = double.PositiveInfinity;
    private double max = double.NegativeInfinity;

    public int InteriorCount => interiorCount;

    public override void Add(ReadOnlySpan<double> block)
    {
        var needsQuantiles = interior is null && interiorCount > 0;
        foreach (var value in block)
        {
            (min, max) = (Math.Min(min, value), Math.Max(max, value));
            if (needsQuantiles && (boundary is null || (value >= boundary[0] && value <= boundary[1])))
            {
                values.Add(value);
            }
        }
    }

    protected override double[][] Result()
    {
        var ends = boundary ?? [min, max];
        var knots = interior ?? (interiorCount > 0 ? MoveInside(Quantiles(), ends[0], ends[1]) : []);
        values = [];
        return [knots, ends];
    }

    protected override void Check()
    {
        var (knots, low, high) = (Values[0], Values[1][0], Values[1][1]);
        if (low >= high)
        {
            throw Refuse("its argument has the same value in every row. Remove the term.");
        }

        if (knots.Any(knot => knot <= low || knot >= high) || !knots.Order().SequenceEqual(knots))
        {
            throw Refuse(
                FormattableString.Invariant($"its knots must lie between the boundary knots, {low} and {high}. ")
                    + FormattableString.Invariant($"Use fewer degrees of freedom, or give other knots.")
            );
        }
    }

    /// <summary>Knots that ties have put on a boundary move an eighth of the way to the next knot.</summary>
    private static double[] MoveInside(double[] knots, double low, double high)
    {
        var above = knots.FirstOrDefault(knot => knot > low, low);
        knots = [.. knots.Select(knot => knot == low ? low + ((above - low) / 8) : knot)];
        var below = knots.LastOrDefault(knot => knot < high, high);
        return [.. knots.Select(knot => knot == high ? high - ((high - below) / 8) : knot)];
    }

    private double[] Quantiles()
    {
        if (values.Count == 0)
        {
            throw Refuse("no value lies between its boundary knots. Widen them.");
        }

        values.Sort();
        var knots = new double[interiorCount];
        for (var k = 0; k < knots.Length; k++)
        {
            var place = 1 + ((values.Count - 1) * ((k + 1) * (1.0 / (interiorCount + 1))));
            var (below, above, share) = (
                values[(int)place - 1],
                values[(int)Math.Ceiling(place) - 1],
                place - Math.Floor(place)
            );
            knots[k] = below == above ? below : ((1 - share) * below) + (share * above);
        }

        return knots;
    }
}
