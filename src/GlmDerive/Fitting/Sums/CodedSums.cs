using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GlmDerive.Fitting.Rows;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Sums;

/// <summary>
/// The parts of Xᵀs and XᵀWX that involve factors, summed by level code: one short record a level, and one table a pair of factors.
/// A record is the level's score, its own square, and its product with each dense column.
/// </summary>
internal sealed class CodedSums
{
    private const int Score = 0;
    private const int Square = 1;
    private const int FirstDense = 2;

    private readonly ColumnMap map;
    private readonly bool withProducts;
    private readonly int recordLength;
    private readonly int length;
    private readonly double[] sums;

    public CodedSums(ColumnMap map, bool withProducts)
    {
        (this.map, this.withProducts) = (map, withProducts);
        recordLength = withProducts ? Spans.Padded(FirstDense + map.Dense.Length) : 1;
        int earlierLevels = 0;
        foreach (CodedColumns columns in map.Coded)
        {
            length = checked(length + (Levels(columns) * (recordLength + (withProducts ? earlierLevels : 0))));
            earlierLevels += Levels(columns);
        }

        sums = SumPool.Rent(length);
    }

    public void Add(RowBlock block, BasisView view, ReadOnlySpan<double> score, ReadOnlySpan<double> weights)
    {
        int count = block.Count;
        Panel panel = block.Scratch(recordLength + 2);
        Span<double> records = panel.All[..(count * recordLength)];
        if (withProducts)
        {
            WriteRecords(records, view, score[..count], weights);
        }

        Span<double> rest = sums;
        for (int a = 0; a < map.Coded.Length; a++)
        {
            ReadOnlySpan<int> codes = view.Codes(map.Coded[a]);
            ReadOnlySpan<double> values = view.Values(map.Coded[a]);
            Span<double> own = Take(ref rest, Levels(map.Coded[a]) * recordLength);
            if (!withProducts)
            {
                AddPairs(own, codes, 1, codes, 0, Times(score[..count], values, panel.Column(0, count)));
                continue;
            }

            AddRecords(own, codes, values, records);
            ReadOnlySpan<double> weighted = Times(weights, values, panel.Column(recordLength, count));
            for (int b = 0; b < a; b++)
            {
                int levels = Levels(map.Coded[b]);
                ReadOnlySpan<double> both = Times(weighted, view.Values(map.Coded[b]), panel.Column(recordLength + 1, count));
                AddPairs(Take(ref rest, Levels(map.Coded[a]) * levels), codes, levels, view.Codes(map.Coded[b]), 1, both);
            }
        }
    }

    public void Merge(CodedSums later)
    {
        Spans.AddScaled(sums.AsSpan(0, length), 1, later.sums);
        SumPool.Return(later.sums);
    }

    public void Finish(double[] score, Triangle? products)
    {
        Span<double> rest = sums;
        for (int a = 0; a < map.Coded.Length; a++)
        {
            int[] coordinates = map.Coded[a].CoordinateOfCode;
            Span<double> own = Take(ref rest, coordinates.Length * recordLength);
            for (int code = 0; code < coordinates.Length; code++)
            {
                if (coordinates[code] != Basis.Absent)
                {
                    PlaceRecord(own.Slice(code * recordLength, recordLength), coordinates[code], score, products);
                }
            }

            for (int b = 0; products is not null && b < a; b++)
            {
                PlacePairs(Take(ref rest, coordinates.Length * Levels(map.Coded[b])), coordinates, map.Coded[b].CoordinateOfCode, products);
            }
        }

        SumPool.Return(sums);
    }

    private static int Levels(CodedColumns columns) => columns.CoordinateOfCode.Length;

    private static Span<double> Take(scoped ref Span<double> rest, int count)
    {
        Span<double> taken = rest[..count];
        rest = rest[count..];
        return taken;
    }

    private static ReadOnlySpan<double> Times(ReadOnlySpan<double> amounts, ReadOnlySpan<double> values, Span<double> room)
    {
        if (values.IsEmpty)
        {
            return amounts;
        }

        Spans.Multiply(room, amounts, values);
        return room;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddPairs(Span<double> table, ReadOnlySpan<int> first, int firstStep, ReadOnlySpan<int> second, int secondStep, ReadOnlySpan<double> amounts)
    {
        second = second[..first.Length];
        amounts = amounts[..first.Length];
        for (int row = 0; row < first.Length; row++)
        {
            table[(first[row] * firstStep) + (second[row] * secondStep)] += amounts[row];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PlacePairs(Span<double> table, int[] first, int[] second, Triangle products)
    {
        for (int i = 0; i < first.Length; i++)
        {
            for (int j = 0; first[i] != Basis.Absent && j < second.Length; j++)
            {
                if (second[j] != Basis.Absent)
                {
                    products[first[i], second[j]] += table[(i * second.Length) + j];
                }
            }
        }
    }

    private void PlaceRecord(Span<double> record, int coordinate, double[] score, Triangle? products)
    {
        score[coordinate] += record[Score];
        if (products is not null)
        {
            products[coordinate, coordinate] += record[Square];
            for (int k = 0; k < map.Dense.Length; k++)
            {
                products[coordinate, map.Dense[k].Coordinate] += record[FirstDense + k];
            }
        }
    }

    /// <summary>Turns the block to one record a row, so that a row adds to its level's record in a vector or two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteRecords(Span<double> records, BasisView view, ReadOnlySpan<double> score, ReadOnlySpan<double> weights)
    {
        int step = recordLength;
        records.Clear();
        for (int row = 0; row < score.Length; row++)
        {
            records[(row * step) + Score] = score[row];
            records[(row * step) + Square] = weights[row];
        }

        for (int k = 0; k < map.Dense.Length; k++)
        {
            ReadOnlySpan<double> values = view.Values(map.Dense[k]);
            Span<double> field = records[(FirstDense + k)..];
            double centre = map.Dense[k].Centre;
            for (int row = 0; row < values.Length; row++)
            {
                field[row * step] = (values[row] - centre) * weights[row];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRecords(Span<double> own, ReadOnlySpan<int> codes, ReadOnlySpan<double> values, ReadOnlySpan<double> records)
    {
        int step = recordLength;
        for (int row = 0; row < codes.Length; row++)
        {
            ref double target = ref MemoryMarshal.GetReference(own.Slice(codes[row] * step, step));
            ref double source = ref Unsafe.Add(ref MemoryMarshal.GetReference(records), row * step);
            double value = values.IsEmpty ? 1 : values[row], square = Unsafe.Add(ref target, Square);
            for (nuint k = 0; k < (nuint)step; k += (nuint)Vector<double>.Count)
            {
                Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref source, k), new Vector<double>(value), Vector.LoadUnsafe(ref target, k)).StoreUnsafe(ref target, k);
            }

            if (!values.IsEmpty)
            {
                Unsafe.Add(ref target, Square) = square + (Unsafe.Add(ref source, Square) * value * value);
            }
        }
    }
}
