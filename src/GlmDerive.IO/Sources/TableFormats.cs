namespace GlmDerive.IO.Sources;

/// <summary>
/// Refuses the folders of table formats. They keep files whose rows have been replaced or deleted, and only their logs
/// tell which.
/// </summary>
internal static class TableFormats
{
    public static void Refuse(string folder)
    {
        var format =
            Directory.Exists(Path.Combine(folder, "_delta_log")) ? "a Delta Lake"
            : Directory.Exists(Path.Combine(folder, ".hoodie")) ? "a Hudi"
            : IsIceberg(folder) ? "an Iceberg"
            : null;
        if (format is not null)
        {
            throw new GlmInputException(
                "versioned-table",
                $"{folder} is {format} table, whose files also hold rows that have been replaced or deleted. "
                    + "Export its current rows as plain Parquet or CSV, and give that."
            );
        }
    }

    /// <summary>Refuses a table of which this folder is a partition, or the data folder.</summary>
    public static void RefuseAbove(string folder)
    {
        for (
            var inner = new DirectoryInfo(folder);
            inner.Parent is { } outer && (inner.Name == "data" || inner.Name.Contains('=', StringComparison.Ordinal));
            inner = outer
        )
        {
            Refuse(outer.FullName);
        }
    }

    private static bool IsIceberg(string folder) =>
        Path.Combine(folder, "metadata") is var metadata
        && Directory.Exists(metadata)
        && Directory.EnumerateFiles(metadata, "*.metadata.json*").Any();
}
