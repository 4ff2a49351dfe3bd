using System.Runtime.InteropServices;
using GlmDerive.Models;
using GlmDerive.Scoring;
using GlmDerive.Tables;

namespace GlmDerive.ModelValidation;

/// <summary>Validations that need only each row's actual and expected amounts.</summary>
internal static class AmountValidation
{
    /// <summary>A frequency times a severity has no deviance.</summary>
    public static Validation Of(List<TieGroup> rows, List<GlmWarning> warnings)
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
            Warnings = warnings,
        };
    }

    public static Validation Of(FittedContents[] models, IRowSource data, CancellationToken cancellation)
    {
        var priced = new PricedRows(models, cancellation);
        List<TieGroup> rows = [.. priced.Read(data, []).Select(row => row.Sums)];
        return Of(rows, priced.Warnings);
    }

    /// <summary>Rows whose group is missing come last.</summary>
    public static GroupAmounts[] By(
        string column,
        FittedContents[] models,
        IRowSource data,
        CancellationToken cancellation
    )
    {
        var grouping = new RowGrouping(models[0], Header.Of(data), column);
        Dictionary<string, TieGroup> groups = [];
        TieGroup missing = default;
        foreach (PricedRow row in new PricedRows(models, cancellation).Read(data, grouping.Columns))
        {
            ref TieGroup sums = ref grouping.Of(row.Rows[0].Cursor) is { } name
                ? ref CollectionsMarshal.GetValueRefOrAddDefault(groups, name, out _)
                : ref missing;
            sums = sums.Plus(row.Sums);
        }

        return
        [
            .. grouping.InOrder(groups.Keys).Select(name => new GroupAmounts(name, groups[name])),
            .. missing.Rows == 0 ? [] : (GroupAmounts[])[new(null, missing)],
        ];
    }
}
