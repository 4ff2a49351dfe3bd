using GlmDerive.Foundation;
using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Sections;
using GlmDerive.Results;
using GlmDerive.Summaries;
using static GlmDerive.Foundation.Figures;
using static GlmDerive.Reports.Documents.Numerals;

namespace GlmDerive.Reports;

/// <summary>A fit's coefficients as a journal prints them: with reference levels, counts and intervals.</summary>
public sealed class PaperTable
{
    private readonly Block[] blocks;

    internal PaperTable(FitAnalysis analysis)
    {
        IReadOnlyList<IntervalEstimate> intervals = analysis.Intervals ?? analysis.Fitted.WaldIntervals(analysis.Level);
        PaperRow[] rows = [.. PaperRows.Of(analysis)];
        bool asRatios = analysis.Exponentiates;
        IEnumerable<string> Cells(string reference, Func<Coefficient, IntervalEstimate, string> cell) =>
            rows.Select(row =>
                row.Coefficient is { } place ? cell(analysis.Coefficients[place], intervals[place]) : reference
            );
        GridColumn[] columns =
        [
            GridColumn.Names("Term", rows.Select(row => row.Term)),
            GridColumn.Names("Level", rows.Select(row => row.Level)),
            GridColumn.Numbers(
                "n",
                rows.Select(row => row.Count is { } count ? Figures.Count((long)Math.Round(count)) : "")
            ),
            GridColumn.Numbers(
                asRatios ? "Ratio" : "Estimate",
                Cells("reference", (c, interval) =>
                    c.Estimate is null
                        ? CoefficientText.Absence(c.Limit)
                        : Significant(asRatios ? interval.Ratio : c.Estimate, 3)
                )
            ),
            GridColumn.Numbers(
                $"{Percent(analysis.Level)} interval",
                Cells("", (_, interval) =>
                    asRatios
                        ? Listings.Range(interval.RatioLower, interval.RatioUpper, 3)
                        : Listings.Range(interval.Lower, interval.Upper, 3)
                )
            ),
            GridColumn.Numbers("p-value", Cells("", (c, _) => Probability(c.PValue))),
        ];
        blocks =
        [
            new Grid(
                Array.FindAll(columns, column =>
                    column == columns[0] || column.Cells.Any(cell => cell is not ("" or None))
                )
            ),
            .. ShrunkTermSection.Tables(analysis),
            new Paragraph(
                Prose.Join(
                    " ",
                    Prose.Of($"{Count(analysis.Observations, "observation")}."),
                    analysis.Options.Weights is { } weights ? Prose.Of($"Weighted by {weights}.") : null,
                    analysis.Method is { } method ? Prose.Of($"Fitted by {method}.") : null,
                    TermText.Absorbed(analysis.Design) is { } absorbed ? Prose.Of($"Absorbed: {absorbed}.") : null,
                    analysis.Options.Penalty is null
                        ? Prose.Of($"{(analysis.HasProfileIntervals ? "Profile-likelihood" : "Wald")} intervals.")
                        : null,
                    analysis.Options.IsRobust ? Prose.Of($"Standard errors are {analysis.StandardErrors}.") : null,
                    Prose.Optional(analysis.RatioNote)
                )
            ),
        ];
    }

    /// <summary>Makes the table, which reads the fit's rows again.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="options">The intervals, their level, and whether to show ratios; the others have no effect. Null for the defaults.</param>
    public static PaperTable Of(GlmFit fit, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return new(new GlmAnalysis(fit, (options ?? new()).Request));
    }

    /// <inheritdoc cref="Of(GlmFit, ReportOptions?)"/>
    public static PaperTable Of(LikelihoodFit fit, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return new(new LikelihoodAnalysis(fit, (options ?? new()).Request));
    }

    /// <summary>A pipe table, and a note under it.</summary>
    public string ToMarkdown() => Markdown.Write(blocks);

    /// <summary>A <c>tabular</c> that needs no package, and a note under it.</summary>
    public string ToLatex() => Latex.Body(blocks) + "\n";
}
