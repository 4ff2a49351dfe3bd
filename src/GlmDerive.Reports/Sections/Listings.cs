using GlmDerive.Foundation;
using GlmDerive.Reports.Documents;
using static GlmDerive.Foundation.Figures;
using static GlmDerive.Reports.Documents.Numerals;

namespace GlmDerive.Reports.Sections;

/// <summary>What the report's tables of coefficients, terms and estimates share.</summary>
internal static class Listings
{
    /// <summary>Some twenty printed pages.</summary>
    public const int MaxRows = 1000;

    /// <summary>Three lines of a table's first column.</summary>
    private const int MaxNameWidth = 120;

    public static string Name(string name) => PlainText.Shorten(name, MaxNameWidth);

    /// <summary>Null if all are listed.</summary>
    public static Prose? Omission(int count, string what) =>
        count > MaxRows
            ? Prose.Of($"The first {Count(MaxRows)} of {Count(count)} {what} are listed; the fit’s JSON has them all.")
            : null;

    public static string Range(double? lower, double? upper, int digits = 4) =>
        (lower, upper) switch
        {
            (null, null) => None,
            (null, _) => $"up to {Significant(upper, digits)}",
            (_, null) => $"{Significant(lower, digits)} and above",
            _ => $"{Significant(lower, digits)} to {Significant(upper, digits)}",
        };
}
