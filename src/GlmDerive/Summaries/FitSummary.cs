using GlmDerive.Foundation;
using GlmDerive.Results;

namespace GlmDerive.Summaries;

/// <summary>The text summary of a fit.</summary>
internal static class FitSummary
{
    /// <summary>The summary with its warnings, for <c>ToString</c>.</summary>
    public static string Text(GlmFit fit) =>
        SummaryLayout.Text(fit.Warnings, page => Write(page, new GlmAnalysis(fit, new AnalysisRequest())));

    /// <inheritdoc cref="Text(GlmFit)"/>
    public static string Text(LikelihoodFit fit) =>
        SummaryLayout.Text(fit.Warnings, page => Write(page, new LikelihoodAnalysis(fit, new AnalysisRequest())));

    public static void Write(TextPage page, FitAnalysis analysis)
    {
        if (analysis is GlmAnalysis glm)
        {
            WriteGlm(page, glm);
        }
        else
        {
            WriteLikelihoodFit(page, (LikelihoodAnalysis)analysis);
        }

        AnalysisText.Write(page, analysis);
    }

    /// <summary>In brackets, to follow a family's name.</summary>
    public static string Settings(List<SymbolSetting> settings) =>
        settings.Count == 0 ? "" : $" ({string.Join(", ", settings.ConvertAll(Setting))})";

    private static string Setting(SymbolSetting set) =>
        set.Column is null ? $"{set.Name} = {Figures.Short(set.Value, 10)}" : $"{set.Name} from {set.Column}";

    private static void WriteGlm(TextPage page, GlmAnalysis analysis)
    {
        GlmFit fit = analysis.Fit;
        WriteFormula(page, analysis);
        page.Entry(
            "Family",
            $"{fit.Family.Name}{Settings(SymbolSetting.Of(fit.Family, fit.Options.SymbolColumns))}, "
                + $"{fit.Link.Name} link"
        );
        WriteData(page, analysis);
        page.Entry("Response", fit.Design.ResponseLevels is [var zero, var one] ? $"1 is {one}, 0 is {zero}" : null);
        page.Entry(
            "Link applies to",
            fit.Model.Formulas.StatisticIsResponse || fit.Link.Parameter is not null
                ? null
                : "the mean of the family's statistic T(y), which is not y"
        );
        page.Entry("Estimates", fit.Options.Firth ? "Firth's penalised likelihood" : null);
        WriteCoefficients(page, analysis);
        WriteDispersion(page, fit, analysis.Dispersion);
        WriteCriteria(page, analysis);
        if (analysis.Dispersion.Remark is { } remark)
        {
            page.Gap();
            page.Paragraph(remark);
        }
    }

    private static void WriteLikelihoodFit(TextPage page, LikelihoodAnalysis analysis)
    {
        WriteFormula(page, analysis);
        LikelihoodSummary.WriteFamily(page, analysis);
        WriteData(page, analysis);
        LikelihoodSummary.WriteResponse(page, analysis);
        WriteCoefficients(page, analysis);
        LikelihoodSummary.WriteConstants(page, analysis);
        WriteCriteria(page, analysis);
    }

    private static void WriteFormula(TextPage page, FitAnalysis analysis)
    {
        page.Entry("Formula", analysis.Design.Formula.ReplaceLineEndings(" "));
        foreach (string definition in analysis.Design.Encoding.Definitions)
        {
            page.Entry("Definition", definition.ReplaceLineEndings(" "));
        }
    }

    private static void WriteData(TextPage page, FitAnalysis analysis)
    {
        page.Entry(
            "Data",
            (analysis.DataName is { } name ? name + ", " : "")
                + Figures.Count(analysis.Observations, "observation")
                + (analysis.Options.Weights is { } weights ? $", weighted by {weights}" : "")
        );
        page.Entry("Subset", analysis.Options.Subset?.ReplaceLineEndings(" "));
    }

    private static void WriteCoefficients(TextPage page, FitAnalysis analysis)
    {
        page.Entry("Absorbed", TermText.Absorbed(analysis.Design));
        page.Entry("Fitted by", analysis.Method);
        page.Entry("λ chosen by", TermText.Choice(analysis.Fitted.Terms?.Penalty, analysis.Options));
        page.Entry("Standard errors", analysis.StandardErrors);
        CoefficientText.Write(
            page,
            analysis.Coefficients,
            analysis.Options.Penalty is null ? analysis.Statistic : null
        );
        TermText.Write(page, analysis);
        page.Gap();
    }

    private static void WriteDispersion(TextPage page, GlmFit fit, DispersionCheck dispersion)
    {
        NuisanceValue? estimated = fit.Nuisance is { IsEstimated: true } ? fit.Nuisance : null;
        string method =
            fit.Options.Reml && fit.DispersionIsMaximumLikelihood ? "REML"
            : fit.DispersionIsMaximumLikelihood ? "maximum likelihood"
            : "Pearson's estimate";
        string implied =
            estimated is { Value: not null } && estimated.Value != fit.Dispersion
                ? $", so {estimated.Name} = {Figures.Number(estimated.Value)}"
                : "";
        page.Entry(
            "Dispersion",
            fit.DispersionIsEstimated
                ? $"{Figures.Number(fit.Dispersion)} ({method}){implied}"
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
    }

    private static void WriteCriteria(TextPage page, FitAnalysis analysis)
    {
        page.Entry("Log-likelihood", analysis.LogLikelihood is null ? null : Figures.Criterion(analysis.LogLikelihood));
        page.Entry(
            "AIC",
            analysis.Options.Penalty is not null ? null
                : analysis.Aic is null ? $"{Figures.Absent} (the fit has no likelihood)"
                : $"{Figures.Criterion(analysis.Aic)} (BIC {Figures.Criterion(analysis.Bic)})"
        );
        page.Entry(
            "Iterations",
            Figures.Count(analysis.Iterations)
                + (analysis.Converged ? "" : " (there is no finite optimum; these are the figures of its limit)")
        );
    }
}
