using GlmDerive.Partitions;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Reading;

/// <summary>Finds a design's inputs among a source's columns. Making one refuses an absent column.</summary>
internal sealed class InputBinding
{
    /// <param name="header">The source's columns.</param>
    /// <param name="inputs">The inputs.</param>
    /// <param name="bound">Those of them that are read; null for all.</param>
    /// <param name="carriedColumns">Further columns to ask the source for.</param>
    public InputBinding(Header header, DesignInput[] inputs, int[]? bound = null, string[]? carriedColumns = null)
    {
        (Inputs, Bound) = (inputs, bound ?? FirstIndices(inputs.Length));
        SourceNames = new string[inputs.Length];
        var wanted = new bool[header.Names.Count];
        foreach (var input in Bound)
        {
            var index = header.IndexOf(inputs[input].Name);
            (SourceNames[input], wanted[index]) = (header.Names[index], true);
        }

        foreach (var name in carriedColumns ?? [])
        {
            wanted[header.IndexOf(name)] = true;
        }

        var columns = new List<string>();
        for (var i = 0; i < wanted.Length; i++)
        {
            if (wanted[i])
            {
                columns.Add(header.Names[i]);
            }
        }

        SourceColumns = [.. columns];
    }

    public DesignInput[] Inputs { get; }

    /// <summary>The inputs that are read. The others have no column.</summary>
    public int[] Bound { get; }

    /// <summary>Each input's column, as the source spells it.</summary>
    public string[] SourceNames { get; }

    /// <summary>The columns to ask the source for, in its order.</summary>
    public string[] SourceColumns { get; }

    public static int[] FirstIndices(int count)
    {
        var indices = new int[count];
        for (var i = 0; i < count; i++)
        {
            indices[i] = i;
        }

        return indices;
    }

    /// <summary>Each input's column, in the form that it needs.</summary>
    public Column[] Bind(Table table, long firstRow)
    {
        var columns = new Column[Inputs.Length];
        var place = PlacesOf(table, firstRow);
        foreach (var input in Bound)
        {
            columns[input] = Inputs[input].Bind(table[SourceNames[input]], place);
        }

        return columns;
    }

    /// <summary>As <see cref="Bind(Table, long)"/>, once for as long as the partition is kept.</summary>
    public Column[] Bind(Partition partition) => partition.Cached(this, rows => Bind(rows.Table, rows.FirstRow));

    public Frame OpenFrame(Partition partition, int capacity) =>
        new(
            Inputs,
            Bind(partition),
            PlacesOf(partition.Table, partition.FirstRow),
            Math.Min(capacity, partition.Table.RowCount)
        );

    private static Func<int, string> PlacesOf(Table table, long firstRow) => row => table.Place(row, firstRow);
}
