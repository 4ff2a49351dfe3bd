using GlmDerive.Foundation;
using GlmDerive.Models;
using GlmDerive.Scoring;
using GlmDerive.Tables;

namespace GlmDerive.ModelValidation;

/// <summary>Chooses the validation that suits a model, or a frequency and a severity.</summary>
internal sealed class ValidationRun(
    FittedContents[] models,
    IRowSource data,
    string? by,
    bool skipsUnseenLevels,
    CancellationToken cancellation
)
{
    private readonly RowGrouping? grouping = by is null ? null : new(models[0], Header.Of(data), by);

    public Validation Run() =>
        models switch
        {
            [ModelContents glm] => Read(() => new Validator(glm, cancellation).Run(data, grouping, skipsUnseenLevels)),
            [LikelihoodContents] => AmountsOf(RunLikelihood()),
            _ => Read(OfProduct),
        };

    /// <summary>For one model of a likelihood fit.</summary>
    public LikelihoodValidation RunLikelihood()
    {
        LikelihoodValidation found = Read(() =>
            new LikelihoodValidator(models[0].Parts, cancellation).Run(data, grouping, skipsUnseenLevels)
        );
        return grouping is not null && found.Actual is null ? throw NoAmounts() : found;
    }

    private static T Read<T>(Func<T> read) => UnseenLevels.WithRemedy(nameof(ValidationOptions), read);

    private static GlmInputException NoAmounts() =>
        new(
            "invalid-model",
            "Actual can be set against expected only for times that are censored on the right, or for a number that "
                + "is neither censored nor truncated and has a finite mean. For the other measures, "
                + $"{Advice.Option("use LikelihoodModel.Validate", "leave out --by")}."
        );

    private static Validation AmountsOf(LikelihoodValidation found) =>
        new()
        {
            IsOfAmounts = true,
            Observations = found.Observations,
            Actual = found.Actual ?? throw NoAmounts(),
            Expected = found.Expected,
            Gini = found.Gini,
            NormalizedGini = found.NormalizedGini,
            Deciles = found.Deciles,
            Grouped = found.Grouped,
            Warnings = found.Warnings,
        };

    private Validation OfProduct()
    {
        var priced = new PricedRows(models, skipsUnseenLevels, cancellation);
        (List<TieGroup> rows, List<string?> groups) = ([], []);
        foreach (PricedRow row in priced.Read(data, grouping?.Columns ?? []))
        {
            rows.Add(row.Sums);
            if (grouping is not null)
            {
                groups.Add(grouping.Of(row.Rows[0].Cursor));
            }
        }

        return AmountValidation.Of(rows, priced.Warnings(), GroupedAmounts.Of(grouping, groups, rows));
    }
}
