using System.Runtime.CompilerServices;
using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Partitions;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Paths;

/// <summary>For each fold, its weight and each coordinate's weighted sum and sum of squares.</summary>
internal sealed class ColumnMoments(int folds, int count) : ISums<ColumnMoments>
{
    /// <summary>A variance below this share of the mean square is rounding.</summary>
    private const double Constant = 1e-13;

    public double[] Weights { get; } = new double[folds];

    public double[][] Sums { get; } = [.. Enumerable.Range(0, folds).Select(_ => new double[count])];

    public double[][] Squares { get; } = [.. Enumerable.Range(0, folds).Select(_ => new double[count])];

    /// <summary>Σw and each standard deviation, over all the rows but one fold's.</summary>
    public (double Weight, double[] Deviations) Without(int fold)
    {
        (double weight, double[] sums, double[] squares) = (0, new double[count], new double[count]);
        foreach (int other in Enumerable.Range(0, folds).Where(other => other != fold))
        {
            weight += Weights[other];
            Spans.AddScaled(sums, 1, Sums[other]);
            Spans.AddScaled(squares, 1, Squares[other]);
        }

        return (
            weight,
            [
                .. squares.Select(
                    (square, i) =>
                        square - (sums[i] * sums[i] / weight) is var spread && spread > Constant * square
                            ? Math.Sqrt(spread / weight)
                            : 0
                ),
            ]
        );
    }

    public void Merge(ColumnMoments later)
    {
        foreach ((double[] own, double[] other) in Arrays.Zip(later.Arrays))
        {
            Spans.AddScaled(own, 1, other);
        }
    }

    public void Transfer(Archive archive) => Array.ForEach(Arrays, values => archive.Fill(values.AsSpan()));

    private double[][] Arrays => [Weights, .. Sums, .. Squares];
}

internal sealed record ColumnMomentPass(Parametrisation Columns, Folds Folds) : RowPass<ColumnMoments>
{
    public override ColumnMoments NewSums(Observations observations) => new(Math.Max(Folds.Count, 1), Columns.Count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add(RowBlock block, ColumnMoments sums)
    {
        var folds = new int[block.Count];
        Folds.Fill(block, folds);
        Span<double> weights = block.Spare,
            weighted = block.Scratch(1).Column(0, block.Count),
            prior = block.Prior;
        for (int fold = 0; fold < sums.Weights.Length; fold++)
        {
            for (int row = 0; row < folds.Length; row++)
            {
                weights[row] = folds[row] == fold ? prior[row] : 0;
            }

            sums.Weights[fold] += Spans.Total(weights).Sum;
            for (int k = 0; k < Columns.Predictors.Length; k++)
            {
                BlockColumns view = block.In(Columns.Predictors[k]);
                Span<double> squares = sums.Squares[fold].AsSpan(Columns.CoordinatesOf(k));
                view.AddTransposed(weights, sums.Sums[fold].AsSpan(Columns.CoordinatesOf(k)));
                foreach (DenseColumn column in view.Map.Dense)
                {
                    Spans.MultiplyAndDot(weighted, view.Values(column), column.Centre, weights, weights);
                    squares[column.Coordinate] += Spans.CentredDot(view.Values(column), column.Centre, weighted);
                }

                foreach (CodedColumns coded in view.Map.Coded)
                {
                    ReadOnlySpan<int> codes = view.Codes(coded);
                    ReadOnlySpan<double> values = view.Values(coded);
                    for (int row = 0; row < codes.Length; row++)
                    {
                        if (coded.CoordinateOfCode[codes[row]] is >= 0 and var coordinate)
                        {
                            squares[coordinate] += weights[row] * (values.IsEmpty ? 1 : values[row] * values[row]);
                        }
                    }
                }
            }
        }
    }
}
