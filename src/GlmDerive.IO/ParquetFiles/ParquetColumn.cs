using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;
using GlmDerive.Designs;
using GlmDerive.IO.Sources;
using GlmDerive.Tables;
using Parquet;
using Parquet.Data;
using Parquet.Schema;

namespace GlmDerive.IO.ParquetFiles;

/// <summary>
/// Collects one column from row groups. The library gives the values that are not null, packed, and a level for each
/// row.
/// </summary>
internal sealed class ParquetColumn(DataField field, ColumnSink sink)
{
    private int row;

    public static bool HoldsNumbers(DataField field) =>
        field is not TimeDataField && Type.GetTypeCode(field.ClrType) is >= TypeCode.SByte and <= TypeCode.Decimal;

    public static async Task<Column> ReadAsync(
        ParquetRowGroupReader[] groups,
        DataField field,
        ColumnRequest request,
        int rows,
        CancellationToken cancellation
    )
    {
        var sink = new ColumnSink(
            request with
            {
                AsText = request.AsText || !HoldsNumbers(field),
                Verbatim = false,
            },
            0,
            rows,
            workers: 1
        );
        var collector = new ParquetColumn(field, sink);
        foreach (var group in groups.Where(group => group.RowCount > 0))
        {
            cancellation.ThrowIfCancellationRequested();
            var chunk = group.GetMetadata(field)?.MetaData;
            // The library reads run-length encoded Booleans as all false.
            if (chunk is { Type: Parquet.Meta.Type.BOOLEAN } && !chunk.Encodings.Contains(Parquet.Meta.Encoding.PLAIN))
            {
                throw new NotSupportedException(
                    "Its Booleans are run-length encoded. "
                        + "Write the file with version 1 data pages, or the column as whole numbers."
                );
            }

            using var data = await group.ReadRawColumnDataBaseAsync(field, cancellation);
            collector.Add(data, (int)group.RowCount, chunk);
        }

        if (sink.MetText)
        {
            return await ReadAsync(groups, field, request with { AsText = true }, rows, cancellation);
        }

        var column = sink.ToColumn(rows);
        column.Verbatim =
            request.Verbatim && column.IsText
                ? new Column(column.Name, column.Codes.ToArray(), column.Labels!).GetText
                : null;
        return column;
    }

    /// <summary>Moves packed values out to their rows, from the back so that none is overwritten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Unpack<T>(Span<T> cells, ReadOnlySpan<int> levels, int present, T missing)
    {
        for (var i = cells.Length - 1; i >= present; i--)
        {
            cells[i] = levels[i] > 0 ? cells[--present] : missing;
        }
    }

    /// <summary>
    /// The library misreads differences that need more than 32 bits, which DuckDB writes. The chunk's own extremes show
    /// it.
    /// </summary>
    private static void CheckDifferences<T>(ReadOnlySpan<T> values, Parquet.Meta.ColumnMetaData? chunk)
        where T : IBinaryInteger<T>, IMinMaxValue<T>
    {
        if (
            values.IsEmpty
            || chunk is not { Statistics: { MinValue: { Length: 4 } least, MaxValue: { Length: 4 } greatest } }
            || !chunk.Encodings.Contains(Parquet.Meta.Encoding.DELTA_BINARY_PACKED)
        )
        {
            return;
        }

        var (low, high) = (T.MaxValue, T.MinValue);
        foreach (var value in values)
        {
            (low, high) = (T.Min(low, value), T.Max(high, value));
        }

        var isUnsigned = T.IsZero(T.MinValue);
        if (low != T.ReadLittleEndian(least, isUnsigned) || high != T.ReadLittleEndian(greatest, isUnsigned))
        {
            throw new NotSupportedException(
                "Its delta-encoded numbers do not have the range that the file states. "
                    + "Write the file as Parquet version 1, or the column in 64 bits."
            );
        }
    }

    private void Add(RawColumnData data, int count, Parquet.Meta.ColumnMetaData? chunk)
    {
        var levels = field.MaxDefinitionLevel > 0 ? data.DefinitionLevels[..count] : [];
        var present = count - levels.Count(0);
        switch (data)
        {
            case RawColumnData<double> values:
                AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<float> values:
                AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<long> values when field is TimeDataField time:
                AddTexts(values.Values[..present], ticks => TimeText(ticks, time));
                break;
            case RawColumnData<int> values when field is TimeDataField time:
                AddTexts(values.Values[..present], ticks => TimeText(ticks, time));
                break;
            case RawColumnData<long> values:
                AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<int> values:
                CheckDifferences<int>(values.Values[..present], chunk);
                AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<short> values:
                AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<sbyte> values:
                AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<ulong> values:
                AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<uint> values:
                CheckDifferences<uint>(values.Values[..present], chunk);
                AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<ushort> values:
                AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<byte> values:
                AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<decimal> values:
                AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<ReadOnlyMemory<char>> values:
                AddStrings(values.Values[..present]);
                break;
            case RawColumnData<ReadOnlyMemory<byte>> values:
                AddTexts(values.Values[..present], BinaryText);
                break;
            case RawColumnData<bool> values:
                AddTexts(values.Values[..present], CellText.Logical);
                break;
            case RawColumnData<DateTime> values:
                AddTexts(values.Values[..present], time => CellValue.AsText(time));
                break;
            case RawColumnData<Guid> values:
                AddTexts(values.Values[..present], id => id.ToString());
                break;
            default:
                throw new NotSupportedException($"Its type is {field.ClrType.Name}.");
        }

        if (sink.Numbers is not null)
        {
            Unpack(sink.Numbers.AsSpan(row, count), levels, present, double.NaN);
            sink.HasGaps |= Frame.IndexOfNonFinite(sink.Numbers.AsSpan(row, count)) >= 0;
        }
        else
        {
            Unpack(sink.Codes.AsSpan(row, count), levels, present, -1);
        }

        row += count;
    }

    private static string BinaryText(ReadOnlyMemory<byte> bytes) =>
        System.Text.Unicode.Utf8.IsValid(bytes.Span)
            ? Encoding.UTF8.GetString(bytes.Span)
            : Convert.ToHexString(bytes.Span);

    private static string? TimeText(long count, TimeDataField time) =>
        CellValue.AsText(
            new TimeOnly(
                time.Precision switch
                {
                    TimeUnitPrecision.Millis => count * TimeSpan.TicksPerMillisecond,
                    TimeUnitPrecision.Micros => count * TimeSpan.TicksPerMicrosecond,
                    _ => count / TimeSpan.NanosecondsPerTick,
                }
            )
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddNumbers<T>(Span<T> values)
        where T : struct, INumber<T>
    {
        if (sink.Numbers is null)
        {
            AddTexts(values, value => CellValue.AsText(value));
            return;
        }

        var target = sink.Numbers.AsSpan(row, values.Length);
        for (var i = 0; i < target.Length; i++)
        {
            target[i] = values[i] is decimal exact
                ? CellValue.FromShortestDecimal(exact)
                : double.CreateTruncating(values[i]);

            // A whole number too long for a double may be an identifier, whose digits must be kept.
            if (values[i] is long or ulong or decimal && Math.Abs(target[i]) >= NumberText.ExactWholeLimit)
            {
                sink.MetText = true;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddStrings(Span<ReadOnlyMemory<char>> values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            sink.Codes![row + i] =
                values[i].Length <= DataLimits.CellBytes
                    ? sink.CodeOf(values[i].Span, 0)
                    : throw new NotSupportedException(
                        $"A cell is longer than the limit of {DataLimits.CellBytes >> 20} MB."
                    );
        }
    }

    private void AddTexts<T>(Span<T> values, Func<T, string?> write)
    {
        for (var i = 0; i < values.Length; i++)
        {
            sink.Codes![row + i] = write(values[i]) is { } text ? sink.CodeOf(text, 0) : -1;
        }
    }
}
