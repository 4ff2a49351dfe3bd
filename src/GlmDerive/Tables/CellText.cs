using System.Globalization;
using System.Text;

namespace GlmDerive.Tables;

/// <summary>
/// The rules for text in cells and names: its normal form, what is missing, and how a message shows it.
/// </summary>
internal static class CellText
{
    private const int LongestShown = 60;

    /// <summary>
    /// Trims, composes accents, makes each run of white space one space, and drops what cannot be seen.
    /// </summary>
    public static string Normalise(string? text)
    {
        if (string.IsNullOrEmpty(text))
        {
            return "";
        }

        var plain = text[0] != ' ';
        for (var i = 0; i < text.Length && plain; i++)
        {
            plain = text[i] is > ' ' and <= '~' || (text[i] == ' ' && i + 1 < text.Length && text[i + 1] != ' ');
        }

        return plain ? text : Rewrite(text);
    }

    public static bool IsMissingText(string text) => text is "" or "NA" or MissingDot.Text;

    public static bool IsMissingNumber(string text) => IsMissingNumber(text.AsSpan());

    public static bool IsMissingNumber(ReadOnlySpan<char> text)
    {
        Span<char> upper = stackalloc char[4];
        return text.Length <= upper.Length
            && upper[..text.ToUpperInvariant(upper)]
                is ""
                    or MissingDot.Text
                    or "NA"
                    or "N/A"
                    or "#N/A"
                    or "NAN"
                    or "NULL";
    }

    public static bool? AsLogical(string text) =>
        text.Equals("TRUE", StringComparison.OrdinalIgnoreCase) ? true
        : text.Equals("FALSE", StringComparison.OrdinalIgnoreCase) ? false
        : null;

    public static string Logical(bool value) => value ? "TRUE" : "FALSE";

    /// <summary>Text for a message: in quotes, cut short, and unable to command a terminal.</summary>
    public static string Quote(string text) =>
        $"'{Printable(text.Length > LongestShown ? text[..LongestShown] + "…" : text)}'";

    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    public static string List(IReadOnlyList<string> texts, int most) =>
        string.Join(", ", texts.Take(most).Select(Quote))
        + (texts.Count > most ? $" and {Count(texts.Count - most)} more" : "");

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    private static string Rewrite(string text)
    {
        var result = new StringBuilder(text.Length);
        var spaceDue = false;
        Span<char> units = stackalloc char[2];

        // Enumerating runes replaces lone surrogates, which normalisation rejects.
        foreach (var rune in text.EnumerateRunes())
        {
            if (Rune.IsWhiteSpace(rune))
            {
                spaceDue = result.Length > 0;
            }
            else if (
                !Rune.IsControl(rune)
                && rune.Value
                    is not (
                        0xAD
                        or 0x200B
                        or 0x200E
                        or 0x200F
                        or (>= 0x202A and <= 0x202E)
                        or 0x2060
                        or 0xFEFF
                        or 0xFFFE
                        or 0xFFFF
                    )
            )
            {
                result.Append(spaceDue ? " " : "").Append(units[..rune.EncodeToUtf16(units)]);
                spaceDue = false;
            }
        }

        return result.ToString().Normalize();
    }
}
