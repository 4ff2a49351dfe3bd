using System.Numerics;
using Apache.Arrow;
using Apache.Arrow.Types;
using GlmDerive.Foundation;
using GlmDerive.IO.ParquetFiles;
using GlmDerive.Tables;

using Array = System.Array;

namespace GlmDerive.IO;

/// <summary>Tables from Apache Arrow's record batches.</summary>
public static class ArrowTable
{
    /// <summary>
    /// Copies the batches' rows, in order. Nulls are missing values; lists, structures and binary data are left out.
    /// </summary>
    /// <exception cref="GlmInputException">The batches' columns differ.</exception>
    public static Table From(params IEnumerable<RecordBatch> batches)
    {
        ArgumentNullException.ThrowIfNull(batches);
        RecordBatch[] all = [.. batches];
        IReadOnlyList<Field> fields = all is [var first, ..] ? first.Schema.FieldsList : [];
        if (!Array.TrueForAll(all, batch => batch.Schema.FieldsList.Select(Key).SequenceEqual(fields.Select(Key))))
        {
            throw new GlmInputException(
                "different-columns",
                "The record batches differ in their columns' names or types. Give them one schema."
            );
        }

        return new Table(
            fields
                .Select(
                    (field, i) => ColumnOf(field.Name, field.DataType, Array.ConvertAll(all, batch => batch.Column(i)))
                )
                .OfType<Column>()
        );

        static (string, ArrowTypeId) Key(Field field) => (field.Name, field.DataType.TypeId);
    }

    /// <summary>Null for a type that no model can use.</summary>
    internal static Column? ColumnOf(string name, IArrowType type, IArrowArray[] parts)
    {
        if (Numbers(parts) is { } numbers && !(type is IntegerType && HasLongWhole(numbers)))
        {
            return new Column(name, numbers);
        }

        if (parts.Any(part => Cells(part) is null))
        {
            return null;
        }

        var builder = new ValueColumnBuilder(name);
        foreach (IArrowArray part in parts)
        {
            Func<int, object?> cell = Cells(part)!;
            for (int row = 0; row < part.Length; row++)
            {
                builder.Add(part.IsNull(row) ? null : cell(row));
            }
        }

        Column column = builder.Build();
        column.HasOwnDates = type is DateType or TimestampType;
        return column;
    }

    private static bool HasLongWhole(double[] numbers) =>
        Array.Exists(numbers, number => Math.Abs(number) >= NumberText.ExactWholeLimit);

    private static double[]? Numbers(IArrowArray[] parts)
    {
        if (!Array.TrueForAll(parts, part => part is DoubleArray or FloatArray or Int32Array or Int64Array))
        {
            return null;
        }

        double[] numbers = LargeArray.Allocate<double>(parts.Sum(part => part.Length));
        int at = 0;
        foreach (IArrowArray part in parts)
        {
            at += part switch
            {
                DoubleArray array => Copy(array, numbers.AsSpan(at)),
                FloatArray array => Copy(array, numbers.AsSpan(at)),
                Int32Array array => Copy(array, numbers.AsSpan(at)),
                _ => Copy((Int64Array)part, numbers.AsSpan(at)),
            };
        }

        return numbers;
    }

    private static int Copy<T>(PrimitiveArray<T> array, Span<double> target)
        where T : struct, INumber<T>, IEquatable<T>
    {
        ReadOnlySpan<T> values = array.Values;
        bool hasNulls = array.NullCount > 0;
        for (int row = 0; row < values.Length; row++)
        {
            target[row] = hasNulls && array.IsNull(row) ? double.NaN : double.CreateTruncating(values[row]);
        }

        return values.Length;
    }

    private static Func<int, object?>? Cells(IArrowArray part) =>
        part switch
        {
            IReadOnlyList<string?> texts and (StringArray or LargeStringArray or StringViewArray) => row => texts[row],
            DictionaryArray coded when (Cells(coded.Indices), Cells(coded.Dictionary)) is ({ } index, { } value) =>
                row => Convert.ToInt32(index(row), null) is var at && coded.Dictionary.IsNull(at) ? null : value(at),
            BooleanArray array => row => array.GetValue(row),
            Date32Array array => row => ParquetText.Date(array.Values[row]),
            Date64Array array => row => array.GetDateOnly(row),
            TimestampArray array => row => array.GetTimestamp(row),
            Decimal128Array array => row => array.GetSqlDecimal(row),
            Decimal256Array array => row => array.GetValue(row),
            NullArray => _ => null,
            DoubleArray array => Of(array),
            FloatArray array => row => (double)array.Values[row],
            HalfFloatArray array => Of(array),
            Int8Array array => Of(array),
            Int16Array array => Of(array),
            Int32Array array => Of(array),
            Int64Array array => Of(array),
            UInt8Array array => Of(array),
            UInt16Array array => Of(array),
            UInt32Array array => Of(array),
            UInt64Array array => Of(array),
            _ => null,
        };

    private static Func<int, object?> Of<T>(PrimitiveArray<T> array)
        where T : struct, IEquatable<T> => row => array.Values[row];
}
