using System.Numerics;
using System.Text;
using GlmDerive.IO.Sources;
using GlmDerive.Tables;
using Parquet;
using Parquet.Data;
using Parquet.Meta;
using Parquet.Schema;
using Encoding = Parquet.Meta.Encoding;

namespace GlmDerive.IO.ParquetFiles;

/// <summary>
/// Decodes with Parquet.Net, where the native library cannot load. It refuses what that library is known to misread.
/// </summary>
internal sealed class ManagedDecoder : IParquetDecoder
{
    private readonly Stream stream;
    private readonly ParquetReader reader;
    private readonly CancellationToken cancellation;

    public ManagedDecoder(DataFile file, CancellationToken cancellation)
    {
        (stream, this.cancellation) = (new BufferedStream(file.Open()), cancellation);
        try
        {
            reader = Wait(() => ParquetReader.CreateAsync(stream, cancellationToken: cancellation));
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public ParquetField[] Fields() =>
        [.. reader.Schema.Fields.Select((field, i) => new ParquetField(field.Name, i, KindOf(field)))];

    public long[] RowsOfGroups() => [.. reader.RowGroups.Select(group => group.RowCount)];

    public IReadOnlyDictionary<string, string> Metadata() => reader.CustomMetadata;

    public void Read(ParquetField field, int group, ParquetCells cells)
    {
        var (rows, column) = (reader.RowGroups[group], (DataField)reader.Schema.Fields[field.Index]);
        var chunk = rows.GetMetadata(column)?.MetaData ?? throw new InvalidDataException("It has no metadata.");
        RefuseMisread(chunk);
        PageChecks.VerifyChecksums(stream, chunk);
        using var data = Wait(async () => await rows.ReadRawColumnDataBaseAsync(column, cancellation));
        Add(column, data, (int)rows.RowCount, chunk, cells);
    }

    public string[]? Categories(ParquetField field) => null;

    public void Dispose()
    {
        reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        stream.Dispose();
    }

    /// <summary>
    /// The library is asynchronous only. Running it on the pool keeps a caller's synchronisation context from
    /// deadlocking.
    /// </summary>
    private static T Wait<T>(Func<Task<T>> work) => Task.Run(work).GetAwaiter().GetResult();

    private static ParquetKind KindOf(Field field) =>
        field switch
        {
            not DataField { IsArray: false } => ParquetKind.Nested,
            TimeDataField => ParquetKind.Text,
            DataField { ClrType.Name: "Interval" } => ParquetKind.Intervals,
            DataField data => System.Type.GetTypeCode(data.ClrType) switch
            {
                TypeCode.DateTime => ParquetKind.Dates,
                >= TypeCode.SByte and <= TypeCode.Decimal => ParquetKind.Numbers,
                _ => ParquetKind.Text,
            },
        };

    private static NotSupportedException Misread(string what, string advice) =>
        new($"This system has only the managed Parquet reader, which misreads {what}. {advice}.");

    private void RefuseMisread(ColumnMetaData chunk)
    {
        if (chunk.Codec == CompressionCodec.LZ4 && !PageChecks.IsBareLz4(stream, chunk))
        {
            throw Misread("Hadoop's LZ4", "Compress the file with Snappy or Zstandard");
        }

        if (chunk.Type == Parquet.Meta.Type.BOOLEAN && !chunk.Encodings.Contains(Encoding.PLAIN))
        {
            throw Misread(
                "run-length encoded Booleans",
                "Write the file with version 1 data pages, or the column as whole numbers"
            );
        }
    }

    /// <summary>
    /// The library misreads differences that need more than 32 bits, which DuckDB writes. The chunk's own extremes show
    /// it.
    /// </summary>
    private static void CheckDifferences<T>(ReadOnlySpan<T> values, ColumnMetaData chunk)
        where T : IBinaryInteger<T>, IMinMaxValue<T>
    {
        if (
            values.IsEmpty
            || chunk is not { Statistics: { MinValue: { Length: 4 } least, MaxValue: { Length: 4 } greatest } }
            || !chunk.Encodings.Contains(Encoding.DELTA_BINARY_PACKED)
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
            throw Misread(
                "32-bit numbers that are delta-encoded across most of their range",
                "Write the file as Parquet version 1, or the column in 64 bits"
            );
        }
    }

    private static void Add(DataField field, RawColumnData data, int count, ColumnMetaData chunk, ParquetCells cells)
    {
        var levels = field.MaxDefinitionLevel > 0 ? data.DefinitionLevels[..count] : [];
        var present = count - levels.Count(0);
        switch (data)
        {
            case RawColumnData<double> values:
                cells.AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<float> values:
                cells.AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<long> values when field is TimeDataField time:
                cells.AddTexts(values.Values[..present], ticks => TimeText(ticks, time));
                break;
            case RawColumnData<int> values when field is TimeDataField time:
                cells.AddTexts(values.Values[..present], ticks => TimeText(ticks, time));
                break;
            case RawColumnData<long> values:
                cells.AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<int> values:
                CheckDifferences<int>(values.Values[..present], chunk);
                cells.AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<short> values:
                cells.AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<sbyte> values:
                cells.AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<ulong> values:
                cells.AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<uint> values:
                CheckDifferences<uint>(values.Values[..present], chunk);
                cells.AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<ushort> values:
                cells.AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<byte> values:
                cells.AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<decimal> values:
                cells.AddNumbers(values.Values[..present]);
                break;
            case RawColumnData<ReadOnlyMemory<char>> values:
                AddStrings(values.Values[..present], chunk, cells);
                break;
            case RawColumnData<ReadOnlyMemory<byte>> values:
                foreach (var bytes in values.Values[..present])
                {
                    cells.AddBytes(bytes.Span);
                }

                break;
            case RawColumnData<bool> values:
                cells.AddTexts(values.Values[..present], CellText.Logical);
                break;
            case RawColumnData<DateTime> values:
                cells.AddTexts(values.Values[..present], time => CellValue.AsText(time));
                break;
            case RawColumnData<Guid> values:
                cells.AddTexts(values.Values[..present], id => id.ToString());
                break;
            default:
                throw new NotSupportedException($"Its type is {field.ClrType.Name}.");
        }

        cells.EndRun<int>(count, levels);
    }

    private static string TimeText(long count, TimeDataField time) =>
        ParquetText.Time(
            time.Precision switch
            {
                TimeUnitPrecision.Millis => count * 1_000_000,
                TimeUnitPrecision.Micros => count * 1_000,
                _ => count,
            }
        );

    /// <summary>The library counts a shared prefix in letters, where the format counts bytes.</summary>
    private static void AddStrings(ReadOnlySpan<ReadOnlyMemory<char>> values, ColumnMetaData chunk, ParquetCells cells)
    {
        var sharesPrefixes = chunk.Encodings.Contains(Encoding.DELTA_BYTE_ARRAY);
        foreach (var value in values)
        {
            if (sharesPrefixes && !Ascii.IsValid(value.Span))
            {
                throw Misread("delta-encoded text that is not ASCII", "Write the file as Parquet version 1");
            }

            cells.AddText(value.Span);
        }
    }
}
