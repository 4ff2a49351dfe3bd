using System.Globalization;
using GlmDerive.Algebra;
using GlmDerive.Tables;

namespace GlmDerive.Compiler;

/// <summary>Pieces of messages.</summary>
internal static class Printable
{
    private const int LongestQuote = 80;

    /// <summary>False for whatever could end a line, steer a terminal or reorder the text around it.</summary>
    public static bool IsSafe(char letter) =>
        char.GetUnicodeCategory(letter)
            is not (
                UnicodeCategory.Control
                or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator
                or UnicodeCategory.ParagraphSeparator
                or UnicodeCategory.Surrogate
                or UnicodeCategory.OtherNotAssigned
            );

    public static string Line(string text) => new([.. text.Select(letter => IsSafe(letter) ? letter : ' ')]);

    public static string Quote(string text) =>
        $"'{(text.Length > LongestQuote ? text.Substring(0, LongestQuote) + "…" : text)}'";

    public static string Quote(Expr expr) => Quote(expr.ToString());

    public static string Number(double value, int digits = 6) =>
        double.IsInfinity(value)
            ? (value > 0 ? "inf" : "-inf")
            : value.ToString("G" + digits, CultureInfo.InvariantCulture).Replace("E", "e");

    public static string Point(IEnumerable<KeyValuePair<Symbol, double>> point) =>
        string.Join(", ", point.Select(pair => $"{pair.Key.Name} = {Number(pair.Value, 4)}"));

    public static string? Nearest(string name, IEnumerable<string> candidates) =>
        candidates.FirstOrDefault(candidate => candidate.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? Spelling.Nearest(name, candidates);

    public static string Suggestion(string name, IEnumerable<string> candidates) =>
        Nearest(name, candidates) is { } nearest ? $" Did you mean '{nearest}'?" : "";
}
