namespace GlmDerive.Designs;

/// <summary>
/// The rows of a design, which can be read any number of times. A table in memory is one batch, and a streamed file
/// many.
/// </summary>
internal interface IDesignSource
{
    DesignLayout Layout { get; }

    IEnumerable<IDesignBatch> Batches(CancellationToken cancellation);

    /// <summary>Every block in order, for one thread.</summary>
    IEnumerable<DesignBlock> Blocks(CancellationToken cancellation) =>
        Batches(cancellation).SelectMany(batch => batch.Blocks());
}

/// <summary>Rows that are in memory together, incomplete ones included.</summary>
internal interface IDesignBatch
{
    int RowCount { get; }

    /// <summary>A reader for one thread.</summary>
    IBlockReader OpenReader();

    /// <summary>Where a row came from, for a message: <c>claims.csv, line 17</c>, or <c>row 16</c>.</summary>
    string Place(int row);

    /// <summary>Its blocks in order. Each is valid until the next.</summary>
    IEnumerable<DesignBlock> Blocks()
    {
        using var reader = OpenReader();
        for (var start = 0; start < RowCount; start += DesignBlock.Capacity)
        {
            yield return reader.Read(start, Math.Min(DesignBlock.Capacity, RowCount - start));
        }
    }
}

internal interface IBlockReader : IDisposable
{
    /// <summary>The complete rows among <paramref name="count"/> from <paramref name="start"/>; perhaps none.</summary>
    DesignBlock Read(int start, int count);
}
