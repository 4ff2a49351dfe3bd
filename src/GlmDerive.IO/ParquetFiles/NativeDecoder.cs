using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GlmDerive.IO.Csv;
using GlmDerive.IO.Sources;
using GlmDerive.Tables;
using ParquetSharp;
using ParquetSharp.Schema;

namespace GlmDerive.IO.ParquetFiles;

/// <summary>
/// Decodes with Apache Arrow's own reader, through ParquetSharp. It asks for physical values, since that library's
/// conversions do not cover every type.
/// </summary>
internal sealed class NativeDecoder : IParquetDecoder
{
    /// <summary>Rows in one call. Their values stay in the processor's cache.</summary>
    private const int RunLength = 1 << 12;

    private const int JulianDayOf1970 = 2_440_588;

    private readonly DataFile file;
    private readonly Stream stream;
    private readonly ParquetFileReader reader;
    private readonly short[] levels = new short[RunLength];

    public NativeDecoder(DataFile file)
    {
        (this.file, stream) = (file, file.Open());
        try
        {
            using var properties = ReaderProperties.GetDefaultReaderProperties();
            properties.EnablePageChecksumVerification();
            reader = new ParquetFileReader(stream, properties, leaveOpen: true);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    private delegate void RunHandler<T>(ReadOnlySpan<T> values);

    /// <summary>
    /// The native library has no build for musl, nor for some processors, and may have been left out of an application.
    /// </summary>
    public static bool CanLoad()
    {
        try
        {
            if (RuntimeInformation.RuntimeIdentifier.Contains("musl", StringComparison.Ordinal))
            {
                return false;
            }

            ReaderProperties.GetDefaultReaderProperties().Dispose();
            return true;
        }
        catch (Exception cause)
            when (cause is TypeLoadException or BadImageFormatException or TypeInitializationException)
        {
            return false;
        }
    }

    public ParquetField[] Fields()
    {
        var schema = reader.FileMetaData.Schema;
        var fields = new List<ParquetField>();
        for (var i = 0; i < schema.NumColumns; i++)
        {
            using var root = schema.ColumnRoot(i);
            var column = schema.Column(i);
            var isFlat = root is PrimitiveNode && column.MaxRepetitionLevel == 0;
            if (isFlat || fields is not [.., { Kind: ParquetKind.Nested } last] || last.Name != root.Name)
            {
                fields.Add(new ParquetField(root.Name, i, isFlat ? KindOf(column) : ParquetKind.Nested));
            }
        }

        return [.. fields];
    }

    public long[] RowsOfGroups()
    {
        var rows = new long[reader.FileMetaData.NumRowGroups];
        for (var i = 0; i < rows.Length; i++)
        {
            using var group = reader.RowGroup(i);
            rows[i] = group.MetaData.NumRows;
        }

        return rows;
    }

    public IReadOnlyDictionary<string, string> Metadata() => reader.FileMetaData.KeyValueMetadata;

    public void Read(ParquetField field, int group, ParquetCells cells)
    {
        using var rows = reader.RowGroup(group);
        using var column = rows.Column(field.Index);
        var descriptor = column.ColumnDescriptor;
        using var type = LogicalTypeOf(descriptor);
        var (end, length) = (cells.Rows + (int)rows.MetaData.NumRows, descriptor.TypeLength);
        var isUnsigned = type is IntLogicalType { IsSigned: false };
        switch (descriptor.PhysicalType, type)
        {
            case (PhysicalType.Boolean, _):
                Runs<bool>(values => cells.AddTexts(values, CellText.Logical));
                break;
            case (PhysicalType.Float, _):
                Runs<float>(cells.AddNumbers);
                break;
            case (PhysicalType.Double, _):
                Runs<double>(cells.AddNumbers);
                break;
            case (PhysicalType.Int32, DateLogicalType):
                Runs<int>(values => cells.AddTexts(values, days => ParquetText.Date(days)));
                break;
            case (PhysicalType.Int32, TimeLogicalType { TimeUnit: var unit }):
                Runs<int>(values => cells.AddTexts(values, count => ParquetText.Time(count * NanosecondsIn(unit))));
                break;
            case (PhysicalType.Int64, TimeLogicalType { TimeUnit: var unit }):
                Runs<long>(values => cells.AddTexts(values, count => ParquetText.Time(count * NanosecondsIn(unit))));
                break;
            case (PhysicalType.Int64, TimestampLogicalType { TimeUnit: var unit }):
                Runs<long>(values =>
                    cells.AddTexts(values, count => ParquetText.Timestamp((Int128)count * NanosecondsIn(unit)))
                );
                break;
            case (PhysicalType.Int96, _):
                Each<Int96>(value => cells.AddText(ParquetText.Timestamp(NanosecondsOf(value))));
                break;
            case (PhysicalType.Int32, DecimalLogicalType { Scale: var scale }):
                Each<int>(value => AddDecimal(cells, value, scale));
                break;
            case (PhysicalType.Int64, DecimalLogicalType { Scale: var scale }):
                Each<long>(value => AddDecimal(cells, value, scale));
                break;
            case (PhysicalType.ByteArray, DecimalLogicalType { Scale: var scale }):
                Each<ByteArray>(value =>
                    AddDecimal(cells, new BigInteger(Bytes(value.Pointer, value.Length), isBigEndian: true), scale)
                );
                break;
            case (PhysicalType.FixedLenByteArray, DecimalLogicalType { Scale: var scale }):
                Each<FixedLenByteArray>(value =>
                    AddDecimal(cells, new BigInteger(Bytes(value.Pointer, length), isBigEndian: true), scale)
                );
                break;
            case (PhysicalType.Int32, _):
                Runs<int>(
                    isUnsigned ? values => cells.AddNumbers(MemoryMarshal.Cast<int, uint>(values)) : cells.AddNumbers
                );
                break;
            case (PhysicalType.Int64, _):
                Runs<long>(
                    isUnsigned ? values => cells.AddNumbers(MemoryMarshal.Cast<long, ulong>(values)) : cells.AddNumbers
                );
                break;
            case (PhysicalType.FixedLenByteArray, Float16LogicalType):
                Each<FixedLenByteArray>(value =>
                    cells.AddNumbers(MemoryMarshal.Cast<byte, Half>(Bytes(value.Pointer, length)))
                );
                break;
            case (PhysicalType.FixedLenByteArray, UuidLogicalType):
                Each<FixedLenByteArray>(value =>
                    cells.AddText(new Guid(Bytes(value.Pointer, length), bigEndian: true).ToString())
                );
                break;
            case (PhysicalType.FixedLenByteArray, _):
                Each<FixedLenByteArray>(value => cells.AddBytes(Bytes(value.Pointer, length)));
                break;
            default:
                Each<ByteArray>(value => cells.AddBytes(Bytes(value.Pointer, value.Length)));
                break;
        }

        void Runs<T>(RunHandler<T> add)
            where T : unmanaged => ReadRuns((ColumnReader<T>)column, end, cells, add);

        void Each<T>(Action<T> add)
            where T : unmanaged => Runs<T>(values => ForEach(values, add));
    }

    public string[]? Categories(ParquetField field)
    {
        using var source = file.Open();
        using var arrow = new ParquetSharp.Arrow.FileReader(source, leaveOpen: true);
        if (arrow.NumRowGroups == 0)
        {
            return null;
        }

        using var batches = arrow.GetRecordBatchReader([0], [field.Index]);
        using var batch = batches.ReadNextRecordBatchAsync().AsTask().GetAwaiter().GetResult();
        return batch?.Column(0) is Apache.Arrow.DictionaryArray { Dictionary: IReadOnlyList<string?> values }
            ? [.. values.OfType<string>()]
            : null;
    }

    public void Dispose()
    {
        reader.Dispose();
        stream.Dispose();
    }

    private static ParquetKind KindOf(ColumnDescriptor column)
    {
        using var type = LogicalTypeOf(column);
        return (column.PhysicalType, type) switch
        {
            (_, DecimalLogicalType or Float16LogicalType) => ParquetKind.Numbers,
            (PhysicalType.Int96, _) or (_, DateLogicalType or TimestampLogicalType) => ParquetKind.Dates,
            (_, IntervalLogicalType) => ParquetKind.Intervals,
            (_, TimeLogicalType)
            or (PhysicalType.Boolean or PhysicalType.ByteArray or PhysicalType.FixedLenByteArray, _) =>
                ParquetKind.Text,
            _ => ParquetKind.Numbers,
        };
    }

    /// <summary>Null for a type that is newer than the library, which Arrow too reads as its physical values.</summary>
    private static LogicalType? LogicalTypeOf(ColumnDescriptor column)
    {
        try
        {
            return column.LogicalType;
        }
        catch (ArgumentOutOfRangeException)
        {
            return null;
        }
    }

    private static long NanosecondsIn(TimeUnit unit) =>
        unit switch
        {
            TimeUnit.Millis => 1_000_000,
            TimeUnit.Micros => 1_000,
            _ => 1,
        };

    /// <summary>
    /// Impala's timestamp is the nanoseconds of the day in two words, and then the Julian day. Spark makes it from
    /// microseconds in 64 bits, which wrap round for its furthest years.
    /// </summary>
    private static Int128 NanosecondsOf(Int96 value)
    {
        var total =
            (((Int128)value.C - JulianDayOf1970) * ParquetText.NanosecondsPerDay)
            + (((long)value.B << 32) | (uint)value.A);
        var (microseconds, rest) = Int128.DivRem(total, 1_000);
        return ((Int128)unchecked((long)microseconds) * 1_000) + rest;
    }

    /// <summary>They are valid until the column's next run is read.</summary>
    private static unsafe ReadOnlySpan<byte> Bytes(nint pointer, int length) => new((void*)pointer, length);

    private static void AddDecimal(ParquetCells cells, BigInteger unscaled, int scale)
    {
        if (!cells.WantsNumbers)
        {
            cells.AddText(ParquetText.Decimal(unscaled, scale));
            return;
        }

        // The quotient of two exact doubles is rounded only once.
        var whole = (double)unscaled;
        cells.AddExact(
            Math.Abs(whole) < NumberText.ExactWholeLimit && scale < PlainNumber.PowersOfTen.Length
                ? whole / PlainNumber.PowersOfTen[scale]
                : double.Parse(ParquetText.Decimal(unscaled, scale), CultureInfo.InvariantCulture)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ForEach<T>(ReadOnlySpan<T> values, Action<T> add)
    {
        foreach (var value in values)
        {
            add(value);
        }
    }

    private void ReadRuns<T>(ColumnReader<T> column, int end, ParquetCells cells, RunHandler<T> add)
        where T : unmanaged
    {
        var values = new T[Math.Min(RunLength, end - cells.Rows)];
        while (cells.Rows < end)
        {
            var rows = (int)
                column.ReadBatch(Math.Min(values.Length, end - cells.Rows), levels, null, values, out var present);
            if (rows == 0)
            {
                throw new InvalidDataException("It has fewer values than the file has rows.");
            }

            add(values.AsSpan(0, (int)present));
            cells.EndRun<short>(rows, levels);
        }
    }
}
