using GlmDerive.Tables;

namespace GlmDerive.Designs.Reading;

/// <summary>A source's rows, read as the inputs of a design. Making one refuses an absent column.</summary>
internal sealed class InputRows
{
    public InputRows(IRowSource data, DesignInput[] inputs, string[]? carriedColumns = null)
    {
        (Data, Inputs) = (data, inputs);
        var header = Header.Of(data);
        SourceNames = new string[inputs.Length];
        for (var i = 0; i < inputs.Length; i++)
        {
            SourceNames[i] = header.Names[header.IndexOf(inputs[i].Name)];
        }

        var carried = carriedColumns is null
            ? []
            : Array.ConvertAll(carriedColumns, name => header.Names[header.IndexOf(name)]);
        SourceColumns = data is Table ? SourceNames : [.. header.Names.Intersect(SourceNames.Concat(carried))];
    }

    public IRowSource Data { get; }

    public DesignInput[] Inputs { get; }

    /// <summary>Each input's column, as the source spells it.</summary>
    public string[] SourceNames { get; }

    /// <summary>The columns to ask the source for.</summary>
    public string[] SourceColumns { get; }

    public int[] AllInputs
    {
        get
        {
            var all = new int[Inputs.Length];
            for (var i = 0; i < all.Length; i++)
            {
                all[i] = i;
            }

            return all;
        }
    }

    public IEnumerable<TableBatch> Batches(Func<TableBatch, IBlockReader>? openReader, CancellationToken cancellation)
    {
        long firstRow = 0;
        foreach (var table in Data.ReadBatches(SourceColumns, cancellation))
        {
            cancellation.ThrowIfCancellationRequested();
            yield return new TableBatch(table, firstRow, this, openReader);
            firstRow += table.RowCount;
        }
    }
}
