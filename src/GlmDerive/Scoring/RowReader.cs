using GlmDerive.Designs;

namespace GlmDerive.Scoring;

/// <summary>A result for each row of a batch of input rows.</summary>
internal sealed record ResultBatch<T>(Table Table, T[] Results);

/// <summary>
/// How a model reads new rows for one purpose: which columns it asks for besides those of its terms. Threads may share
/// it.
/// </summary>
internal abstract class RowReader<TRow>(DesignEncoding encoding)
    where TRow : RowCursor
{
    private readonly List<string> extras = [];

    public bool WithResponse { get; protected init; }

    /// <summary>Every random effect is 0.</summary>
    public bool IgnoresGroups { get; init; }

    public IReadOnlyList<string> Extras => extras;

    /// <summary>
    /// The terms' columns are all that is read, so one row needs no table. Symbols that are columns are rare, and need
    /// the checks that a table's rows get.
    /// </summary>
    public bool ReadsTermsAlone => !WithResponse && !IgnoresGroups && extras.Count == 0;

    public IEnumerable<TableBatch> Batches(IRowSource data, string[] carriedColumns, CancellationToken cancellation)
    {
        try
        {
            return encoding
                .Apply(data, [.. extras], WithResponse, carriedColumns, IgnoresGroups)
                .Batches(cancellation)
                .Cast<TableBatch>();
        }
        catch (GlmInputException absence) when (WithResponse && encoding.HasFailures)
        {
            throw new GlmInputException(
                absence.Code,
                $"{absence.Message} Besides the terms' columns, this needs both counts of "
                    + $"{encoding.ResponseName}: their sum is a row's trials.",
                absence.Column,
                absence
            );
        }
    }

    /// <summary>The complete rows of a batch, one after another in the same object.</summary>
    public IEnumerable<TRow> Rows(TableBatch batch, CancellationToken cancellation)
    {
        using TRow row = Open(batch);
        for (int start = 0; start < batch.RowCount; start += DesignBlock.Capacity)
        {
            cancellation.ThrowIfCancellationRequested();
            for (row.ReadBlock(start); row.MoveNext();)
            {
                yield return row;
            }
        }
    }

    /// <summary>Works on each complete row of a batch, by default on all processors.</summary>
    public void ForEach(TableBatch batch, Action<TRow> work, CancellationToken cancellation, int? threads = null)
    {
        var rows = new TRow?[threads ?? Environment.ProcessorCount];
        try
        {
            Workers.Run(
                (int)((batch.RowCount + (DesignBlock.Capacity - 1L)) / DesignBlock.Capacity),
                rows.Length,
                (block, worker) =>
                {
                    TRow row = rows[worker] ??= Open(batch);
                    for (row.ReadBlock(block * DesignBlock.Capacity); row.MoveNext();)
                    {
                        cancellation.ThrowIfCancellationRequested();
                        work(row);
                    }
                }
            );
        }
        finally
        {
            Array.ForEach(rows, row => row?.Dispose());
        }
    }

    protected abstract TRow Open(TableBatch batch);

    /// <summary>Asks for a further column, and gives its place among them.</summary>
    protected int Extra(string column)
    {
        extras.Add(column);
        return extras.Count - 1;
    }
}
