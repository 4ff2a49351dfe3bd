using GlmDerive.Partitions;

namespace GlmDerive.Designs.Reading;

/// <summary>The first batch of a source that has rows, which shows what kind each column is.</summary>
internal static class FirstRows
{
    public static Table Of(IRowSource data, string[] columns, CancellationToken cancellation) =>
        Find(data, columns, cancellation)
        ?? throw new GlmInputException("no-rows", $"{data.Name} has no rows, only the names of its columns.");

    public static Table? Find(IRowSource data, string[] columns, CancellationToken cancellation) =>
        (data as IRemoteRows)?.Hold(columns, cancellation).Head is { } head ? Find(head, columns, cancellation)
        : data is Table table ? (table.RowCount > 0 ? table : null)
        : data.ReadBatches(columns, cancellation).FirstOrDefault(batch => batch.RowCount > 0);
}
