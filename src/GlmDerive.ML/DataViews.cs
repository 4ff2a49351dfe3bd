using GlmDerive.Tables;
using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace GlmDerive.ML;

/// <summary>Tables from ML.NET's data views and from data frames.</summary>
public static class DataViews
{
    /// <summary>
    /// Copies the rows. A vector <c>v</c> gives a column for each slot: <c>v.Age</c> by its name, or else <c>v1</c>,
    /// <c>v2</c> and so on. A key is a factor of the values that it stands for. A <see cref="DataFrame"/>'s nulls are
    /// missing values.
    /// </summary>
    public static Table ToGlmTable(this IDataView data)
    {
        ArgumentNullException.ThrowIfNull(data);
        return data is DataFrame frame ? Of(frame) : Of(data, ViewColumn.Of(data.Schema));
    }

    private static Table Of(IDataView data, ViewColumn[] columns)
    {
        ValueColumnBuilder[][] builders = Array.ConvertAll(columns, column =>
            Array.ConvertAll(column.Names, name => new ValueColumnBuilder(name))
        );
        using DataViewRowCursor cursor = data.GetRowCursor(columns.Select(column => column.Source));
        Action[] readers =
        [
            .. columns.Select((column, i) => column.Reader(cursor, (slot, value) => builders[i][slot].Add(value))),
        ];
        while (cursor.MoveNext())
        {
            Array.ForEach(readers, read => read());
        }

        return new Table(builders.SelectMany(slots => slots).Select(builder => builder.Build()));
    }

    /// <summary>Its cursor would give a null as 0.</summary>
    private static Table Of(DataFrame frame) =>
        new(
            frame
                .Columns.Where(column => CellValue.IsSupported(column.DataType))
                .Select(column =>
                {
                    var builder = new ValueColumnBuilder(column.Name);
                    foreach (object? value in column)
                    {
                        builder.Add(value);
                    }

                    return builder.Build();
                })
                .Concat(
                    Of(
                        frame,
                        Array.FindAll(ViewColumn.Of(((IDataView)frame).Schema), column => column.IsVector)
                    ).Columns
                )
        );
}
