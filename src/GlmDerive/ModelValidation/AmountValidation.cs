namespace GlmDerive.ModelValidation;

/// <summary>Validations that need only each row's actual and expected amounts.</summary>
internal static class AmountValidation
{
    /// <summary>A frequency times a severity has no deviance.</summary>
    public static Validation Of(List<TieGroup> rows, List<GlmWarning> warnings, GroupedAmounts? grouped = null)
    {
        var ranked = Ranking.Of(rows);
        double? gini = rows.TrueForAll(row => row.Actual >= 0) ? Figure.Of(ranked.Gini()) : null;
        return new()
        {
            IsOfAmounts = true,
            Observations = rows.Count,
            Actual = ranked.Total.Actual,
            Expected = Figure.Of(ranked.Total.Expected),
            Gini = gini,
            NormalizedGini = Ranking.Normalised(gini, Ranking.PerfectGini(rows)),
            Deciles = ranked.Deciles(),
            Grouped = grouped,
            Warnings = warnings,
        };
    }
}
