using System.Globalization;

namespace GlmDerive.Tables;

/// <summary>Recognises text that is a date or a time of day, whatever the order of day and month.</summary>
internal static class DateText
{
    private static readonly string[] Starts =
    [
        "y-n-n",
        "y/n/n",
        "y.n.n",
        "n-n-y",
        "n/n/y",
        "n.n.y",
        "n. n. y",
        "n/n/n",
        "n-M-n",
        "n-M-y",
        "n/M/y",
        "n M y",
        "nMy",
        "M n, y",
        "M n y",
        "y年n月",
        "n:n:n",
        "?, M n, y",
        "?, n M y",
        "? M n ",
        "n? M y",
    ];

    public static bool IsDateOrTime(string text)
    {
        var form = Shape(text);
        return Array.Exists(Starts, start => form.StartsWith(start, StringComparison.Ordinal))
            || (form is "n.n.n" or "n-n-n" && text.Length == 8)
            || (
                form is "n:n" or "n:n ?"
                && text[text.IndexOf(':', StringComparison.Ordinal) + 1] <= '5'
                && text.Length is 5 or > 6
            );
    }

    /// <summary>
    /// It has two of a year, a month's name and a short number, as <c>2020-01</c> and <c>5. Januar 2020</c> do.
    /// </summary>
    public static bool MayBeDate(string text) =>
        Shape(text).Where(kind => kind is 'y' or 'M' or 'n').Distinct().Count() >= 2;

    /// <summary>
    /// Keeps separators, and has n for one or two digits, y for a year, M for a month's name and ? for anything else.
    /// </summary>
    private static string Shape(string text)
    {
        var shape = new System.Text.StringBuilder();
        for (int start = 0, end; start < text.Length && text.Length is >= 4 and <= 60; start = end)
        {
            Func<char, bool> same =
                char.IsAsciiDigit(text[start]) ? char.IsAsciiDigit
                : char.IsAsciiLetter(text[start]) ? char.IsAsciiLetter
                : _ => false;
            for (end = start + 1; end < text.Length && same(text[end]);)
            {
                end++;
            }

            shape.Append(Kind(text[start..end]));
        }

        return shape.ToString();
    }

    private static char Kind(string run) =>
        char.IsAsciiDigit(run[0])
            ? (
                run.Length <= 2 ? 'n'
                : run.Length == 4 && run[0] is '1' or '2' ? 'y'
                : '?'
            )
        : !char.IsAsciiLetter(run[0]) ? run[0]
        : run.Length >= 3
        && CultureInfo.InvariantCulture.DateTimeFormat.MonthNames.Any(month =>
            month.StartsWith(run, StringComparison.OrdinalIgnoreCase)
        )
            ? 'M'
        : '?';
}
