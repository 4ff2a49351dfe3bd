using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using GlmDerive.Tables;

namespace GlmDerive;

/// <summary>Named columns of equal length, in memory.</summary>
public sealed class Table : IRowSource
{
    private readonly Column[] columns;
    private readonly RowPlaces? places;

    /// <summary>Makes a table of columns, without copying them.</summary>
    /// <param name="columns">Columns of equal length and distinct names.</param>
    /// <exception cref="GlmInputException">Two columns differ in length or share a name.</exception>
    public Table(params IEnumerable<Column> columns)
        : this("the table", [.. columns], null, null, []) { }

    internal Table(
        string name,
        Column[] columns,
        int? rowCount,
        RowPlaces? places,
        IReadOnlyList<GlmWarning> fileWarnings
    )
    {
        Name = name;
        this.columns = columns;
        this.places = places;
        FileWarnings = fileWarnings;
        RowCount = rowCount ?? (columns.Length > 0 ? columns[0].Length : 0);
        var names = new string[columns.Length];
        for (var i = 0; i < names.Length; i++)
        {
            names[i] = columns[i].Name;
            if (columns[i].Length != RowCount)
            {
                throw new GlmInputException(
                    "unequal-lengths",
                    $"Column {CellText.Quote(names[i])} has {columns[i].Length} rows, but "
                        + $"{CellText.Quote(names[0])} has {RowCount}. Give every column the same length.",
                    names[i]
                );
            }
        }

        Header = new Header(name, names);
    }

    /// <inheritdoc/>
    public string Name { get; }

    /// <summary>The number of rows, incomplete ones included.</summary>
    public int RowCount { get; }

    /// <summary>The columns, in order.</summary>
    public IReadOnlyList<Column> Columns => columns;

    /// <inheritdoc/>
    public IReadOnlyList<string> ColumnNames => Header.Names;

    /// <summary>What the reader of the file assumed or left out. A fit repeats those that concern it.</summary>
    public IReadOnlyList<GlmWarning> Warnings =>
        [.. FileWarnings.Concat(columns.SelectMany(column => column.Warnings)).Distinct()];

    internal Header Header { get; }

    /// <summary>
    /// The file's own header. Where only the columns that one formula uses were loaded it has the others too, which
    /// that formula may remove.
    /// </summary>
    internal Header? SourceHeader { get; set; }

    /// <summary>The user's own markers of missing values, which the reader has applied.</summary>
    internal IReadOnlyList<string> MissingMarkers { get; set; } = [];

    internal IReadOnlyList<GlmWarning> FileWarnings { get; }

    internal RowPlaces? Places => places;

    /// <summary>The column of this name or, failing that, the only one that differs from it by case.</summary>
    /// <param name="name">The column's name.</param>
    /// <exception cref="GlmInputException">There is no such column.</exception>
    public Column this[string name] => columns[Header.IndexOf(name)];

    /// <summary>
    /// Makes a column of each public property or field that holds a number, text, a Boolean, an enum or a date.
    /// </summary>
    /// <typeparam name="T">The type of a row.</typeparam>
    /// <param name="records">The rows, which are read once. A null member is a missing value.</param>
    public static Table FromRecords<[DynamicallyAccessedMembers(RecordTable.Members)] T>(IEnumerable<T> records)
    {
        ArgumentNullException.ThrowIfNull(records);
        return RecordTable.Read(records);
    }

    /// <summary>
    /// Reads the rest of a query's current result. NULL is a missing value. A model refuses a column of lists or blobs.
    /// </summary>
    /// <param name="reader">The reader, which is left open.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public static Table FromReader(DbDataReader reader, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(reader);
        var builders = new ValueColumnBuilder[reader.FieldCount];
        for (var i = 0; i < builders.Length; i++)
        {
            builders[i] = new ValueColumnBuilder(reader.GetName(i));
        }

        while (reader.Read())
        {
            cancellationToken.ThrowIfCancellationRequested();
            for (var i = 0; i < builders.Length; i++)
            {
                builders[i].Add(reader.GetValue(i));
            }
        }

        return new Table("the query", [.. builders.Select(builder => builder.Build())], null, null, []);
    }

    /// <summary>Its size, and its first rows and columns.</summary>
    public override string ToString() => TablePreview.Of(this);

    IEnumerable<Table> IRowSource.ReadBatches(IReadOnlyList<string> columns, CancellationToken cancellationToken) =>
        [this];

    /// <summary>The same table with a stand-in for each column.</summary>
    internal Table Replacing(Converter<Column, Column> standIn) =>
        new(Name, Array.ConvertAll(columns, standIn), RowCount, places, FileWarnings)
        {
            SourceHeader = SourceHeader,
            MissingMarkers = MissingMarkers,
        };

    /// <summary>
    /// Where a row came from: its file and line, or else its number, counted from 1 after
    /// <paramref name="rowsBefore"/>.
    /// </summary>
    internal string Place(int row, long rowsBefore = 0) => places?.Describe(row) ?? $"row {rowsBefore + row + 1}";
}
