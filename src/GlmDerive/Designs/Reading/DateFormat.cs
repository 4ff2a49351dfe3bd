using System.Globalization;
using System.Text;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Reading;

/// <summary>Reads dates for <c>as.Date</c>, as days since 1970-01-01.</summary>
/// <param name="Text">A format as <c>strptime</c> has it, or null for year, month and day with - or / between.</param>
internal sealed record DateFormat(string? Text)
{
    /// <summary>As in R, the years 00 to 68 are 2000 to 2068.</summary>
    private const int LastTwoDigitYear = 2068;

    private const string Iso = "yyyy-MM-dd";

    private static readonly int Epoch = new DateOnly(1970, 1, 1).DayNumber;

    private static readonly DateTimeFormatInfo English = new()
    {
        Calendar = new GregorianCalendar { TwoDigitYearMax = LastTwoDigitYear },
    };

    public string Description => Text is null ? "such as 2023-01-31" : $"of the format {CellText.Quote(Text)}";

    /// <summary>Why the format cannot be used, if it cannot.</summary>
    public string? Fault =>
        Text is null ? null
        : Pattern(Text, "MMM") is not { } pattern
            ? "A format may hold %Y, %y, %m, %b, %B, %d, %e, %a, %A, %F, %D, %H, %I, %M, %S, %T, %p and %%."
        : "yMd".All(code =>
            pattern.Replace("\\" + code, "", StringComparison.Ordinal).Contains(code, StringComparison.Ordinal)
        )
            ? null
        : "A format needs a year, a month and a day, as \"%d/%m/%Y\" has.";

    /// <summary>The days of a text, or null if it is no date in this format.</summary>
    public double? Read(string text) => Read(text, Patterns(), isOwnDate: false);

    /// <summary>A column of texts or numbers as days. Without a format, numbers are days already, as in R.</summary>
    public Column Convert(Column column, string name, Func<int, string> place)
    {
        var patterns = Patterns();
        var ofLabel = column
            .Labels?.Select(label =>
                CellText.IsMissingNumber(label) ? double.NaN : Read(label, patterns, column.HasOwnDates)
            )
            .ToArray();
        var ofNumber = new Dictionary<double, double?>();
        var days = new double[column.Length];
        for (var row = 0; row < days.Length; row++)
        {
            var found =
                ofLabel is null ? OfNumber(column.Numbers.Span[row])
                : column.Codes.Span[row] is >= 0 and var code ? ofLabel[code]
                : double.NaN;
            days[row] = found ?? throw NoDate(place(row), name, column.GetText(row)!);
        }

        return new Column(column.Name, days);

        double? OfNumber(double number) =>
            double.IsNaN(number) ? number
            : Text is null
                ? (number + Epoch >= 0 && number + Epoch <= DateOnly.MaxValue.DayNumber ? Math.Floor(number) : null)
            : ofNumber.TryGetValue(number, out var known) ? known
            : ofNumber[number] = Read(
                NumberText.Write(number).PadLeft(DigitsInFormat(), '0'),
                patterns,
                isOwnDate: false
            );
    }

    /// <summary>
    /// A time of day after the date is passed over. A source's own dates are in ISO form, whatever the format says.
    /// </summary>
    private static double? Read(string text, string[] patterns, bool isOwnDate)
    {
        for (var end = text.Length; end > 0; end = text.AsSpan(0, end).LastIndexOfAny(' ', 'T'))
        {
            var start = text.AsSpan(0, end);
            if (
                (isOwnDate && DateTime.TryParseExact(start, Iso, English, DateTimeStyles.None, out var time))
                || DateTime.TryParseExact(start, patterns, English, DateTimeStyles.AllowInnerWhite, out time)
            )
            {
                return DateOnly.FromDateTime(time).DayNumber - Epoch;
            }
        }

        return null;
    }

    /// <summary>The format as .NET writes it, or null if it has a code that is not known.</summary>
    private static string? Pattern(string format, string monthName)
    {
        var pattern = new StringBuilder();
        for (var i = 0; i < format.Length; i++)
        {
            var piece =
                format[i] != '%'
                    ? (format[i] == ' ' ? " " : "\\" + format[i])
                    : format.ElementAtOrDefault(++i) switch
                    {
                        'Y' => "yyyy",
                        'y' => "yy",
                        'm' => "M",
                        'b' or 'B' => monthName,
                        'd' or 'e' => "d",
                        'a' => "ddd",
                        'A' => "dddd",
                        'F' => @"yyyy\-M\-d",
                        'D' => @"M\/d\/yy",
                        'H' => "H",
                        'I' => "h",
                        'M' => "m",
                        'S' => "s",
                        'T' => @"H\:m\:s",
                        'p' => "tt",
                        '%' => @"\%",
                        _ => null,
                    };
            if (piece is null)
            {
                return null;
            }

            pattern.Append(piece);
        }

        return pattern.ToString();
    }

    private string[] Patterns() =>
        Text is null ? [@"yyyy\-M\-d", @"yyyy\/M\/d"] : [Pattern(Text, "MMM")!, Pattern(Text, "MMMM")!];

    /// <summary>
    /// A date that was read as a number has lost its leading zero. Each code has two digits, but %Y four.
    /// </summary>
    private int DigitsInFormat() => Text!.Length + (Text.Contains("%Y", StringComparison.Ordinal) ? 2 : 0);

    private GlmInputException NoDate(string place, string column, string cell) =>
        new(
            "invalid-date",
            $"{place}: column {CellText.Quote(column)} holds {CellText.Quote(cell)}, which is no date {Description}. "
                + "Correct the cell, or give its layout, as in "
                + $"as.Date({CellText.Printable(FormulaName.Of(column))}, "
                + "format = \"%d/%m/%Y\"); %y is a year of two digits.",
            column
        );
}
