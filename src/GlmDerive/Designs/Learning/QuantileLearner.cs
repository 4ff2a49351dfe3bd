using GlmDerive.Designs.Quantities;

namespace GlmDerive.Designs.Learning;

/// <summary><c>median</c> and <c>quantile</c>.</summary>
internal sealed class QuantileLearner(string label, Quantity argument, double[] probabilities)
    : NumberLearner(label, argument, [new("quantiles", probabilities.Length)])
{
    private readonly QuantileSearch search = new(probabilities, double.NegativeInfinity, double.PositiveInfinity);

    public override ILearnerSums EmptySums() => search.EmptySums();

    protected override double[][]? Result(ILearnerSums sums) =>
        search.Narrow((RankSums)sums) is { } quantiles ? [quantiles] : null;
}
