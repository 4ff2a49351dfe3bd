using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Quantities;
using GlmDerive.Foundation;

namespace GlmDerive.Designs.Smooths;

/// <summary>
/// Learns one margin of a smooth: knots spread evenly through the distinct values of the complete rows, and the
/// splines on them whose penalties are independent. Those are saved too, since an eigenvector's sign is arbitrary.
/// </summary>
internal sealed class SmoothKnots(string label, Quantity argument, int count, bool isCyclic)
    : NumberLearner(label, argument, ShapeOf(count, isCyclic ? count - 1 : count))
{
    public override bool SeesCompleteRows => true;

    /// <summary>The number of splines. The first is a constant.</summary>
    public int Width => Shape[2].Length;

    public double[] Knots => Values[0];

    public double[] Roughness => Values[2];

    public PiecewiseCubics Splines =>
        field ??= new CubicSplineSpace(Knots, isCyclic).Interpolate([.. Values[1].Chunk(Width)]);

    public override ILearnerSums EmptySums() => new DistinctValues();

    protected override double[][] Result(ILearnerSums sums)
    {
        var values = ((DistinctValues)sums).Sorted();
        if (values.Length < count)
        {
            var least = CubicSplineSpace.FewestKnots(isCyclic);
            throw Refuse(
                $"it has {count} knots, but its column only {Figures.Count(values.Length, "distinct value")}. "
                    + (
                        values.Length >= least
                            ? $"Give it k = {values.Length} or fewer."
                            : "Use the column as a plain term, or as a factor."
                    )
            );
        }

        var knots = new double[count];
        for (var j = 0; j < count; j++)
        {
            var (below, rest) = Math.DivRem((long)j * (values.Length - 1), count - 1);
            knots[j] = values[below] + (rest == 0 ? 0 : (values[below + 1] - values[below]) * rest / (count - 1));
        }

        RequireApart(knots);
        var (splines, roughness) = new CubicSplineSpace(knots, isCyclic).Diagonalise();
        return [knots, [.. splines.SelectMany(spline => spline)], roughness];
    }

    protected override void Check() => RequireApart(Knots);

    private static ConstantArray[] ShapeOf(int knots, int width) =>
        [new("knots", knots), new("splines", width * width), new("roughness", width)];

    /// <summary>A penalty varies as the inverse cube of the knots' gaps, and must keep some digits.</summary>
    private void RequireApart(double[] knots)
    {
        const double LeastGap = 1e-7;
        if (!knots.Zip(knots[1..]).All(pair => pair.Second - pair.First > LeastGap * (knots[^1] - knots[0])))
        {
            throw Refuse(
                "its values crowd into a tiny part of their range. Smooth their logarithm, or remove the outliers."
            );
        }
    }
}
