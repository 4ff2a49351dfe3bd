using GlmDerive.Tables;

namespace GlmDerive.Partitions;

/// <summary>Rows on other machines. Passes go to them, and reading batches brings them here.</summary>
internal interface IRemoteRows : IFileRows
{
    /// <summary>Makes these columns ready for passes, whose partitions are the source's batches.</summary>
    HeldRows Hold(string[] columns, CancellationToken cancellation);
}

/// <summary>Remote rows that are ready for passes.</summary>
/// <param name="Executor">Runs the passes.</param>
/// <param name="Count">The number of rows.</param>
/// <param name="Head">A first row, which shows each column's kind and any objection to it.</param>
internal sealed record HeldRows(IExecutor Executor, long Count, Table Head);
