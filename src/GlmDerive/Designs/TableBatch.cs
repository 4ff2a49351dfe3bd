using GlmDerive.Designs.Reading;
using GlmDerive.Formulas;
using GlmDerive.Partitions;

namespace GlmDerive.Designs;

/// <summary>A table bound to the inputs of a design.</summary>
internal sealed class TableBatch : IDesignBatch
{
    private readonly DesignEncoding encoding;
    private readonly BlockContents contents;
    private readonly OffsetStore? offsets;

    /// <param name="encoding">The design.</param>
    /// <param name="contents">What each block holds.</param>
    /// <param name="partition">The rows.</param>
    /// <param name="binding">Where the inputs are among their columns.</param>
    /// <param name="isReadAgain">The batch is kept for further passes.</param>
    public TableBatch(
        DesignEncoding encoding,
        BlockContents contents,
        Partition partition,
        InputBinding binding,
        bool isReadAgain
    )
    {
        (this.encoding, this.contents) = (encoding, contents);
        (Table, FirstRow, Columns) = (partition.Table, partition.FirstRow, binding.Bind(partition));
        offsets = isReadAgain ? OffsetStore.For(encoding.Parts[0].Plan, this) : null;
    }

    public Table Table { get; }

    /// <summary>The rows of the source that came before this batch.</summary>
    public long FirstRow { get; }

    /// <summary>The column of each input that is read.</summary>
    public Column[] Columns { get; }

    public int RowCount => Table.RowCount;

    /// <inheritdoc cref="Frame.UnseenRows"/>
    public bool[]? UnseenRows { get; set; }

    /// <inheritdoc cref="Frame.UndefinedRows"/>
    public bool[]? UndefinedRows { get; set; }

    /// <summary>Whether its readers mark a row that has an unseen level, or refuse it.</summary>
    public void SkipUnseenLevels(bool skips) => UnseenRows = skips ? new bool[RowCount] : null;

    public IBlockReader OpenReader() =>
        new BlockReader(
            encoding,
            contents,
            new Frame(contents.Inputs, Columns, Place, Math.Min(DesignBlock.Capacity, RowCount))
            {
                UnseenRows = UnseenRows,
                UndefinedRows = UndefinedRows,
            },
            offsets
        );

    /// <summary>The complete rows that are in a level of a random effect that the model has not seen.</summary>
    public List<int> RowsInNewLevels()
    {
        List<int> rows = [];
        using IBlockReader? reader = encoding.Has(TermRole.Random) && !contents.IgnoresGroups ? OpenReader() : null;
        for (int start = 0; reader is not null && start < RowCount; start += DesignBlock.Capacity)
        {
            DesignBlock block = reader.Read(start, Math.Min(DesignBlock.Capacity, RowCount - start));
            var slots = encoding
                .Parts.SelectMany((part, k) => part.Layout.CodedSlots.Zip(block.Parts[k].Codes))
                .ToList();
            rows.AddRange(
                Enumerable
                    .Range(0, block.Count)
                    .Where(row => slots.Exists(slot => slot.Second.Span[row] >= slot.First.FirstNewCode))
                    .Select(block.BatchRow)
            );
        }

        return rows;
    }

    public string Place(int row) => Table.Place(row, FirstRow);
}
