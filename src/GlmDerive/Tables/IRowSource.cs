namespace GlmDerive;

/// <summary>
/// Rows that can be read any number of times, a batch at a time, so that they need not fit in memory.
/// </summary>
public interface IRowSource
{
    /// <summary>What messages call the data, such as a file's path.</summary>
    string Name { get; }

    /// <summary>The names of the columns, in order.</summary>
    IReadOnlyList<string> ColumnNames { get; }

    /// <summary>
    /// Reads the rows from the start. Every call must give the same rows in the same order, and a column must hold
    /// numbers in every batch or text in every batch. Levels are matched by their text, so each batch may number them
    /// in its own way.
    /// </summary>
    /// <param name="columns">
    /// The columns that each batch must hold, from <see cref="ColumnNames"/>. It need hold no others.
    /// </param>
    /// <param name="cancellationToken">Stops the reading.</param>
    IEnumerable<Table> ReadBatches(IReadOnlyList<string> columns, CancellationToken cancellationToken = default);
}
