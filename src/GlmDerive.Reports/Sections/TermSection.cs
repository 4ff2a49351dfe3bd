using GlmDerive.Reports.Documents;
using GlmDerive.Summaries;
using static GlmDerive.Foundation.Figures;
using static GlmDerive.Reports.Documents.Numerals;

namespace GlmDerive.Reports.Sections;

/// <summary>The tests of terms, and the user's own estimates.</summary>
internal static class TermSection
{
    public static IEnumerable<Block> Of(FitAnalysis analysis) => Tests(analysis).Concat(Estimates(analysis));

    private static IEnumerable<Block> Tests(FitAnalysis analysis)
    {
        if (analysis.Terms is not { Tests.Count: > 0 } terms)
        {
            yield break;
        }

        TermTest[] listed = [.. terms.Tests.Take(Listings.MaxRows)];
        GridColumn[] measure = terms.Measure is var (name, values)
            ?
            [
                GridColumn.Numbers(
                    $"{name} without it",
                    values.Take(listed.Length).Select(value => Significant(value, 5))
                ),
            ]
            : [];
        GridColumn[] robust = analysis.Options.IsRobust
            ?
            [
                GridColumn.Numbers("Wald χ²", listed.Select(term => Significant(term.WaldStatistic))),
                GridColumn.Numbers("Wald p-value", listed.Select(term => Probability(term.WaldPValue))),
            ]
            : [];
        yield return new Heading(2, "Tests of terms");
        yield return new Paragraph(
            Prose.Join(
                " ",
                Prose.Of(
                    $"Each term that no interaction contains is dropped in turn. "
                        + $"A small p-value says that the fit is worse without it."
                ),
                Prose.Optional(terms.Explanation),
                Prose.Optional(Caveats.OfTerms(analysis)),
                Listings.Omission(terms.Tests.Count, "terms")
            )
        );
        yield return new Grid([
            GridColumn.Names("Term", listed.Select(term => Listings.Name(term.Name))),
            GridColumn.Numbers("df", listed.Select(term => Count(term.DegreesOfFreedom))),
            .. measure,
            GridColumn.Numbers(terms.StatisticName, listed.Select(term => Significant(term.Statistic))),
            GridColumn.Numbers("p-value", listed.Select(term => Probability(term.PValue))),
            .. robust,
        ]);
    }

    private static IEnumerable<Block> Estimates(FitAnalysis analysis)
    {
        if (analysis.Estimates is not { Count: > 0 } estimates)
        {
            yield break;
        }

        GridColumn[] ratios = analysis.Exponentiates
            ?
            [
                GridColumn.Numbers("Ratio", estimates.Select(estimate => Significant(estimate.Ratio))),
                GridColumn.Numbers(
                    "Its interval",
                    estimates.Select(estimate => Listings.Range(estimate.RatioLower, estimate.RatioUpper))
                ),
            ]
            : [];
        yield return new Heading(2, "Further estimates");
        yield return new Paragraph(
            $"Functions of the coefficients, with standard errors by the delta method and Wald intervals."
        );
        yield return new Grid([
            GridColumn.Names("Expression", estimates.Select(estimate => estimate.Name)),
            GridColumn.Numbers("Estimate", estimates.Select(estimate => Significant(estimate.Estimate))),
            GridColumn.Numbers("Std. error", estimates.Select(estimate => Significant(estimate.StandardError))),
            GridColumn.Numbers(
                $"{Percent(analysis.Level)} interval",
                estimates.Select(estimate => Listings.Range(estimate.Lower, estimate.Upper))
            ),
            .. ratios,
        ]);
    }
}
