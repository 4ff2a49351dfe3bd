namespace GlmDerive.IO.ParquetFiles;

/// <summary>
/// A Parquet library with one file open, for one thread. Any exception may mean that the file is malformed.
/// </summary>
internal interface IParquetDecoder : IDisposable
{
    /// <summary>The fields at the top of the schema.</summary>
    ParquetField[] Fields();

    long[] RowsOfGroups();

    /// <summary>What the writer added to the footer.</summary>
    IReadOnlyDictionary<string, string> Metadata();

    /// <summary>Adds a field's cells in one row group.</summary>
    void Read(ParquetField field, int group, ParquetCells cells);

    /// <summary>A dictionary field's values in their stored order; null where the library does not give them.</summary>
    string[]? Categories(ParquetField field);
}

internal enum ParquetKind
{
    Numbers,
    Text,
    Dates,
    Nested,
    Intervals,
}

/// <summary>A field of a Parquet file.</summary>
/// <param name="Name">Its name, as the file spells it.</param>
/// <param name="Index">Its place in the decoder's own list.</param>
/// <param name="Kind">What it holds.</param>
internal sealed record ParquetField(string Name, int Index, ParquetKind Kind);
