using System.Runtime.CompilerServices;

namespace GlmDerive.Designs.Quantities;

/// <summary>
/// Learns some of a column's <c>mean</c>, <c>sd</c>, <c>var</c>, <c>rms</c>, <c>min</c> and <c>max</c>.
/// </summary>
internal sealed class SummaryLearner(string label, Quantity argument, params string[] statistics)
    : Learner(label, argument, [.. statistics.Select(key => (key, 1))])
{
    private double count;
    private double origin;
    private double mean;
    private double squares;
    private double min = double.PositiveInfinity;
    private double max = double.NegativeInfinity;

    /// <summary>The last statistic is divided by, so it must not be 0.</summary>
    public bool IsDivisor { get; init; }

    /// <summary>A centre that the user gave, about which <c>rms</c> is taken.</summary>
    public double Centre { get; init; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add(ReadOnlySpan<double> values)
    {
        // Sums run about the first value and merge by Chan's rule, so a timestamp keeps its digits.
        origin = count == 0 ? values[0] : origin;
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

        var step = blockMean - mean;
        var share = values.Length / (count + values.Length);
        squares += blockSquares + (step * step * count * share);
        mean += step * share;
        (count, min, max) = (count + values.Length, low, high);
    }

    protected override double[][] Result() => [.. statistics.Select(key => new[] { Statistic(key) })];

    protected override void Check()
    {
        if (IsDivisor && Values[^1][0] <= 0)
        {
            throw Refuse("its argument has the same value in every row. Remove the term.");
        }
    }

    private double Statistic(string key) =>
        key switch
        {
            "mean" => origin + mean,
            "var" => squares / (count - 1),
            "sd" => Math.Sqrt(squares / Math.Max(1, count - 1)),
            "rms" => Math.Sqrt((squares + (count * Math.Pow(origin + mean - Centre, 2))) / Math.Max(1, count - 1)),
            "min" => min,
            _ => max,
        };
}
