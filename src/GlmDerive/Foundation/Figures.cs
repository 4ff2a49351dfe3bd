using System.Globalization;

namespace GlmDerive.Foundation;

/// <summary>Numbers as a reader wants them, alike in every locale. A figure that does not exist is NA.</summary>
internal static class Figures
{
    public const string Absent = "NA";

    /// <summary>With more, scientific notation is shorter.</summary>
    private const int MaxDecimals = 8;

    /// <summary>From here on, digits are too many to count.</summary>
    private const double LargestFixed = 1e10;

    /// <summary>Below this, zeros are too many to count.</summary>
    private const double SmallestFixed = 1e-4;

    /// <summary>Lets a value that is a power of ten but for rounding count as one.</summary>
    private const double LogarithmRounding = 1e-9;

    /// <summary>R prints no smaller p-value.</summary>
    private const double SmallestPValue = 2e-16;

    /// <summary>So many significant digits, and never fewer than the whole part has.</summary>
    public static string Number(double? value, int digits = 5) =>
        value switch
        {
            null => Absent,
            0 => "0",
            { } x when Math.Abs(x) is >= SmallestFixed and < LargestFixed => Fixed(x, Decimals(x, digits)),
            { } x => x.ToString($"0.{new string('0', digits - 1)}e+00", CultureInfo.InvariantCulture),
        };

    /// <summary>As <see cref="Number"/>, without trailing zeros.</summary>
    public static string Short(double? value, int digits = 5) =>
        Number(value, digits) is var text && text.Contains('.') && !text.Contains('e')
            ? text.TrimEnd('0').TrimEnd('.')
            : text;

    public static string Fixed(double? value, int decimals)
    {
        string text =
            value is not { } x ? Absent
            : Math.Abs(x) < LargestFixed ? x.ToString($"F{decimals}", CultureInfo.InvariantCulture)
            : Number(x);
        return text.AsSpan().ContainsAnyExcept("-0.") ? text : text.TrimStart('-');
    }

    /// <summary>A deviance or an information criterion, whose differences are read to two decimals.</summary>
    public static string Criterion(double? value) => Math.Abs(value ?? 0) >= 100 ? Fixed(value, 2) : Number(value);

    public static string PValue(double? value) =>
        value < SmallestPValue ? "<2e-16"
        : value >= SmallestFixed ? Fixed(value, 5)
        : Number(value, 3);

    public static string Stars(double? pValue) =>
        pValue switch
        {
            < 0.001 => "***",
            < 0.01 => "**",
            < 0.05 => "*",
            < 0.1 => ".",
            _ => "",
        };

    public static string Percent(double share) => Short(100 * share, 8) + "%";

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>
    /// A format that lines up decimal points, and gives the smallest of some sizes so many digits. Sizes too far apart
    /// each get their own.
    /// </summary>
    public static Func<double?, string> Aligned(IEnumerable<double?> sizes, int digits = 4)
    {
        int decimals = 0;
        foreach (double? size in sizes)
        {
            decimals = size is { } x and not 0 ? Math.Max(decimals, Decimals(x, digits)) : decimals;
        }

        return decimals <= MaxDecimals ? value => Fixed(value, decimals) : value => Number(value, digits + 1);
    }

    private static int Decimals(double value, int digits) =>
        Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(value)) + LogarithmRounding));
}
