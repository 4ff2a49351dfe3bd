namespace GlmDerive.Tables;

/// <summary>
/// Copies some rows of a table, with all that is known of its columns. Each row keeps its place for messages.
/// </summary>
internal static class RowSelection
{
    /// <param name="table">The table.</param>
    /// <param name="rows">The rows to keep.</param>
    /// <param name="rowsBefore">The source's rows before the table.</param>
    public static Table Of(Table table, int[] rows, long rowsBefore) =>
        new(
            table.Name,
            [.. table.Columns.Select(column => Of(column, rows))],
            rows.Length,
            RowPlaces.OfSelection(table.Places, rows, rowsBefore),
            table.FileWarnings
        )
        {
            SourceHeader = table.SourceHeader,
            MissingMarkers = table.MissingMarkers,
        };

    private static Column Of(Column column, int[] rows)
    {
        var kept = column.Labels is { } labels
            ? new Column(column.Name, Gather(column.Codes.Span, rows), labels)
            : new Column(column.Name, Gather(column.Numbers.Span, rows)) { IsAllFinite = column.IsAllFinite };
        kept.Verbatim = column.Verbatim is { } verbatim ? row => verbatim(rows[row]) : null;
        kept.ExactLabels = column.ExactLabels is { } exact ? Of(exact, rows) : null;
        kept.WithDotLevel = column.WithDotLevel is { } dotted ? Of(dotted, rows) : null;
        (kept.HasOwnDates, kept.UnusableKind) = (column.HasOwnDates, column.UnusableKind);
        (kept.Objection, kept.Warnings) = (column.Objection, column.Warnings);
        kept.EnumValues = column.EnumValues;
        return kept;
    }

    private static T[] Gather<T>(ReadOnlySpan<T> values, int[] rows)
    {
        var kept = GC.AllocateUninitializedArray<T>(rows.Length);
        for (var i = 0; i < rows.Length; i++)
        {
            kept[i] = values[rows[i]];
        }

        return kept;
    }
}
