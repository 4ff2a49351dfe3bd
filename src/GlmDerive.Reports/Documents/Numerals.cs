using System.Globalization;
using GlmDerive.Foundation;

namespace GlmDerive.Reports.Documents;

/// <summary>
/// The summary's numbers as a printed page has them: grouped thousands, a true minus, and powers of ten.
/// </summary>
internal static class Numerals
{
    /// <summary>Stands for a figure that does not exist.</summary>
    public const string None = "–";

    private const string Raised = "⁰¹²³⁴⁵⁶⁷⁸⁹";

    /// <summary>To so many significant digits, but never rounding digits before the point.</summary>
    public static string Significant(double? value, int digits = 4) =>
        Typeset(value, number => Figures.Number(number, digits));

    /// <summary>A value from the data, without the zeros that would claim a precision.</summary>
    public static string Brief(double? value) => Typeset(value, number => Figures.Short(number, 4));

    public static string Decimals(double? value, int decimals) =>
        Typeset(value, number => Figures.Fixed(number, decimals));

    public static string Probability(double? p) => p < 1e-4 ? "<\u00A00.0001" : Decimals(p, p < 0.01 ? 4 : 3);

    private static string Typeset(double? number, Func<double, string> format)
    {
        if (number is not { } value || !double.IsFinite(value))
        {
            return number switch
            {
                > 0 => "∞",
                < 0 => "−∞",
                _ => None,
            };
        }

        string[] parts = format(value).Split('e');
        string digits = parts[0].TrimStart('-'),
            whole = digits.Split('.')[0];
        string power = parts is [_, var exponent]
            ? "×10"
                + string.Concat(
                        exponent
                            .TrimStart('+', '-', '0')
                            .Select(digit => Raised[digit - '0'])
                            .Prepend(exponent[0] == '-' ? '⁻' : '+')
                    )
                    .TrimStart('+')
            : "";
        return (digits == parts[0] ? "" : "−")
            + Figures.Count(long.Parse(whole, CultureInfo.InvariantCulture))
            + digits[whole.Length..]
            + power;
    }
}
