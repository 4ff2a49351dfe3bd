using GlmDerive.Foundation;
using GlmDerive.Results;

namespace GlmDerive.Summaries;

/// <summary>The text summary of a fit.</summary>
internal static class FitSummary
{
    /// <summary>The summary with its warnings, for <c>ToString</c>.</summary>
    public static string Text(GlmFit fit) => SummaryLayout.Text(fit.Warnings, page => Write(page, FitAnalysis.Of(fit)));

    public static void Write(TextPage page, FitAnalysis analysis)
    {
        GlmFit fit = analysis.Fit;
        WriteModel(page, fit, analysis.DataName);
        CoefficientText.Write(page, fit.Coefficients, fit.DispersionIsEstimated ? "t" : "z");
        WriteFigures(page, fit, analysis.Dispersion);
        if (analysis.Dispersion.Remark is { } remark)
        {
            page.Gap();
            page.Paragraph(remark);
        }

        AnalysisText.Write(page, analysis);
    }

    private static void WriteModel(TextPage page, GlmFit fit, string? dataName)
    {
        page.Entry("Formula", fit.Formula.ReplaceLineEndings(" "));
        foreach (string definition in fit.Design.Encoding.Definitions)
        {
            page.Entry("Definition", definition.ReplaceLineEndings(" "));
        }

        page.Entry("Family", $"{fit.Family.Name}{SetSymbols(fit)}, {fit.Link.Name} link");
        page.Entry(
            "Data",
            (dataName is null ? "" : dataName + ", ")
                + Figures.Count(fit.Observations, "observation")
                + (fit.Options.Weights is { } weights ? $", weighted by {weights}" : "")
        );
        page.Entry("Subset", fit.Options.Subset?.ReplaceLineEndings(" "));
        page.Entry("Response", fit.Design.ResponseLevels is [var zero, var one] ? $"1 is {one}, 0 is {zero}" : null);
        page.Entry(
            "Link applies to",
            fit.Model.Formulas.StatisticIsResponse || fit.Link.Parameter is not null
                ? null
                : "the mean of the family's statistic T(y), which is not y"
        );
        page.Entry("Estimates", fit.Options.Firth ? "Firth's penalised likelihood" : null);
        page.Entry("Standard errors", FitRemarks.StandardErrors(fit));
    }

    /// <summary>The symbols that the user set. Trials that stand at 1 say nothing.</summary>
    private static string SetSymbols(GlmFit fit)
    {
        List<string> set = [];
        foreach (FamilySymbol symbol in fit.Family.Symbols)
        {
            if (fit.Options.SymbolColumns?.TryGetValue(symbol.Name, out string? column) == true)
            {
                set.Add($"{symbol.Name} from {column}");
            }
            else if (symbol is { Value: not null } and not { Role: SymbolRole.PriorWeight, Value: 1 })
            {
                set.Add($"{symbol.Name} = {Figures.Short(symbol.Value, 10)}");
            }
        }

        return set.Count == 0 ? "" : $" ({string.Join(", ", set)})";
    }

    private static void WriteFigures(TextPage page, GlmFit fit, DispersionCheck dispersion)
    {
        page.Gap();
        NuisanceValue? estimated = fit.Nuisance is { IsEstimated: true } ? fit.Nuisance : null;
        string implied =
            estimated is { Value: not null } && estimated.Value != fit.Dispersion
                ? $", so {estimated.Name} = {Figures.Number(estimated.Value)}"
                : "";
        page.Entry(
            "Dispersion",
            fit.DispersionIsEstimated
                ? $"{Figures.Number(fit.Dispersion)} (Pearson's estimate){implied}"
                : $"{Figures.Short(fit.Dispersion)} (fixed)"
        );
        if (estimated is not null && !fit.DispersionIsEstimated)
        {
            string error = estimated.StandardError is null
                ? ""
                : $", standard error {Figures.Number(estimated.StandardError, 3)}";
            page.Entry(
                "Shape",
                estimated.Value is null
                    ? $"{estimated.Name} runs to infinity"
                    : $"{estimated.Name} = {Figures.Number(estimated.Value)}{error}"
            );
        }

        page.Entry("Null deviance", SummaryLayout.OnDegrees(fit.NullDeviance, fit.NullDegreesOfFreedom));
        page.Entry("Residual deviance", SummaryLayout.OnDegrees(fit.Deviance, fit.ResidualDegreesOfFreedom));
        page.Entry("Pearson χ²/df", Figures.Number(dispersion.PearsonRatio, 4));
        page.Entry("Log-likelihood", fit.LogLikelihood is null ? null : Figures.Criterion(fit.LogLikelihood));
        page.Entry(
            "AIC",
            fit.Aic is null
                ? $"{Figures.Absent} (the fit has no likelihood)"
                : $"{Figures.Criterion(fit.Aic)} (BIC {Figures.Criterion(fit.Bic)})"
        );
        page.Entry(
            "Iterations",
            Figures.Count(fit.Iterations)
                + (fit.Converged ? "" : " (there is no finite optimum; these are the figures of its limit)")
        );
    }
}
