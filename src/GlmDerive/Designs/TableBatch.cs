using GlmDerive.Designs.Reading;

namespace GlmDerive.Designs;

/// <summary>A table bound to the inputs of a design.</summary>
internal sealed class TableBatch : IDesignBatch
{
    private readonly InputRows rows;
    private readonly Func<TableBatch, IBlockReader>? openReader;

    public TableBatch(Table table, long firstRow, InputRows rows, Func<TableBatch, IBlockReader>? openReader)
    {
        (Table, FirstRow, this.rows, this.openReader) = (table, firstRow, rows, openReader);
        Columns = new Column[rows.Inputs.Length];
        Func<int, string> place = Place;
        for (var i = 0; i < Columns.Length; i++)
        {
            Columns[i] = rows.Inputs[i].Bind(table[rows.SourceNames[i]], place);
        }
    }

    public Table Table { get; }

    /// <summary>The rows of the source that came before this batch.</summary>
    public long FirstRow { get; }

    /// <summary>The column of each input.</summary>
    public Column[] Columns { get; }

    public int RowCount => Table.RowCount;

    public IBlockReader OpenReader() => openReader!(this);

    public string Place(int row) => Table.Place(row, FirstRow);

    public Frame OpenFrame(int capacity) => new(rows.Inputs, Columns, Place, Math.Min(capacity, RowCount));
}
