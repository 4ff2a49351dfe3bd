using GlmDerive.Foundation;

namespace GlmDerive.Results;

/// <summary>The table of coefficients, laid out as R lays it out.</summary>
internal static class CoefficientText
{
    private const string Legend = "Signif. codes: *** p < 0.001, ** p < 0.01, * p < 0.05, . p < 0.1";

    /// <summary>Without a statistic it has the estimates alone.</summary>
    public static void Write(TextPage page, IReadOnlyList<Coefficient> coefficients, string? statistic)
    {
        page.Heading("Coefficients:");
        if (coefficients.Count == 0)
        {
            page.Line("none");
            return;
        }

        Func<double?, string> format = FormatOf(coefficients);
        TextTable table = new TextTable()
            .Left("", coefficients.Select(c => c.Name))
            .Right(
                "Estimate",
                coefficients.Select(c =>
                    c.Estimate is null ? Absence(c.Limit)
                    : statistic is null && c.Estimate == 0 ? "0"
                    : format(c.Estimate)
                )
            );
        page.Table(
            statistic is null
                ? table
                : table
                    .Right("Std. Error", coefficients.Select(c => format(c.StandardError)))
                    .Right($"{statistic} value", coefficients.Select(c => Figures.Fixed(c.Statistic, 3)))
                    .Tests($"Pr(>|{statistic}|)", [.. coefficients.Select(c => c.PValue)])
        );
        if (coefficients.Any(c => Figures.Stars(c.PValue) != ""))
        {
            page.Paragraph(Legend);
        }
    }

    /// <summary>The standard errors set the decimals, so an estimate that is 0 but for rounding shows as 0.</summary>
    public static Func<double?, string> FormatOf(IReadOnlyList<Coefficient> coefficients) =>
        Figures.Aligned(coefficients.Select(c => c.StandardError ?? c.Estimate));

    public static string Absence(CoefficientLimit? limit) =>
        limit switch
        {
            CoefficientLimit.PositiveInfinity => "Inf",
            CoefficientLimit.NegativeInfinity => "-Inf",
            CoefficientLimit.Undetermined => "undetermined",
            _ => "aliased",
        };
}
