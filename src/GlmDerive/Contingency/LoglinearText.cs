using GlmDerive.Foundation;
using GlmDerive.Results;

namespace GlmDerive.Contingency;

/// <summary>The text summary of a log-linear model.</summary>
internal static class LoglinearText
{
    /// <summary>More levels than this do not fit across a page.</summary>
    private const int MaxColumns = 8;

    /// <summary>Cochran's rule: no expected count is below 1, and at most a fifth of them are below this.</summary>
    private const int SmallCount = 5;

    public static void Write(TextPage page, LoglinearFit fit)
    {
        page.Entry("Formula", fit.Formula.ReplaceLineEndings(" "));
        page.Entry("Counts", $"{Figures.Short(fit.Total, 10)} in {Figures.Count(fit.Cells.Count, "cell")}");
        WriteCells(page, fit);
        CoefficientText.Write(page, fit.Coefficients, "z");
        page.Heading(fit.TestsIndependence ? "Test of independence:" : "Test of fit:");
        page.Entry("G²", SummaryLayout.OnDegrees(fit.Deviance, fit.ResidualDegreesOfFreedom) + PValue(fit.PValue));
        page.Entry(
            "Pearson X²",
            SummaryLayout.OnDegrees(fit.Pearson, fit.ResidualDegreesOfFreedom) + PValue(fit.PearsonPValue)
        );
        page.Entry("Log-likelihood", fit.LogLikelihood is null ? null : Figures.Criterion(fit.LogLikelihood));

        int sparse = fit.Cells.Count(cell => cell.Expected < SmallCount);
        bool breaksCochransRule = sparse > fit.Cells.Count / 5.0 || fit.Cells.Any(cell => cell.Expected < 1);
        if (fit.PValue is not null && breaksCochransRule)
        {
            page.Gap();
            page.Paragraph(
                $"The expected count is below {SmallCount} in {Figures.Count(sparse)} of the "
                    + $"{Figures.Count(fit.Cells.Count, "cell")}, so these p-values are rough."
            );
        }
    }

    private static string PValue(double? p) =>
        p is null ? ""
        : Figures.PValue(p) is ['<', .. var bound] ? $", p < {bound}"
        : $", p = {Figures.PValue(p)}";

    /// <summary>
    /// The last variable runs across and the others down, unless that would be too wide or put two cells in one place.
    /// </summary>
    private static void WriteCells(TextPage page, LoglinearFit fit)
    {
        int down = fit.Variables.Count - 1;
        string[] across = down < 1 ? [] : [.. fit.Cells.Select(cell => cell.Levels[down]).Distinct()];
        LoglinearCell[][] rows =
        [
            .. fit.Cells.GroupBy(cell => string.Join('\0', cell.Levels.Take(down))).Select(row => row.ToArray()),
        ];
        bool isCrossed =
            across.Length is > 0 and <= MaxColumns
            && rows.All(row => row.DistinctBy(cell => cell.Levels[down]).Count() == row.Length);
        var table = new TextTable();
        for (int v = 0; v < (isCrossed ? down : fit.Variables.Count); v++)
        {
            table.Left(
                fit.Variables[v],
                [.. (isCrossed ? rows.Select(row => row[0]) : fit.Cells).Select(cell => cell.Levels[v])]
            );
        }

        if (!isCrossed)
        {
            page.Heading("Cells:");
            page.Table(
                table
                    .Right("Observed", fit.Cells.Select(Observed))
                    .Right("Expected", fit.Cells.Select(Expected))
                    .Right("Probability", fit.Cells.Select(cell => Figures.Fixed(cell.Probability, 4)))
            );
            return;
        }

        page.Heading($"Observed (expected) counts, with {fit.Variables[down]} across:");
        foreach (string level in across)
        {
            LoglinearCell?[] cells = Array.ConvertAll(rows, row => Array.Find(row, cell => cell.Levels[down] == level));
            int width = cells.Max(cell => cell is null ? 0 : Expected(cell).Length) + 3;
            table.Right(
                level,
                cells.Select(cell => cell is null ? "" : Observed(cell) + $"({Expected(cell)})".PadLeft(width))
            );
        }

        page.Table(table);
    }

    private static string Observed(LoglinearCell cell) => Figures.Short(cell.Observed, 10);

    private static string Expected(LoglinearCell cell) => Figures.Fixed(cell.Expected, 1);
}
