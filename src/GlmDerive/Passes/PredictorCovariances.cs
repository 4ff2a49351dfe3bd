using System.Runtime.CompilerServices;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Passes;

/// <summary>For each row, the covariance of two of its predictors: xₖᵀ·C·xⱼ. Threads share it.</summary>
internal sealed class PredictorCovariances
{
    private readonly Side left,
        right;
    private readonly ISelectedInverse covariance;

    /// <summary>For each dense column on the left, its covariances with those on the right.</summary>
    private readonly double[][] dense;

    /// <summary>For each dense column of one side, its covariance with each coordinate of the other.</summary>
    private readonly double[][] withCodedRight,
        withCodedLeft;

    public PredictorCovariances(Parametrisation columns, int k, int j, ISelectedInverse covariance)
    {
        Side Of(int predictor) => new(columns.Predictors[predictor], columns.CoordinatesOf(predictor).Start.Value);
        (left, right, this.covariance) = (Of(k), Of(j), covariance);

        // Within one predictor each pair is taken once, and doubled.
        dense =
        [
            .. left.Map.Dense.Select(
                (row, a) =>
                    right
                        .Map.Dense.Take(k == j ? a + 1 : int.MaxValue)
                        .Select(
                            (column, b) =>
                                (k == j && a != b ? 2 : 1)
                                * covariance.At(left.First + row.Coordinate, right.First + column.Coordinate)
                        )
                        .ToArray()
            ),
        ];
        withCodedRight = WithCoded(left, right, k == j ? 2 : 1);
        withCodedLeft = k == j ? [] : WithCoded(right, left, 1);
    }

    public void Fill(RowBlock block, Span<double> result)
    {
        BlockColumns x = block.In(left.Columns),
            z = block.In(right.Columns);
        Span<double> sum = stackalloc double[block.Count];
        result.Clear();
        for (int a = 0; a < dense.Length; a++)
        {
            sum.Clear();
            int b = 0;
            for (; b + 4 <= dense[a].Length; b += 4)
            {
                Spans.AddFour(sum, Scaled(z, a, b), Scaled(z, a, b + 1), Scaled(z, a, b + 2), Scaled(z, a, b + 3));
            }

            for (; b < dense[a].Length; b++)
            {
                Spans.AddScaled(sum, dense[a][b], z.Values(z.Map.Dense[b]), z.Map.Dense[b].Centre);
            }

            AddTimes(result, x, a, z, withCodedRight, sum);
        }

        for (int b = 0; b < withCodedLeft.Length; b++)
        {
            sum.Clear();
            AddTimes(result, z, b, x, withCodedLeft, sum);
        }

        for (int a = 0; a < x.Map.Coded.Length; a++)
        {
            for (int b = 0; b < (left == right ? a + 1 : z.Map.Coded.Length); b++)
            {
                AddCodedPair(result, x, x.Map.Coded[a], z, z.Map.Coded[b], left == right && a != b ? 2 : 1);
            }
        }
    }

    /// <summary>
    /// Adds the other side's coded terms to a sum, and then the sum times a dense column to the result.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTimes(
        Span<double> result,
        BlockColumns own,
        int index,
        BlockColumns other,
        double[][] tables,
        Span<double> sum
    )
    {
        foreach (CodedColumns coded in other.Map.Coded)
        {
            ReadOnlySpan<int> codes = other.Codes(coded);
            ReadOnlySpan<double> values = other.Values(coded);
            (int[] coordinates, double[] table) = (coded.CoordinateOfCode, tables[index]);
            for (int row = 0; row < sum.Length; row++)
            {
                sum[row] += table[coordinates[codes[row]] + 1] * (values.IsEmpty ? 1 : values[row]);
            }
        }

        Spans.MultiplyAndDot(sum, own.Values(own.Map.Dense[index]), own.Map.Dense[index].Centre, sum, sum);
        Spans.AddScaled(result, 1, sum);
    }

    /// <summary>Each table starts with a 0, for a code that has no column.</summary>
    private double[][] WithCoded(Side own, Side other, double factor) =>
        other.Map.Coded.Length == 0 ? [] : Array.ConvertAll(own.Map.Dense, column =>
            {
                var table = new double[other.Map.Count + 1];
                for (int i = 0; i < other.Map.Count; i++)
                {
                    table[i + 1] = factor * covariance.At(own.First + column.Coordinate, other.First + i);
                }

                return table;
            });

    private ScaledColumn Scaled(BlockColumns z, int a, int b) =>
        new(dense[a][b], z.Values(z.Map.Dense[b]), z.Map.Dense[b].Centre);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCodedPair(
        Span<double> result,
        BlockColumns x,
        CodedColumns a,
        BlockColumns z,
        CodedColumns b,
        double factor
    )
    {
        ReadOnlySpan<int> first = x.Codes(a),
            second = z.Codes(b);
        ReadOnlySpan<double> firstValues = x.Values(a),
            secondValues = z.Values(b);
        for (int row = 0; row < result.Length; row++)
        {
            if ((a.CoordinateOfCode[first[row]], b.CoordinateOfCode[second[row]]) is ( >= 0 and var i, >= 0 and var j))
            {
                double entries =
                    (firstValues.IsEmpty ? 1 : firstValues[row]) * (secondValues.IsEmpty ? 1 : secondValues[row]);
                result[row] += factor * entries * covariance.At(left.First + i, right.First + j);
            }
        }
    }

    private sealed record Side(PredictorColumns Columns, int First)
    {
        public ColumnMap Map => Columns.Map;
    }
}
