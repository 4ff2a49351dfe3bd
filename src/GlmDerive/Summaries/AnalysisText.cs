using GlmDerive.Foundation;

namespace GlmDerive.Summaries;

/// <summary>The sections of a summary that must be asked for.</summary>
internal static class AnalysisText
{
    private const int MostIterationsShown = 40;

    public static void Write(TextPage page, FitAnalysis analysis)
    {
        if (analysis.Intervals is { Count: > 0 } intervals)
        {
            WriteIntervals(page, analysis, intervals);
        }

        if (analysis.Terms is { } terms)
        {
            WriteTerms(page, analysis.Fit, terms);
        }

        if (analysis.Estimates.Count > 0)
        {
            page.Heading($"Estimates by the delta method, with {Figures.Percent(analysis.Level)} Wald intervals:");
            page.Table(Table(analysis.Estimates));
        }

        if (analysis.VariancePower is { } power)
        {
            page.Heading($"The power p of V = μ^p, with a {Figures.Percent(analysis.Level)} interval:");
            page.Table(Table([power]));
            page.Paragraph("The normal has p = 0, the Poisson 1, the gamma 2 and the inverse Gaussian 3.");
        }

        if (analysis.ShowsTrace)
        {
            WriteTrace(page, analysis.Fit);
        }
    }

    private static void WriteIntervals(TextPage page, FitAnalysis analysis, IReadOnlyList<IntervalEstimate> intervals)
    {
        bool isProfile = analysis.Method == IntervalMethod.Profile;
        page.Heading($"{Figures.Percent(analysis.Level)} {(isProfile ? "profile" : "Wald")} intervals:");
        Func<double?, string> format = CoefficientText.FormatOf(analysis.Fit.Coefficients);
        TextTable table = new TextTable()
            .Left("", intervals.Select(row => row.Name))
            .Right(
                "Estimate",
                analysis.Fit.Coefficients.Select(c =>
                    c.Estimate is null ? CoefficientText.Absence(c.Limit) : format(c.Estimate)
                )
            )
            .Right("Lower", intervals.Select(row => format(row.Lower)))
            .Right("Upper", intervals.Select(row => format(row.Upper)));
        if (analysis.Exponentiates)
        {
            table
                .Right("Ratio", intervals.Select(row => Ratio(row.Ratio)))
                .Right("Ratio lower", intervals.Select(row => Ratio(row.RatioLower)))
                .Right("Ratio upper", intervals.Select(row => Ratio(row.RatioUpper)));
        }

        page.Table(table);
        if (isProfile && FitRemarks.IsRobust(analysis.Fit.Options))
        {
            page.Paragraph("A profile follows the likelihood, so these intervals are not robust. Wald intervals are.");
        }
    }

    private static string Ratio(double? ratio) =>
        ratio is >= 0.01 and < 1e6 ? Figures.Fixed(ratio, 4) : Figures.Number(ratio, 3);

    private static void WriteTerms(TextPage page, GlmFit fit, IReadOnlyList<TermTest> terms)
    {
        page.Heading("Dropping each term:");
        if (terms.Count == 0)
        {
            page.Line("The model has no term to drop.");
            return;
        }

        Func<double?, string> deviance = Figures.Aligned(terms.Select(term => term.Deviance), 5);
        page.Table(
            new TextTable()
                .Left("", terms.Select(term => term.Name))
                .Right("Df", terms.Select(term => Figures.Count(term.DegreesOfFreedom)))
                .Right("Deviance", terms.Select(term => deviance(term.Deviance)))
                .Right(
                    fit.DispersionIsEstimated ? "F value" : "χ²",
                    terms.Select(term => Figures.Fixed(term.Statistic, 3))
                )
                .Tests(fit.DispersionIsEstimated ? "Pr(>F)" : "Pr(>χ²)", [.. terms.Select(term => term.PValue)])
        );
        if (FitRemarks.IsRobust(fit.Options))
        {
            page.Paragraph("These tests follow the likelihood, so they are not robust.");
        }
    }

    private static TextTable Table(IReadOnlyList<IntervalEstimate> rows) =>
        new TextTable()
            .Left("", rows.Select(row => row.Name))
            .Right("Estimate", rows.Select(row => Figures.Number(row.Estimate)))
            .Right("Std. Error", rows.Select(row => Figures.Number(row.StandardError, 4)))
            .Right("Lower", rows.Select(row => Figures.Number(row.Lower)))
            .Right("Upper", rows.Select(row => Figures.Number(row.Upper)));

    private static void WriteTrace(TextPage page, GlmFit fit)
    {
        bool isLong = fit.Trace.Count > MostIterationsShown;
        page.Heading(isLong ? $"The first and the last {MostIterationsShown / 2} iterations:" : "Iterations:");
        FitIteration[] shown = isLong
            ? [.. fit.Trace.Take(MostIterationsShown / 2), .. fit.Trace.TakeLast(MostIterationsShown / 2)]
            : [.. fit.Trace];
        TextTable table = new TextTable()
            .Right("", shown.Select(step => Figures.Count(step.Iteration)))
            .Right("Deviance", shown.Select(step => Figures.Number(step.Deviance, 10)));
        for (int j = 0; j < fit.Coefficients.Count; j++)
        {
            table.Right(
                fit.Coefficients[j].Name,
                Array.ConvertAll(shown, step => Figures.Number(step.Coefficients[j], 7))
            );
        }

        page.Table(table);
    }
}
