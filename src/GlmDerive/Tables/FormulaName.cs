using System.Globalization;

namespace GlmDerive.Tables;

/// <summary>Writes a column's name or a level as a formula must, which is as R does.</summary>
internal static class FormulaName
{
    private static readonly string[] Reserved =
        "if else repeat while function for in next break TRUE FALSE NULL Inf NaN NA".Split(' ');

    /// <summary>The name, in backticks unless it is syntactic.</summary>
    public static string Of(string name) => IsSyntactic(name) ? name : Enclose(name, "`");

    public static string Enclose(string text, string quote) =>
        quote
        + text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace(quote, "\\" + quote, StringComparison.Ordinal)
        + quote;

    public static bool IsNamePart(char c) =>
        char.IsLetterOrDigit(c)
        || c is '.' or '_'
        || char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    private static bool IsSyntactic(string name)
    {
        var startsAsName = name is ['.', not (>= '0' and <= '9'), ..] || (name.Length > 0 && char.IsLetter(name[0]));
        foreach (var c in name)
        {
            if (!IsNamePart(c))
            {
                return false;
            }
        }

        return startsAsName && Array.IndexOf(Reserved, name) < 0;
    }
}
