using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Passes.Sums;

/// <summary>
/// The parts of Xᵀs and XᵀWX that involve factors, summed by level code: one short record a level, and one table a pair
/// of factors. A record is the level's score, its own square, and its product with each dense column.
/// </summary>
internal sealed class CodedSums
{
    private const int Score = 0;
    private const int Square = 1;
    private const int FirstDense = 2;

    /// <summary>The fields that are turned from columns to records at once.</summary>
    private const int Width = 4;

    private readonly ColumnMap map;
    private readonly bool withProducts;
    private readonly int recordLength;
    private readonly int length;
    private readonly double[] store;
    private readonly int start;

    /// <summary>Each group with each earlier one, in turn.</summary>
    private readonly List<PairSums> pairs = [];

    public CodedSums(ColumnMap map, bool withProducts, long rows)
    {
        (this.map, this.withProducts) = (map, withProducts);
        recordLength = withProducts ? Spans.Padded(FirstDense + map.Dense.Length) : 1;
        for (int a = 0; a < map.Coded.Length; a++)
        {
            length = checked(length + (Levels(map.Coded[a]) * recordLength));
            for (int b = 0; withProducts && b < a; b++)
            {
                pairs.Add(new PairSums(map.Coded[a], map.Coded[b], rows));
            }
        }

        store = SumPool.Rent(length + Spans.Lanes);
        start = Panel.FirstAligned(store);
    }

    private Span<double> Sums => store.AsSpan(start, length);

    public void Add(
        RowBlock block,
        BlockColumns view,
        ReadOnlySpan<double> score,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<nint> upcoming
    )
    {
        int count = block.Count;
        Panel panel = block.Scratch(Width + recordLength);
        Span<double> records = panel.All.Slice(Width * Panel.Stride, count * recordLength);
        if (withProducts)
        {
            WriteRecords(records, panel, view, score[..count], weights);
        }

        // The records are read once for two plain factors, so the first of them waits for the second.
        Span<double> rest = Sums,
            waiting = default;
        ReadOnlySpan<int> waitingCodes = default;
        for (int a = 0; a < map.Coded.Length; a++)
        {
            ReadOnlySpan<int> codes = Checked(view.Codes(map.Coded[a]), map.Coded[a], count);
            ReadOnlySpan<double> values = view.Values(map.Coded[a]);
            Span<double> own = Take(ref rest, Levels(map.Coded[a]) * recordLength);
            if (!withProducts)
            {
                AddScores(own, codes, Times(score[..count], values, panel.Column(0, count)));
                continue;
            }

            if (!values.IsEmpty)
            {
                AddScaledRecords(own, codes, values, records);
            }
            else if (waiting.IsEmpty)
            {
                waiting = own;
                waitingCodes = codes;
            }
            else
            {
                AddRecords(waiting, waitingCodes, own, codes, records);
                waiting = default;
            }

            ReadOnlySpan<double> weighted = Times(weights, values, panel.Column(0, count));
            for (int b = 0; b < a; b++)
            {
                ReadOnlySpan<double> both = Times(weighted, view.Values(map.Coded[b]), panel.Column(1, count));
                int pair = Triangle.Start(a - 1) + b;
                pairs[pair]
                    .Add(codes, view.Codes(map.Coded[b]), both, pair < upcoming.Length ? upcoming[^(pair + 1)] : 0);
            }
        }

        if (!waiting.IsEmpty)
        {
            AddRecords(waiting, waitingCodes, default, default, records);
        }
    }

    public void Merge(CodedSums later)
    {
        Spans.AddScaled(Sums, 1, later.Sums);
        SumPool.Return(later.store);
        for (int pair = 0; pair < pairs.Count; pair++)
        {
            pairs[pair].Merge(later.pairs[pair]);
        }
    }

    public void Transfer(Archive archive)
    {
        archive.Fill(Sums);
        pairs.ForEach(pair => pair.Transfer(archive));
    }

    public void Finish(double[] score, ISymmetricSums? products, int offset)
    {
        Span<double> rest = Sums;
        for (int a = 0; a < map.Coded.Length; a++)
        {
            int[] coordinates = map.Coded[a].CoordinateOfCode;
            Span<double> own = Take(ref rest, coordinates.Length * recordLength);
            for (int code = 0; code < coordinates.Length; code++)
            {
                if (coordinates[code] != PredictorColumns.Absent)
                {
                    PlaceRecord(
                        own.Slice(code * recordLength, recordLength),
                        offset + coordinates[code],
                        score,
                        products,
                        offset
                    );
                }
            }

            for (int b = 0; products is not null && b < a; b++)
            {
                pairs[Triangle.Start(a - 1) + b].Finish(products, offset, offset);
            }
        }

        SumPool.Return(store);
    }

    private static int Levels(CodedColumns columns) => columns.CoordinateOfCode.Length;

    private static Span<double> Take(scoped ref Span<double> rest, int count)
    {
        Span<double> taken = rest[..count];
        rest = rest[count..];
        return taken;
    }

    public static ReadOnlySpan<double> Times(
        ReadOnlySpan<double> amounts,
        ReadOnlySpan<double> values,
        Span<double> room
    )
    {
        if (values.IsEmpty)
        {
            return amounts;
        }

        Spans.Multiply(room, amounts, values);
        return room;
    }

    /// <summary>The loops below do not check their bounds.</summary>
    private static ReadOnlySpan<int> Checked(ReadOnlySpan<int> codes, CodedColumns columns, int count) =>
        codes.Length == count && !codes.ContainsAnyExceptInRange(0, Levels(columns) - 1)
            ? codes
            : throw new InvalidOperationException("A column's codes changed during the fit.");

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddScores(Span<double> table, ReadOnlySpan<int> codes, ReadOnlySpan<double> amounts)
    {
        amounts = amounts[..codes.Length];
        ref double first = ref MemoryMarshal.GetReference(table);
        for (int row = 0; row < codes.Length; row++)
        {
            Unsafe.Add(ref first, (uint)codes[row]) += amounts[row];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddEight(ref double target, Vector256<double> low, Vector256<double> high)
    {
        (Vector256.LoadUnsafe(ref target) + low).StoreUnsafe(ref target);
        (Vector256.LoadUnsafe(ref target, 4) + high).StoreUnsafe(ref target, 4);
    }

    /// <summary>Adds each row's record to that of its level in one factor, and in another unless that is empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void AddRecords(
        Span<double> own,
        ReadOnlySpan<int> codes,
        Span<double> other,
        ReadOnlySpan<int> otherCodes,
        ReadOnlySpan<double> records
    )
    {
        nuint step = (nuint)recordLength;
        for (int field = 0; field < recordLength; field += Spans.Lanes)
        {
            ref double table = ref own[field],
                otherTable = ref (other.IsEmpty ? own : other)[field],
                source = ref MemoryMarshal.GetReference(records[field..]);
            for (int row = 0; row < codes.Length; row++, source = ref Unsafe.Add(ref source, step))
            {
                (Vector256<double> low, Vector256<double> high) = (
                    Vector256.LoadUnsafe(ref source),
                    Vector256.LoadUnsafe(ref source, 4)
                );
                AddEight(ref Unsafe.Add(ref table, (uint)codes[row] * step), low, high);
                if ((uint)row < (uint)otherCodes.Length)
                {
                    AddEight(ref Unsafe.Add(ref otherTable, (uint)otherCodes[row] * step), low, high);
                }
            }
        }
    }

    private void PlaceRecord(Span<double> record, int coordinate, double[] score, ISymmetricSums? products, int offset)
    {
        score[coordinate] += record[Score];
        if (products is not null)
        {
            products.Add(coordinate, coordinate, record[Square]);
            for (int k = 0; k < map.Dense.Length; k++)
            {
                products.Add(coordinate, offset + map.Dense[k].Coordinate, record[FirstDense + k]);
            }
        }
    }

    /// <summary>
    /// Turns the block to one record a row, so that a row adds to its level's record in a vector or two.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void WriteRecords(
        Span<double> records,
        Panel fields,
        BlockColumns view,
        ReadOnlySpan<double> score,
        ReadOnlySpan<double> weights
    )
    {
        for (int field = 0; field < recordLength; field += Width)
        {
            for (int k = 0; k < Width; k++)
            {
                Span<double> column = fields.Column(k, score.Length);
                int dense = field + k - FirstDense;
                if (dense < 0)
                {
                    (field + k == Score ? score : weights[..score.Length]).CopyTo(column);
                }
                else if (dense < map.Dense.Length)
                {
                    Spans.MultiplyAndDot(
                        column,
                        view.Values(map.Dense[dense]),
                        map.Dense[dense].Centre,
                        weights,
                        score
                    );
                }
                else
                {
                    column.Clear();
                }
            }

            fields.TransposeFour(score.Length, records[field..], recordLength);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddScaledRecords(
        Span<double> own,
        ReadOnlySpan<int> codes,
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> records
    )
    {
        int step = recordLength;
        for (int row = 0; row < codes.Length; row++)
        {
            ref double target = ref MemoryMarshal.GetReference(own.Slice(codes[row] * step, step));
            ref double source = ref Unsafe.Add(ref MemoryMarshal.GetReference(records), row * step);
            double value = values[row],
                square = Unsafe.Add(ref target, Square);
            for (nuint k = 0; k < (nuint)step; k += (nuint)Vector<double>.Count)
            {
                Vector
                    .MultiplyAddEstimate(
                        Vector.LoadUnsafe(ref source, k),
                        new Vector<double>(value),
                        Vector.LoadUnsafe(ref target, k)
                    )
                    .StoreUnsafe(ref target, k);
            }

            Unsafe.Add(ref target, Square) = square + (Unsafe.Add(ref source, Square) * value * value);
        }
    }
}
