using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Passes.Sums;

/// <summary>
/// The block of the information between predictor k and an earlier j: Xₖᵀ·W·Xⱼ, whose weights have either sign.
/// </summary>
internal sealed class CrossSums(Parametrisation columns, int k, int j)
{
    private readonly PredictorColumns later = columns.Predictors[k],
        earlier = columns.Predictors[j];

    /// <summary>A row for each of predictor k's coordinates.</summary>
    public double[] Products { get; } = new double[columns.Predictors[k].Count * columns.Predictors[j].Count];

    public void Add(RowBlock block)
    {
        BlockColumns left = block.In(later),
            right = block.In(earlier);
        Span<double> weights = block.Terms.WeightOf(k, j)[..block.Count],
            weighted = block.Spare;
        if (!weights.ContainsAnyExcept(0))
        {
            return;
        }

        foreach (DenseColumn column in left.Map.Dense)
        {
            Spans.MultiplyAndDot(weighted, left.Values(column), column.Centre, weights, weights);
            right.AddTransposed(weighted, RowOf(column.Coordinate));
        }

        foreach (CodedColumns coded in left.Map.Coded)
        {
            AddCoded(left, coded, weights, right);
        }
    }

    public void Finish(Triangle information)
    {
        for (int coordinate = 0; coordinate < later.Count; coordinate++)
        {
            RowOf(coordinate)
                .CopyTo(information.Row(columns.CoordinatesOf(k).Start.Value + coordinate)[columns.CoordinatesOf(j)]);
        }
    }

    private Span<double> RowOf(int coordinate) => Products.AsSpan(coordinate * earlier.Count, earlier.Count);

    private void AddCoded(BlockColumns left, CodedColumns coded, ReadOnlySpan<double> weights, BlockColumns right)
    {
        var coordinates = new int[right.Map.Width];
        var entries = new double[right.Map.Width];
        ReadOnlySpan<int> codes = left.Codes(coded);
        ReadOnlySpan<double> values = left.Values(coded);
        for (int row = 0; row < codes.Length; row++)
        {
            if (coded.CoordinateOfCode[codes[row]] is not PredictorColumns.Absent and var coordinate)
            {
                Span<double> sums = RowOf(coordinate);
                double weight = weights[row] * (values.IsEmpty ? 1 : values[row]);
                for (int entry = right.Entries(row, coordinates, entries) - 1; entry >= 0; entry--)
                {
                    sums[coordinates[entry]] += weight * entries[entry];
                }
            }
        }
    }
}
