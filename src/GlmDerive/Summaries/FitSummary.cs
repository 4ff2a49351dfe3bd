using GlmDerive.Foundation;

namespace GlmDerive.Summaries;

/// <summary>The text summary of a fit.</summary>
internal static class FitSummary
{
    public const int LabelWidth = 19;

    public static void Write(TextPage page, FitAnalysis analysis)
    {
        GlmFit fit = analysis.Fit;
        WriteModel(page, fit, analysis.DataName);
        CoefficientText.Write(page, fit.Coefficients, fit.DispersionIsEstimated ? "t" : "z");
        WriteFigures(page, fit);
        if (FitRemarks.Overdispersion(fit) is { } overdispersion)
        {
            page.Gap();
            page.Paragraph(overdispersion);
        }

        AnalysisText.Write(page, analysis);
    }

    /// <summary>A summary followed by its warnings, for <c>ToString</c>.</summary>
    public static string Text(IReadOnlyList<GlmWarning> warnings, Action<TextPage> write)
    {
        var page = new TextPage();
        write(page);
        foreach (GlmWarning warning in warnings)
        {
            page.Gap();
            page.Paragraph($"Warning ({warning.Code}): {warning.Message}");
        }

        return page.ToString().TrimEnd();
    }

    /// <summary>A labelled line, unless there is nothing to say.</summary>
    public static void Entry(this TextPage page, string label, string? text)
    {
        if (text is not null)
        {
            page.Definition(label + ":", LabelWidth, text);
        }
    }

    /// <summary>With no degrees of freedom, what is left of a statistic is rounding.</summary>
    public static string OnDegrees(double? statistic, long degrees) =>
        $"{Figures.Criterion(degrees == 0 && statistic < 1e-10 ? 0 : statistic)} on "
        + $"{Figures.Count(degrees, "degree")} of freedom";

    private static void WriteModel(TextPage page, GlmFit fit, string? dataName)
    {
        page.Entry("Formula", fit.Formula.ReplaceLineEndings(" "));
        page.Entry("Family", $"{fit.Family.Name}{SetSymbols(fit)}, {fit.Link.Name} link");
        page.Entry(
            "Data",
            (dataName is null ? "" : dataName + ", ")
                + Figures.Count(fit.Observations, "observation")
                + (fit.Options.Weights is { } weights ? $", weighted by {weights}" : "")
        );
        page.Entry("Response", fit.Design.ResponseLevels is [var zero, var one] ? $"1 is {one}, 0 is {zero}" : null);
        page.Entry(
            "Link applies to",
            fit.Problem.Observations.Model.StatisticIsResponse || fit.Link.Parameter is not null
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

    private static void WriteFigures(TextPage page, GlmFit fit)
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

        page.Entry("Null deviance", OnDegrees(fit.NullDeviance, fit.NullDegreesOfFreedom));
        page.Entry("Residual deviance", OnDegrees(fit.Deviance, fit.ResidualDegreesOfFreedom));
        page.Entry("Pearson χ²/df", Figures.Number(FitRemarks.PearsonRatio(fit), 4));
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
