using System.Runtime.CompilerServices;
using GlmDerive.Designs.Quantities;
using GlmDerive.Foundation;

namespace GlmDerive.Designs.Learning;

/// <summary>
/// Learns some of a column's <c>mean</c>, <c>sd</c>, <c>var</c>, <c>rms</c>, <c>min</c> and <c>max</c>.
/// </summary>
internal sealed class SummaryLearner(string label, Quantity argument, params string[] statistics)
    : NumberLearner(label, argument, Array.ConvertAll(statistics, key => new ConstantArray(key, 1)))
{
    /// <summary>The last statistic is divided by, so it must not be 0.</summary>
    public bool IsDivisor { get; init; }

    /// <summary>A centre that the user gave, about which <c>rms</c> is taken.</summary>
    public double Centre { get; init; }

    public override ILearnerSums EmptySums() => new Moments();

    protected override double[][] Result(ILearnerSums sums) =>
        [.. statistics.Select(key => new[] { ((Moments)sums).Statistic(key, Centre) })];

    protected override void Check()
    {
        if (IsDivisor && Values[^1][0] <= 0)
        {
            throw Refuse("its argument has the same value in every row. Remove the term.");
        }
    }

    /// <summary>Sums run about the first value and merge by Chan's rule, so a timestamp keeps its digits.</summary>
    private sealed class Moments : INumberSums
    {
        private double origin;
        private double mean;
        private double squares;
        private double min = double.PositiveInfinity;
        private double max = double.NegativeInfinity;

        public long Count { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(ReadOnlySpan<double> values)
        {
            origin = Count == 0 ? values[0] : origin;
            var (sum, low, high) = (0.0, min, max);
            foreach (var value in values)
            {
                sum += value - origin;
                low = double.MinNative(low, value);
                high = double.MaxNative(high, value);
            }

            var blockMean = sum / values.Length;
            var blockSquares = 0.0;
            foreach (var value in values)
            {
                var deviation = value - origin - blockMean;
                blockSquares += deviation * deviation;
            }

            Join(values.Length, blockMean, blockSquares);
            (min, max) = (low, high);
        }

        public void Merge(ILearnerSums later)
        {
            if (later is Moments { Count: > 0 } other)
            {
                origin = Count == 0 ? other.origin : origin;
                Join(other.Count, other.origin - origin + other.mean, other.squares);
                (min, max) = (Math.Min(min, other.min), Math.Max(max, other.max));
            }
        }

        public void Transfer(Archive archive) =>
            (Count, origin, mean, squares, min, max) = (
                archive.Value(Count),
                archive.Value(origin),
                archive.Value(mean),
                archive.Value(squares),
                archive.Value(min),
                archive.Value(max)
            );

        public double Statistic(string key, double centre) =>
            key switch
            {
                "mean" => origin + mean,
                "var" => squares / (Count - 1),
                "sd" => Math.Sqrt(squares / Math.Max(1, Count - 1)),
                "rms" => Math.Sqrt((squares + (Count * Math.Pow(origin + mean - centre, 2))) / Math.Max(1, Count - 1)),
                "min" => min,
                _ => max,
            };

        private void Join(long count, double otherMean, double otherSquares)
        {
            var step = otherMean - mean;
            var share = (double)count / (Count + count);
            squares += otherSquares + (step * step * Count * share);
            mean += step * share;
            Count += count;
        }
    }
}
