using System.Globalization;

namespace GlmDerive.Tables;

/// <summary>Recognises text that is a date or a time of day, whatever the order of day and month.</summary>
internal static class DateText
{
    public static bool IsDateOrTime(string text)
    {
        if (text.Length is < 4 or > 40)
        {
            return false;
        }

        // The shape keeps separators, and has n for one or two digits, y for four, M for a month's name and ? for anything else.
        var shape = new System.Text.StringBuilder();
        for (int start = 0, end; start < text.Length; start = end)
        {
            Func<char, bool> same = char.IsAsciiDigit(text[start]) ? char.IsAsciiDigit : char.IsAsciiLetter(text[start]) ? char.IsAsciiLetter : _ => false;
            for (end = start + 1; end < text.Length && same(text[end]);)
            {
                end++;
            }

            shape.Append(Kind(text[start..end]));
        }

        var form = shape.ToString();
        string[] starts = ["y-n-n", "y/n/n", "y.n.n", "n-n-y", "n/n/y", "n.n.y", "n. n. y", "n/n/n", "n-M-n", "n-M-y", "n/M/y", "n M y", "nMy", "M n, y", "M n y", "y年n月", "n:n:n"];
        return starts.Any(start => form.StartsWith(start, StringComparison.Ordinal))
            || (form is "n.n.n" or "n-n-n" && text.Length == 8)
            || (form is "n:n" or "n:n ?" && text[text.IndexOf(':', StringComparison.Ordinal) + 1] <= '5' && text.Length is 5 or > 6);
    }

    private static char Kind(string run) =>
        char.IsAsciiDigit(run[0]) ? (run.Length <= 2 ? 'n' : run.Length == 4 && run[0] is '1' or '2' ? 'y' : '?')
        : !char.IsAsciiLetter(run[0]) ? run[0]
        : run.Length >= 3 && CultureInfo.InvariantCulture.DateTimeFormat.MonthNames.Any(month => month.StartsWith(run, StringComparison.OrdinalIgnoreCase)) ? 'M'
        : '?';
}
