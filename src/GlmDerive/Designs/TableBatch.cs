using GlmDerive.Designs.Reading;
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

    public IBlockReader OpenReader() =>
        new BlockReader(
            encoding,
            contents,
            new Frame(contents.Inputs, Columns, Place, Math.Min(DesignBlock.Capacity, RowCount)),
            offsets
        );

    public string Place(int row) => Table.Place(row, FirstRow);
}
