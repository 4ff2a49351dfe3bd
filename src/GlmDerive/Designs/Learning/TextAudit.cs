using System.Text;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Learning;

/// <summary>Asks whether a text column was meant as a factor, or is really numbers, dates or identifiers.</summary>
/// <param name="column">The column's name.</param>
/// <param name="rowsOfLevel">The complete rows that hold each text.</param>
/// <param name="placeOf">Finds the first row whose text passes a test.</param>
internal sealed class TextAudit(
    string column,
    Dictionary<string, long> rowsOfLevel,
    Func<Func<string, bool>, (string Place, string Text)> placeOf
)
{
    /// <summary>
    /// A text that differs in nearly every row may be an identifier from this many levels, and is one from that many.
    /// </summary>
    private const int DoubtfulIdentifiers = 20,
        SureIdentifiers = 200;

    /// <summary>The share of the rows that an identifier tells apart.</summary>
    public const double NearlyAll = 0.9;

    /// <summary>More levels than this are no longer plausibly doses or grades.</summary>
    private const int MostGrades = 12;

    private string AsFactor => $"factor({CellText.Printable(FormulaName.Of(column))})";

    private string AsDate => $"as.Date({CellText.Printable(FormulaName.Of(column))})";

    /// <summary>Warns of levels that differ only by case or punctuation.</summary>
    public static GlmWarning? LookAlikes(string label, string[] levels)
    {
        var firstOfKey = new Dictionary<string, string>();
        var pairs = new List<string>();
        foreach (var level in levels)
        {
            var key = Skeleton(level);
            if (key.Length > 0 && !firstOfKey.TryAdd(key, level))
            {
                pairs.Add($"{CellText.Quote(firstOfKey[key])} and {CellText.Quote(level)}");
            }
        }

        return pairs.Count == 0
            ? null
            : new GlmWarning(
                "similar-levels",
                $"{CellText.Printable(label)} has levels that differ only by case or punctuation, and are "
                    + "kept apart: "
                    + $"{string.Join("; ", pairs.Take(5))}"
                    + $"{(pairs.Count > 5 ? $"; and {pairs.Count - 5} more" : "")}."
            );
    }

    /// <summary>Refuses what is no factor, and warns of what may not be one.</summary>
    public GlmWarning? Run()
    {
        long rows = 0,
            numbers = 0,
            dates = 0,
            measures = 0;
        var units = new HashSet<string>();
        foreach (var (level, count) in rowsOfLevel)
        {
            rows += count;
            if (!level.Any(char.IsDigit))
            {
                continue;
            }

            if (IsNumber(level))
            {
                numbers += count;
            }
            else if (DateText.IsDateOrTime(level))
            {
                dates += count;
            }
            else if (UnitOf(level) is { } unit)
            {
                measures += count;
                units.Add(unit);
            }
        }

        if (2 * numbers > rows && numbers < rows)
        {
            var (place, text) = placeOf(level => !IsNumber(level));
            throw new GlmInputException("stray-text", StrayText.Explain(place, column, text, rows - numbers), column);
        }

        if (numbers == rows && rowsOfLevel.Count >= SureIdentifiers)
        {
            throw Refuse(
                "numbers-as-text",
                _ => true,
                $"holds {CellText.Count(rowsOfLevel.Count)} different numbers as text",
                $"Store them as numbers, or write as.numeric({CellText.Printable(FormulaName.Of(column))}) for a "
                    + $"slope or {AsFactor} for a level for each."
            );
        }

        if (2 * dates > rows)
        {
            throw Refuse(
                "dates-as-levels",
                DateText.IsDateOrTime,
                "holds dates or times",
                $"For a trend in days write {AsDate}, or give them as numbers; for a level for each write {AsFactor}."
            );
        }

        if (
            rowsOfLevel.Count > MostGrades
            && 2 * rowsOfLevel.Keys.Count(DateText.MayBeDate) > rowsOfLevel.Count
            && rowsOfLevel.Count < NearlyAll * rows
        )
        {
            return new GlmWarning(
                "dates-as-levels",
                $"Column {CellText.Quote(column)} may hold dates, such as "
                    + $"{CellText.Quote(rowsOfLevel.Keys.Where(DateText.MayBeDate).Min(StringComparer.Ordinal)!)}, "
                    + "and is a factor with "
                    + $"{CellText.Count(rowsOfLevel.Count)} levels. "
                    + $"For a trend give them as numbers; if levels are meant, write {AsFactor}."
            );
        }

        var manyLevels = rowsOfLevel.Count > MostGrades || 2 * rowsOfLevel.Count > rows;
        if (2 * measures > rows && units.Count == 1 && manyLevels)
        {
            throw Refuse(
                "numbers-as-text",
                level => UnitOf(level) is not null,
                "holds numbers with a unit",
                $"Move the unit to the header, or write {AsFactor} for a level for each."
            );
        }

        if (rowsOfLevel.Count >= DoubtfulIdentifiers && rowsOfLevel.Count >= NearlyAll * rows && numbers < rows)
        {
            var fault =
                $"has {CellText.Count(rowsOfLevel.Count)} different values "
                + $"in {CellText.Count(rows)} rows, like an identifier";
            var advice =
                $"Leave it out (after a dot, with - {CellText.Printable(FormulaName.Of(column))}), or write "
                + $"{AsFactor} for a level for each.";
            return rowsOfLevel.Count < SureIdentifiers
                ? new GlmWarning("identifier", $"Column {CellText.Quote(column)} {fault}. {advice}")
                : throw Refuse("identifier", _ => true, fault, advice);
        }

        return (numbers == rows && manyLevels) || (measures == rows && units.Count == 1)
            ? new GlmWarning(
                "numbers-as-text",
                $"Column {CellText.Quote(column)} holds numbers as text, such as "
                    + $"{CellText.Quote(FirstLevel())}, so it is a factor with "
                    + $"{rowsOfLevel.Count} levels. For a slope give it as "
                    + $"plain numbers; if levels are meant, write {AsFactor}."
            )
            : null;
    }

    /// <summary>Also <c>'12</c> and <c>="12"</c>, which keep a spreadsheet from reading a number.</summary>
    private static bool IsNumber(string text) =>
        NumberText.IsNumber(
            text is ['\'', .. var rest] ? rest
            : text is ['=', '"', .. var inner, '"'] ? inner
            : text
        );

    /// <summary>The <c>kg</c> of <c>12.5 kg</c>, or the <c>EUR</c> of <c>EUR 12</c>.</summary>
    private static string? UnitOf(string text)
    {
        if (text is [>= 'A' and <= 'Z', >= 'A' and <= 'Z', >= 'A' and <= 'Z', ' ', .. var amount] && IsNumber(amount))
        {
            return text[..3];
        }

        var end = text.TakeWhile(c => !char.IsLetter(c) && c != '°').Count();
        return end < text.Length && IsNumber(text[..end].TrimEnd()) && !text[end..^1].Any(char.IsDigit)
            ? text[end..]
            : null;
    }

    /// <summary>A level without case or idle punctuation. The marks in A-, -1 and 1.5 mean something.</summary>
    private static string Skeleton(string level)
    {
        level = Ascii.IsValid(level) ? level : level.Normalize(NormalizationForm.FormKC);
        var key = new StringBuilder(level.Length);
        for (var i = 0; i < level.Length; i++)
        {
            var c = level[i];
            var beforeDigit = i + 1 < level.Length && char.IsDigit(level[i + 1]);
            var matters = c switch
            {
                '-' when i == 0 || i == level.Length - 1 => true,
                '#' or '%' or '*' => true,
                _ => beforeDigit && (i == 0 || char.IsDigit(level[i - 1])),
            };
            if (matters || !(c == ' ' || char.IsPunctuation(c)))
            {
                key.Append(char.ToLowerInvariant(c));
            }
        }

        return key.ToString();
    }

    private string FirstLevel()
    {
        string[] levels = [.. rowsOfLevel.Keys];
        LevelOrder.Sort(levels);
        return levels[0];
    }

    private GlmInputException Refuse(string code, Func<string, bool> example, string fault, string advice)
    {
        var (place, text) = placeOf(example);
        return new GlmInputException(
            code,
            $"{place}: column {CellText.Quote(column)} {fault}, such as {CellText.Quote(text)}. {advice}",
            column
        );
    }
}
