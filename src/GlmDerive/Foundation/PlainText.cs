using System.Globalization;
using System.Text;

namespace GlmDerive.Foundation;

/// <summary>Makes text safe for a terminal, and measures it as a terminal draws it.</summary>
internal static class PlainText
{
    /// <summary>The text on one line, with each control character written as its code.</summary>
    public static string Line(string text) => Escape(text, keepsLayout: false);

    /// <summary>As <see cref="Line"/>, but line ends and tabs stay.</summary>
    public static string Lines(string text) => Escape(text, keepsLayout: true);

    public static int Width(string text)
    {
        if (Ascii.IsValid(text))
        {
            return text.Length;
        }

        int width = 0;
        foreach (Rune rune in text.EnumerateRunes())
        {
            width += Width(rune);
        }

        return width;
    }

    /// <summary>The start of the text, with an ellipsis if that is not all of it.</summary>
    public static string Shorten(string text, int width) =>
        Width(text) <= width ? text : text[..Fitting(text, width - 1)] + "…";

    /// <summary>How many of the text's first characters fit in a width.</summary>
    public static int Fitting(string text, int width)
    {
        int length = 0;
        foreach (Rune rune in text.EnumerateRunes())
        {
            if ((width -= Width(rune)) < 0)
            {
                break;
            }

            length += rune.Utf16SequenceLength;
        }

        return length;
    }

    /// <summary>Marks take no column; East Asian scripts, full-width forms and emoji take two.</summary>
    private static int Width(Rune rune) =>
        Rune.GetUnicodeCategory(rune)
            is UnicodeCategory.NonSpacingMark
                or UnicodeCategory.EnclosingMark
                or UnicodeCategory.Format
            ? 0
        : rune.Value
            is (>= 0x1100 and <= 0x115F)
                or (>= 0x2E80 and <= 0xA4CF)
                or (>= 0xAC00 and <= 0xD7A3)
                or (>= 0xF900 and <= 0xFAFF)
                or (>= 0xFE30 and <= 0xFE6F)
                or (>= 0xFF00 and <= 0xFF60)
                or (>= 0xFFE0 and <= 0xFFE6)
                or (>= 0x1F300 and <= 0x1FAFF)
                or (>= 0x20000 and <= 0x3FFFD)
            ? 2
        : 1;

    private static string Escape(string text, bool keepsLayout)
    {
        StringBuilder? escaped = null;
        for (int i = 0; i < text.Length; i++)
        {
            char c = text[i];

            bool breaksOrReordersText = c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
            bool isKept = keepsLayout && c is '\n' or '\t';
            if ((char.IsControl(c) || breaksOrReordersText) && !isKept)
            {
                (escaped ??= new StringBuilder().Append(text, 0, i)).Append(
                    CultureInfo.InvariantCulture,
                    $"\\u{(int)c:x4}"
                );
            }
            else
            {
                escaped?.Append(c);
            }
        }

        return escaped?.ToString() ?? text;
    }
}
