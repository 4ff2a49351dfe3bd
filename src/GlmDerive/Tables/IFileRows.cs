namespace GlmDerive.Tables;

/// <summary>Rows from a file, whose reader finds out the header and the columns' types.</summary>
internal interface IFileRows : IRowSource
{
    Header Header { get; }

    /// <summary>The user's own markers of missing values, which the reader applies.</summary>
    IReadOnlyList<string> MissingMarkers { get; }

    /// <summary>
    /// The same rows, with these columns as text whatever they spell. A level such as 12% or NULL may be all that new
    /// rows hold.
    /// </summary>
    IRowSource WithText(IEnumerable<string> columns);
}
