using GlmDerive.Foundation;

namespace GlmDerive.Tables;

/// <summary>The refusal of a column that is more than half numbers, but not all.</summary>
internal static class StrayText
{
    public static string Explain(string place, string column, string text, long count) =>
        $"{place}: column {CellText.Quote(column)} is mostly numbers, but holds {CellText.Quote(text)}"
        + (count > 1 ? $", the first of {CellText.Count(count)} cells that are not" : "")
        + ". Correct the cell, or empty it to drop the row. If it marks a missing value, name it with "
        + $"{Advice.Option("ReadOptions.Missing", "--missing")}; if the values are categories, write "
        + $"factor({CellText.Printable(FormulaName.Of(column))}).";
}
