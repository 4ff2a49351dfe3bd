using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Reading;
using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Designs.Smooths;

/// <summary>Learns the mean of each of a smooth's columns over the complete rows, without weights.</summary>
internal sealed class SmoothCentres(string label, SmoothMargin[] margins)
    : NumberLearner(
        label,
        new LearntQuantity(margins[0].Knots, 0),
        [new("means", SmoothVariable.ProductCount(margins))],
        [.. margins.Select(margin => new LearntQuantity(margin.Knots, 0))]
    )
{
    public override bool SeesCompleteRows => true;

    public double[] Means => Values[0];

    public override ILearnerSums EmptySums() => new ColumnSums(new double[Shape[0].Length]);

    public override void Add(Frame frame, ILearnerSums sums) =>
        ((ColumnSums)sums).Add(SmoothVariable.Products(margins, frame), frame.Count);

    protected override double[][] Result(ILearnerSums sums) =>
        [Vectors.Scaled(1.0 / sums.Count, ((ColumnSums)sums).Totals)];

    private sealed class ColumnSums(double[] totals) : ILearnerSums
    {
        public double[] Totals => totals;

        public long Count { get; private set; }

        public void Add(double[][] columns, int rows)
        {
            Count += rows;
            for (var j = 0; j < totals.Length; j++)
            {
                totals[j] += Spans.Total(columns[j].AsSpan(0, rows)).Sum;
            }
        }

        public void Merge(ILearnerSums later)
        {
            Count += later.Count;
            Spans.AddScaled(totals, 1, ((ColumnSums)later).Totals);
        }

        public void Transfer(Archive archive)
        {
            Count = archive.Value(Count);
            archive.Fill(totals.AsSpan());
        }
    }
}
