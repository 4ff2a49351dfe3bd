using GlmDerive.Designs.Quantities;

namespace GlmDerive.Designs.Learning;

/// <summary>
/// The knots of <c>ns</c> and <c>bs</c>: those that were given, or else the data's range and quantiles, as R places
/// them.
/// </summary>
internal sealed class SplineKnots(
    string label,
    Quantity argument,
    int interiorCount,
    Quantity[]? interior,
    Quantity[]? boundary
)
    : NumberLearner(
        label,
        argument,
        [new("knots", interiorCount), new("boundary", 2)],
        [.. interior ?? [], .. boundary ?? []]
    )
{
    private QuantileSearch? search;

    public int InteriorCount => interiorCount;

    /// <summary>It starts once any boundary knots have been learnt.</summary>
    private QuantileSearch Search => LazyInitializer.EnsureInitialized(ref search, NewSearch);

    /// <summary>All the knots for splines of this order, each boundary knot as many times.</summary>
    public double[] Sequence(int order) =>
        [.. Enumerable.Repeat(Values[1][0], order), .. Values[0], .. Enumerable.Repeat(Values[1][1], order)];

    public override ILearnerSums EmptySums() => Search.EmptySums();

    protected override double[][]? Result(ILearnerSums sums)
    {
        if (Search.Narrow((RankSums)sums) is not { } quantiles)
        {
            return null;
        }

        if (interior is null && quantiles.Length < interiorCount)
        {
            throw Refuse("no value lies between its boundary knots. Widen them.");
        }

        var ends = Sorted(boundary) ?? [Search.Min, Search.Max];
        return [Sorted(interior) ?? MoveInside(quantiles, ends[0], ends[1]), ends];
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
                    + "Use fewer degrees of freedom, or give other knots."
            );
        }
    }

    private static double[]? Sorted(Quantity[]? knots) => knots?.Select(knot => knot.Value()).Order().ToArray();

    /// <summary>Knots that ties have put on a boundary move an eighth of the way to the next knot.</summary>
    private static double[] MoveInside(double[] knots, double low, double high)
    {
        var above = knots.FirstOrDefault(knot => knot > low, low);
        knots = [.. knots.Select(knot => knot == low ? low + ((above - low) / 8) : knot)];
        var below = knots.LastOrDefault(knot => knot < high, high);
        return [.. knots.Select(knot => knot == high ? high - ((high - below) / 8) : knot)];
    }

    private QuantileSearch NewSearch()
    {
        var ends = Sorted(boundary) ?? [double.NegativeInfinity, double.PositiveInfinity];
        double[] probabilities = interior is null
            ? [.. Enumerable.Range(1, interiorCount).Select(k => k * (1.0 / (interiorCount + 1)))]
            : [];
        return new QuantileSearch(probabilities, ends[0], ends[1]);
    }
}
