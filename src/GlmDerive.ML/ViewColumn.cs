using GlmDerive.Tables;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace GlmDerive.ML;

/// <summary>A column of a data view, as one column of a table or, for a vector, one for each slot.</summary>
internal sealed record ViewColumn(DataViewSchema.Column Source, string[] Names)
{
    /// <summary>Those that are not hidden and that a model could use.</summary>
    public static ViewColumn[] Of(DataViewSchema schema) =>
        [
            .. schema
                .Where(column => !column.IsHidden)
                .Select(column => new ViewColumn(
                    column,
                    column.Type switch
                    {
                        VectorDataViewType { ItemType: NumberDataViewType item, Size: var size }
                            when item.RawType == typeof(float) || item.RawType == typeof(double) => NamesOfSlots(
                            column,
                            size
                        ),
                        NumberDataViewType
                        or TextDataViewType
                        or BooleanDataViewType
                        or KeyDataViewType
                        or DateTimeDataViewType
                        or DateTimeOffsetDataViewType => [column.Name],
                        _ => [],
                    }
                ))
                .Where(column => column.Names.Length > 0),
        ];

    public bool IsVector => Source.Type is VectorDataViewType;

    /// <summary>
    /// What hands the row's present cells, each with its index in <see cref="Names"/>, to a receiver.
    /// </summary>
    public Action Reader(DataViewRow row, Action<int, object?> receive) =>
        Source.Type.RawType switch
        {
            var raw when Source.Type is KeyDataViewType => Keys(raw, row, receive),
            var raw when raw == typeof(VBuffer<float>) => Vector<float>(row, receive),
            var raw when raw == typeof(VBuffer<double>) => Vector<double>(row, receive),
            var raw when raw == typeof(ReadOnlyMemory<char>) => Scalar<ReadOnlyMemory<char>>(row, (_, text) =>
                receive(0, text!.ToString())
            ),
            var raw when raw == typeof(bool) => Scalar<bool>(row, receive),
            var raw when raw == typeof(DateTime) => Scalar<DateTime>(row, receive),
            var raw when raw == typeof(DateTimeOffset) => Scalar<DateTimeOffset>(row, receive),
            var raw => Numbers(raw, row, receive),
        };

    /// <summary>By their own names if they all have different ones, so that their order does not matter.</summary>
    private static string[] NamesOfSlots(DataViewSchema.Column vector, int size) =>
        Annotation(vector, "SlotNames") is { } slots && slots.Except([""]).Count() == size
            ? Array.ConvertAll(slots, slot => $"{vector.Name}.{slot}")
            : [.. Enumerable.Range(1, size).Select(slot => FormattableString.Invariant($"{vector.Name}{slot}"))];

    /// <summary>A vector that describes a column, as texts; null if there is none.</summary>
    private static string[]? Annotation(DataViewSchema.Column column, string kind)
    {
        if (
            column.Annotations.Schema.GetColumnOrNull(kind)?.Type
            is not VectorDataViewType { ItemType.RawType: var raw }
        )
        {
            return null;
        }

        return Type.GetTypeCode(raw) switch
        {
            TypeCode.Boolean => Texts<bool>(),
            TypeCode.SByte => Texts<sbyte>(),
            TypeCode.Byte => Texts<byte>(),
            TypeCode.Int16 => Texts<short>(),
            TypeCode.UInt16 => Texts<ushort>(),
            TypeCode.Int32 => Texts<int>(),
            TypeCode.UInt32 => Texts<uint>(),
            TypeCode.Int64 => Texts<long>(),
            TypeCode.UInt64 => Texts<ulong>(),
            TypeCode.Single => Texts<float>(),
            TypeCode.Double => Texts<double>(),
            TypeCode.DateTime => Texts<DateTime>(),
            _ when raw == typeof(DateTimeOffset) => Texts<DateTimeOffset>(),
            _ when raw == typeof(TimeSpan) => Texts<TimeSpan>(),
            _ when raw == typeof(ReadOnlyMemory<char>) => Texts<ReadOnlyMemory<char>>(),
            _ => null,
        };

        string[] Texts<T>()
        {
            VBuffer<T> values = default;
            column.Annotations.GetValue(kind, ref values);
            return [.. values.DenseValues().Select(value => CellText.Normalise(CellValue.AsText(value)))];
        }
    }

    /// <summary>
    /// A key of 0 is missing. The others are the values that they stand for, since another mapping may number those
    /// differently. A key with no values, such as a hash, is a label by itself.
    /// </summary>
    private Action Keys(Type raw, DataViewRow row, Action<int, object?> receive)
    {
        string[]? labels = Annotation(Source, "KeyValues");
        return Numbers(raw, row, (_, key) => receive(0, LabelOf(Convert.ToUInt64(key, null))));

        string? LabelOf(ulong key) =>
            key == 0 ? null
            : labels is null ? FormattableString.Invariant($"key{key}")
            : key <= (ulong)labels.Length ? labels[key - 1]
            : null;
    }

    private Action Numbers(Type raw, DataViewRow row, Action<int, object?> receive) =>
        Type.GetTypeCode(raw) switch
        {
            TypeCode.Single => Scalar<float>(row, receive),
            TypeCode.SByte => Scalar<sbyte>(row, receive),
            TypeCode.Byte => Scalar<byte>(row, receive),
            TypeCode.Int16 => Scalar<short>(row, receive),
            TypeCode.UInt16 => Scalar<ushort>(row, receive),
            TypeCode.Int32 => Scalar<int>(row, receive),
            TypeCode.UInt32 => Scalar<uint>(row, receive),
            TypeCode.Int64 => Scalar<long>(row, receive),
            TypeCode.UInt64 => Scalar<ulong>(row, receive),
            _ => Scalar<double>(row, receive),
        };

    private Action Scalar<T>(DataViewRow row, Action<int, object?> receive)
    {
        ValueGetter<T> get = row.GetGetter<T>(Source);
        T value = default!;
        return () =>
        {
            get(ref value);
            receive(0, value);
        };
    }

    private Action Vector<T>(DataViewRow row, Action<int, object?> receive) => Scalar<VBuffer<T>>(row, (_, vector) =>
        {
            foreach ((int slot, T value) in ((VBuffer<T>)vector!).DenseValues().Index())
            {
                receive(slot, value);
            }
        });
}
