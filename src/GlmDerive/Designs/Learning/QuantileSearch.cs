namespace GlmDerive.Designs.Learning;

/// <summary>
/// Finds exact quantiles (R's type 7) of the values from <paramref name="low"/> to <paramref name="high"/>, in memory
/// that does not grow with the rows. Few values are kept and sorted, in one pass. Of more, each further pass counts a
/// histogram of the intervals that hold the wanted ranks, until those hold few values or only one.
/// </summary>
internal sealed class QuantileSearch(double[] probabilities, double low, double high)
{
    private readonly Dictionary<long, double> valueOfRank = [];
    private Interval[] open = [new(low, high, 0, 0)];
    private long[] ranks = [];
    private int passes;

    /// <summary>The values in the range, once the first pass is done; and likewise the least and greatest.</summary>
    public long Count { get; private set; }

    public double Min { get; private set; }

    public double Max { get; private set; }

    /// <summary>
    /// Even bins suit most data. Where the first histogram was not enough, bins of equally many doubles bound the
    /// passes left by six.
    /// </summary>
    public RankSums EmptySums() =>
        new(
            Array.ConvertAll(
                open,
                interval => new IntervalSums(
                    interval.Low,
                    interval.High,
                    interval.Count <= IntervalSums.MostKept ? Binning.Whole
                        : passes == 1 ? Binning.ByValue
                        : Binning.ByBits,
                    keepsValues: probabilities.Length > 0
                )
            )
        );

    /// <summary>The quantiles, or null if they need another pass. There are none of no values.</summary>
    public double[]? Narrow(RankSums sums)
    {
        if (passes++ == 0)
        {
            (Count, Min, Max) = sums.Intervals[0].Bins[0];
            open = [open[0] with { Count = Count }];
            ranks =
                Count == 0
                    ? []
                    :
                    [
                        .. probabilities
                            .Select(Position)
                            .SelectMany(at => new[] { (long)at, (long)Math.Ceiling(at) })
                            .Distinct()
                            .Order(),
                    ];
        }

        open = [.. open.Zip(sums.Intervals).SelectMany(pair => Split(pair.First, pair.Second))];
        return open.Length > 0 ? null
            : Count == 0 ? []
            : Array.ConvertAll(probabilities, Interpolate);
    }

    /// <summary>A quantile's rank, from 1.</summary>
    private double Position(double probability) => 1 + ((Count - 1) * probability);

    private double Interpolate(double probability)
    {
        var position = Position(probability);
        var (below, above) = (valueOfRank[(long)position], valueOfRank[(long)Math.Ceiling(position)]);
        var share = position - Math.Floor(position);
        return below == above ? below : ((1 - share) * below) + (share * above);
    }

    /// <summary>
    /// Notes the ranks that an interval's sums settle, and gives the narrower intervals that hold the others.
    /// </summary>
    private List<Interval> Split(Interval interval, IntervalSums sums)
    {
        if (sums.Bins.Sum(bin => bin.Count) != interval.Count)
        {
            throw new GlmInputException(
                "data-changed",
                "The data gave other values when it was read again. "
                    + "A fit reads its rows several times, and they must stay the same."
            );
        }

        var narrower = new List<Interval>();
        var below = interval.Below;
        sums.Kept?.Sort();
        foreach (var (count, min, max) in sums.Bins.Where(bin => bin.Count > 0))
        {
            var inside = Array.FindAll(ranks, rank => rank > below && rank <= below + count);
            if (sums.Kept is not null || min == max)
            {
                Array.ForEach(inside, rank => valueOfRank[rank] = sums.Kept?[(int)(rank - below - 1)] ?? min);
            }
            else if (inside.Length > 0)
            {
                narrower.Add(new Interval(min, max, below, count));
            }

            below += count;
        }

        return narrower;
    }

    /// <summary>A closed interval, with the numbers of values below it and in it.</summary>
    private sealed record Interval(double Low, double High, long Below, long Count);
}
