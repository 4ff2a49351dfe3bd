using GlmDerive.Foundation;

namespace GlmDerive.Spark.Worker;

/// <summary>A table as a description and the raw bytes of its columns, which a reader need not copy.</summary>
internal static class TableBytes
{
    /// <summary>Gives the cells of each column in turn.</summary>
    public interface ICells
    {
        ReadOnlyMemory<T> Next<T>(ReadOnlyMemory<T> cells, int count)
            where T : unmanaged;
    }

    /// <summary>Writes a table's columns, or reads them.</summary>
    public static List<Column> Transfer(Archive archive, IEnumerable<Column> columns, ICells? cells = null)
    {
        List<Column> all = [.. columns];
        archive.List(all, column => Transfer(archive, column, cells ?? new Inline(archive))!);
        return all;
    }

    private static Column? Transfer(Archive archive, Column? column, ICells cells)
    {
        if (archive.Text(column?.Name) is not { } name)
        {
            return null;
        }

        int rows = archive.Value(column?.Length ?? 0);
        Column copy;
        if (archive.Value(column?.IsText ?? false))
        {
            List<string?> labels = [.. column?.Levels ?? []];
            archive.List(labels, archive.Text);
            copy = new(name, cells.Next(column?.Codes ?? default, rows), [.. labels!]);
        }
        else
        {
            bool isAllFinite = archive.Value(
                column is not null && Designs.Reading.Frame.IndexOfNonFinite(column.Numbers.Span) < 0
            );
            copy = new(name, cells.Next(column?.Numbers ?? default, rows)) { IsAllFinite = isAllFinite };
        }

        List<GlmWarning> warnings = [.. column?.Warnings ?? []];
        archive.List(warnings, warning => new(archive.Text(warning?.Code)!, archive.Text(warning?.Message)!));
        (copy.Warnings, copy.HasOwnDates, copy.Objection) = (
            warnings,
            archive.Value(column?.HasOwnDates ?? false),
            archive.Text(column?.Objection)
        );
        copy.WithDotLevel = Transfer(archive, column?.WithDotLevel, cells);
        copy.ExactLabels = Transfer(archive, column?.ExactLabels, cells);
        return copy;
    }

    private sealed class Inline(Archive archive) : ICells
    {
        public ReadOnlyMemory<T> Next<T>(ReadOnlyMemory<T> cells, int count)
            where T : unmanaged => archive.Values(cells.Span);
    }
}
