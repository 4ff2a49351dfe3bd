using GlmDerive.Designs;
using GlmDerive.Formulas;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Results;
using GlmDerive.Summaries;

namespace GlmDerive.Reports.Sections;

/// <summary>A line of a paper's table.</summary>
/// <param name="Term">Empty after a factor's first line.</param>
/// <param name="Level">Empty for a number.</param>
/// <param name="Count">The level's rows; or its trials or cases, where <c>cbind</c> or the weights count those.</param>
/// <param name="Coefficient">Its place in the fit's table; null for a reference level.</param>
internal sealed record PaperRow(string Term, string Level, double? Count, int? Coefficient);

/// <summary>Lists a fit's coefficients, with each plain factor as all its levels.</summary>
internal static class PaperRows
{
    public static IEnumerable<PaperRow> Of(FitAnalysis analysis)
    {
        (int[] reported, string[] names) = (analysis.Fitted.Reported, analysis.Fitted.Problem.Names);
        Dictionary<int, (PredictorLayout Predictor, DesignTerm Term, int Variable)> factors = (
            from predictor in analysis.Predictors
            from term in predictor.Design.Terms.Index()
            let variables = analysis.Design.Parts[predictor.Part].Plan.Formula.Terms[term.Index]
            where term.Item is { Role: TermRole.Fixed, Factors.Length: 1, ColumnCount: > 0 } && variables.Length == 1
            select (predictor, term.Item, variables[0])
        ).ToDictionary(found => found.predictor.FirstColumn + found.Item.FirstColumn);
        Dictionary<int, double[]> counts = factors.ToDictionary(
            pair => pair.Key,
            pair => new double[pair.Value.Term.Factors[0].Levels.Length]
        );
        foreach (DesignBlock block in analysis.Design.Rows.Blocks(analysis.Options.CancellationToken))
        {
            foreach ((int column, (PredictorLayout predictor, _, int variable)) in factors)
            {
                Count(block, block.Parts[predictor.Part].FactorCodes[variable].Span, analysis, counts[column]);
            }
        }

        for (int place = 0; place < reported.Length;)
        {
            if (!factors.TryGetValue(reported[place], out var found))
            {
                yield return new(names[reported[place]], "", null, place++);
                continue;
            }

            (TermFactor factor, double[] own) = (found.Term.Factors[0], counts[reported[place]]);
            foreach ((int code, string level) in factor.Levels.Index())
            {
                yield return new(
                    code > 0 ? "" : TermEstimates.Prefix(found.Predictor, names) + found.Term.Name,
                    level,
                    own[code],
                    code < factor.Skipped ? null : place++
                );
            }
        }
    }

    private static void Count(DesignBlock block, ReadOnlySpan<int> codes, FitAnalysis analysis, double[] counts)
    {
        for (int row = 0; row < block.Count; row++)
        {
            double weight = analysis.Options.Weights is null ? 1 : block.Extras[0].Span[row];
            counts[codes[row]] +=
                weight == 0 ? 0
                : !block.Failures.IsEmpty ? SymbolSources.TotalOf(block, row)
                : analysis.WeightsAreCounts ? weight
                : 1;
        }
    }
}
