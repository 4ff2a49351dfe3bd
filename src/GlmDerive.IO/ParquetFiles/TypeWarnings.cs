using GlmDerive.Tables;

namespace GlmDerive.IO.ParquetFiles;

/// <summary>
/// Says where a model will not see a column as its writer did. None names the file, so that a folder of parts gives
/// each once.
/// </summary>
internal static class TypeWarnings
{
    /// <summary>More levels than this are names, whose order nobody chose or would type.</summary>
    private const int MostLevelsListed = 100;

    public static GlmWarning Duration(string column, string unit) =>
        new("duration-unit", $"Column {CellText.Quote(column)} is a duration, and is read as a number of {unit}.");

    public static GlmWarning NumericCategories(string column) =>
        new(
            "numeric-categories",
            $"Column {CellText.Quote(column)} was saved as categories, but holds numbers, so it gets one "
                + $"slope. For a level for each, write factor({InFormula(column)})."
        );

    /// <summary>Null if the file's order of the categories is a model's own.</summary>
    public static GlmWarning? LevelOrderOf(string column, string[]? categories)
    {
        var sorts =
            "A model sorts them, and takes the first as the reference. "
            + $"To keep the file's order, write factor({InFormula(column)}, levels = ";
        if (categories is null)
        {
            return new(
                "level-order",
                $"Column {CellText.Quote(column)} was saved as categories, whose order cannot be read on "
                    + $"this system. {sorts}c(…))."
            );
        }

        string[] stored =
        [
            .. categories.Select(CellText.Normalise).Where(level => !CellText.IsMissingText(level)).Distinct(),
        ];
        string[] sorted = [.. stored];
        LevelOrder.Sort(sorted);
        if (sorted.SequenceEqual(stored))
        {
            return null;
        }

        var listed = string.Join(", ", stored.Take(MostLevelsListed).Select(level => FormulaName.Enclose(level, "\"")));
        return new(
            "level-order",
            $"Column {CellText.Quote(column)} has categories in an order of its own. "
                + $"{sorts}c({listed}{(stored.Length > MostLevelsListed ? ", …" : "")}))."
        );
    }

    private static string InFormula(string column) => CellText.Printable(FormulaName.Of(column));
}
