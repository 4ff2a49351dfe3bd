using GlmDerive.Cli.Output;
using GlmDerive.IO;
using GlmDerive.Summaries;

namespace GlmDerive.Cli.Fits;

/// <summary>A fit as <c>--format csv</c> writes it: the table of coefficients.</summary>
internal static class FitCsv
{
    public static void Write(CsvWriter csv, FitAnalysis analysis)
    {
        string[] bounds = analysis.Intervals is null ? [] : ["lower", "upper"];
        string[] ratios = analysis.Exponentiates ? ["ratio", "ratio_lower", "ratio_upper"] : [];
        csv.WriteRow(["name", "estimate", "standard_error", "statistic", "p_value", .. bounds, .. ratios]);
        for (int j = 0; j < analysis.Coefficients.Count; j++)
        {
            Coefficient coefficient = analysis.Coefficients[j];
            csv.Write(coefficient.Name);
            csv.WriteFigures(
                coefficient.Estimate,
                coefficient.StandardError,
                coefficient.Statistic,
                coefficient.PValue
            );
            if (analysis.Intervals?[j] is { } interval)
            {
                csv.WriteFigures(interval.Lower, interval.Upper);
                csv.WriteFigures(
                    analysis.Exponentiates ? [interval.Ratio, interval.RatioLower, interval.RatioUpper] : []
                );
            }

            csv.EndRow();
        }
    }
}
