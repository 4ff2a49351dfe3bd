using GlmDerive.Foundation;
using GlmDerive.Results;

namespace GlmDerive.Summaries;

/// <summary>The sections of a summary that must be asked for.</summary>
internal static class AnalysisText
{
    /// <summary>About a screenful.</summary>
    private const int MaxIterationsShown = 40;

    public static void Write(TextPage page, FitAnalysis analysis)
    {
        if (analysis.Intervals is { Count: > 0 } intervals)
        {
            WriteIntervals(page, analysis, intervals);
        }

        if (analysis.Terms is { } terms)
        {
            WriteTerms(page, terms, analysis.Options.IsRobust);
            Note(page, Caveats.OfTerms(analysis));
        }

        if (analysis.Estimates.Count > 0)
        {
            page.Heading($"Estimates by the delta method, with {Figures.Percent(analysis.Level)} Wald intervals:");
            TextTable table = Table(analysis.Estimates);
            page.Table(analysis.Exponentiates ? WithRatios(table, analysis.Estimates) : table);
        }

        if (analysis.VariancePower is { } power)
        {
            page.Heading($"The power p of V = μ^p, with a {Figures.Percent(analysis.Level)} interval:");
            page.Table(Table([power]));
            page.Paragraph("The normal has p = 0, the Poisson 1, the gamma 2 and the inverse Gaussian 3.");
            Note(page, Caveats.OfVariancePower(analysis));
        }

        if (analysis.ShowsTrace)
        {
            WriteTrace(page, analysis);
        }
    }

    private static void WriteIntervals(TextPage page, FitAnalysis analysis, IReadOnlyList<IntervalEstimate> intervals)
    {
        page.Heading(
            $"{Figures.Percent(analysis.Level)} {(analysis.HasProfileIntervals ? "profile" : "Wald")} intervals:"
        );
        Func<double?, string> format = CoefficientText.FormatOf(analysis.Coefficients);
        TextTable table = new TextTable()
            .Left("", intervals.Select(row => row.Name))
            .Right(
                "Estimate",
                analysis.Coefficients.Select(c =>
                    c.Estimate is null ? CoefficientText.Absence(c.Limit) : format(c.Estimate)
                )
            )
            .Right("Lower", intervals.Select(row => format(row.Lower)))
            .Right("Upper", intervals.Select(row => format(row.Upper)));
        page.Table(analysis.Exponentiates ? WithRatios(table, intervals) : table);
        Note(page, analysis.RatioNote);
        Note(page, Caveats.OfIntervals(analysis));
    }

    private static TextTable WithRatios(TextTable table, IReadOnlyList<IntervalEstimate> rows) =>
        table
            .Right("Ratio", rows.Select(row => Ratio(row.Ratio)))
            .Right("Ratio lower", rows.Select(row => Ratio(row.RatioLower)))
            .Right("Ratio upper", rows.Select(row => Ratio(row.RatioUpper)));

    private static string Ratio(double? ratio) =>
        ratio is >= 0.01 and < 1e6 ? Figures.Fixed(ratio, 4) : Figures.Number(ratio, 3);

    private static void WriteTerms(TextPage page, TermTable terms, bool isRobust)
    {
        page.Heading("Dropping each term:");
        IReadOnlyList<TermTest> tests = terms.Tests;
        if (tests.Count == 0)
        {
            page.Line("The model has no term to drop.");
            return;
        }

        TextTable table = new TextTable()
            .Left("", tests.Select(test => test.Name))
            .Right("Df", tests.Select(test => Figures.Count(test.DegreesOfFreedom)));
        if (terms.Measure is var (name, values))
        {
            table.Right(name, values.Select(Figures.Aligned(values, 5)));
        }

        string statistic = terms.StatisticName;
        table
            .Right(statistic == "F" ? "F value" : statistic, tests.Select(test => Figures.Fixed(test.Statistic, 3)))
            .Tests($"Pr(>{statistic})", [.. tests.Select(test => test.PValue)]);
        if (isRobust)
        {
            table
                .Right("Wald χ²", tests.Select(test => Figures.Fixed(test.WaldStatistic, 3)))
                .Tests("Pr(>Wald)", [.. tests.Select(test => test.WaldPValue)]);
        }

        page.Table(table);
        Note(page, terms.Explanation);
    }

    private static void Note(TextPage page, string? text)
    {
        if (text is not null)
        {
            page.Paragraph(text);
        }
    }

    private static TextTable Table(IReadOnlyList<IntervalEstimate> rows) =>
        new TextTable()
            .Left("", rows.Select(row => row.Name))
            .Right("Estimate", rows.Select(row => Figures.Number(row.Estimate)))
            .Right("Std. Error", rows.Select(row => Figures.Number(row.StandardError, 4)))
            .Right("Lower", rows.Select(row => Figures.Number(row.Lower)))
            .Right("Upper", rows.Select(row => Figures.Number(row.Upper)));

    private static void WriteTrace(TextPage page, FitAnalysis analysis)
    {
        bool isLong = analysis.Trace.Count > MaxIterationsShown;
        page.Heading(isLong ? $"The first and the last {MaxIterationsShown / 2} iterations:" : "Iterations:");
        FitIteration[] shown = isLong
            ? [.. analysis.Trace.Take(MaxIterationsShown / 2), .. analysis.Trace.TakeLast(MaxIterationsShown / 2)]
            : [.. analysis.Trace];
        bool hasDeviance = analysis is GlmAnalysis;
        TextTable table = new TextTable()
            .Right("", shown.Select(step => Figures.Count(step.Iteration)))
            .Right(
                hasDeviance ? "Deviance" : "Log-likelihood",
                shown.Select(step => Figures.Number(hasDeviance ? step.Deviance : step.LogLikelihood, 10))
            );
        for (int j = 0; j < analysis.Coefficients.Count; j++)
        {
            table.Right(
                analysis.Coefficients[j].Name,
                Array.ConvertAll(shown, step => Figures.Number(step.Coefficients[j], 7))
            );
        }

        page.Table(table);
    }
}
