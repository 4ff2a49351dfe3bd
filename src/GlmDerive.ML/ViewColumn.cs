using Microsoft.ML;
using Microsoft.ML.Data;

namespace GlmDerive.ML;

/// <summary>A column of a data view, as one column of a table or, for a vector, one for each slot.</summary>
internal sealed record ViewColumn(DataViewSchema.Column Source, string[] Names)
{
    /// <summary>Those that are not hidden and that a model could use. A vector v gives v1, v2 and so on.</summary>
    public static ViewColumn[] Of(DataViewSchema schema) =>
        [
            .. schema
                .Where(column => !column.IsHidden)
                .Select(column => new ViewColumn(
                    column,
                    column.Type switch
                    {
                        VectorDataViewType { ItemType: NumberDataViewType item, Size: var size }
                            when item.RawType == typeof(float) || item.RawType == typeof(double) =>
                        [
                            .. Enumerable
                                .Range(1, size)
                                .Select(slot => FormattableString.Invariant($"{column.Name}{slot}")),
                        ],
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
            // A key of 0 is missing, and the others are labels rather than amounts.
            var raw when Source.Type is KeyDataViewType => Numbers(raw, row, (_, key) =>
                receive(
                    0,
                    Convert.ToUInt64(key, null) is > 0 and var number
                        ? FormattableString.Invariant($"key{number}")
                        : null
                )
            ),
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
