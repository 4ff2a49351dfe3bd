using System.Text.RegularExpressions;

namespace GlmDerive.Compiler;

/// <summary>
/// Reads a column as text, and cleans it as a fit cleans its cells, as far as each dialect can: what cannot be seen
/// goes, a run of white space becomes one space, the ends are trimmed, and accents are composed.
/// </summary>
internal static class SqlCleaning
{
    private const string Invisible =
        @"[\u0001-\u0008\u000E-\u001F\u007F-\u0084\u0086-\u009F\u00AD\u200B\u200E\u200F\u202A-\u202E\u2060\uFEFF]";

    private const string WhiteSpace = @"[\u0009-\u000D \u0085\u00A0\u1680\u2000-\u200A\u2028\u2029\u202F\u205F\u3000]+";

    /// <summary>Tab, line feed, carriage return and no-break space, where each takes a call of its own.</summary>
    private static readonly string[] CommonSpaces = ["9", "10", "13", "160"];

    /// <summary>In another encoding the patterns would match other characters, and normalize is an error.</summary>
    public static string PostgreSql(string column)
    {
        string text = $"CAST({column} AS text) COLLATE \"C\"",
            cleaned = ByPatterns(text, pattern => $"E'{pattern.Replace(@"\", @"\\")}'", ", 'g'");
        return $"CASE WHEN current_setting('server_encoding') = 'UTF8' THEN normalize({cleaned})\n"
            + $"ELSE TRIM(regexp_replace({text}, '[[:space:]]+', ' ', 'g')) END";
    }

    public static string DuckDb(string column) =>
        $"nfc_normalize({ByPatterns($"CAST({column} AS VARCHAR)", pattern => $"'{Braced(pattern)}'", ", 'g'")}) "
        + "COLLATE \"binary\"";

    public static string Spark(string column) =>
        ByPatterns($"CAST({column} AS STRING)", pattern => $"'{Braced(pattern).Replace(@"\", @"\\")}'", "");

    public static string Sqlite(string column) =>
        $"TRIM({ByReplacing($"CAST({column} AS TEXT)", "char", "||")}) COLLATE BINARY";

    public static string SqlServer(string column)
    {
        string text = $"CAST({column} AS nvarchar(4000)) COLLATE Latin1_General_100_BIN2";
        return $"LTRIM(RTRIM({ByReplacing(text, "NCHAR", "+")}))";
    }

    /// <summary>A pattern with its characters written as RE2 and Java both take them.</summary>
    private static string Braced(string pattern) => Regex.Replace(pattern, @"\\u0*(\w+)", @"\x{$1}");

    private static string ByPatterns(string text, Func<string, string> literal, string flags) =>
        $"TRIM(regexp_replace(regexp_replace({text},\n"
        + CSharpText.Indent($"{literal(Invisible)}, ''{flags}),\n{literal(WhiteSpace)}, ' '{flags}))");

    /// <summary>
    /// Each space gets a mark after it. A mark before a space goes with that space, and then the rest go.
    /// </summary>
    private static string ByReplacing(string text, string character, string join)
    {
        string mark = $"{character}(1)",
            spaced = CommonSpaces.Aggregate(text, (inner, code) => $"REPLACE({inner}, {character}({code}), ' ')");
        return $"REPLACE(REPLACE(REPLACE(\n"
            + CSharpText.Indent($"{spaced},\n' ', ' ' {join} {mark}), {mark} {join} ' ', ''), {mark}, '')");
    }
}
