using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Planning;
using GlmDerive.Partitions;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Learning;

/// <summary>Gives the factors their levels, and turns what the level counts show into refusals and warnings.</summary>
internal sealed class LevelReview(
    DesignPlan plan,
    LevelCountPass pass,
    LevelCounts counts,
    IExecutor executor,
    string dataName,
    CancellationToken cancellation
)
{
    private const int Listed = 6;

    private readonly List<GlmWarning> warnings = [];

    public List<GlmWarning> SettleLevels()
    {
        foreach (var (column, warning) in counts.Warnings)
        {
            if (!warnings.Contains(warning) && !IsAnswered(column, warning))
            {
                warnings.Add(warning);
            }
        }

        if (counts.CompleteRows < counts.TotalRows)
        {
            ReportDroppedRows();
        }

        warnings.AddRange(plan.Formula.Warnings);
        for (var f = 0; f < plan.Factors.Count; f++)
        {
            Settle(plan.Factors[f], counts.Tallies[f]);
        }

        return warnings;
    }

    /// <summary>The formula already says what the reader's warning would have it say.</summary>
    private bool IsAnswered(string? column, GlmWarning warning) =>
        warning.Code switch
        {
            "level-order" => plan.FactorsOf(column)
                .Any(factor => factor.GivenLevels is not null || factor.References.Count > 0),
            "numeric-categories" => plan.FactorsOf(column).Any(),
            _ => false,
        };

    private void ReportDroppedRows()
    {
        if (counts.CompleteRows == 0)
        {
            throw new GlmInputException(
                "no-rows",
                $"{dataName} has no rows without a missing value ({MissingByColumn()}). Fill them in, "
                    + "or leave those columns out. "
                    + "A workbook's formulas have values only once a spreadsheet has saved it."
            );
        }

        var dropped = counts.TotalRows - counts.CompleteRows;
        warnings.Add(
            new GlmWarning(
                "rows-dropped",
                $"{dropped} of {counts.TotalRows} rows {(dropped == 1 ? "was" : "were")} dropped for "
                    + $"missing values ({MissingByColumn()}). The first is {counts.FirstIncompletePlace}."
            )
        );
    }

    private void Settle(Factor factor, LevelTally tally)
    {
        var label = CellText.Printable(factor.Label);
        var column = factor.Source is ColumnLabels source ? source.Input.Name : null;
        if (
            factor.IsImplicit
            && new TextAudit(column!, tally.Texts, test => Locate(factor, tally, test)).Run() is { } doubt
        )
        {
            warnings.Add(doubt);
        }

        var labels = tally.Texts.Count + (tally.Numbers?.Count ?? 0);
        if (labels > DataLimits.Coefficients && labels >= TextAudit.NearlyAll * counts.CompleteRows && !factor.IsRandom)
        {
            throw new GlmInputException(
                "too-large",
                $"{label} has {CellText.Count(labels)} levels in the {CellText.Count(counts.CompleteRows)} rows of "
                    + $"{dataName}, and a factor of more than {CellText.Count(DataLimits.Coefficients)} needs "
                    + "several rows to a level. If it is an identifier, leave it out; if it is a measurement, use it "
                    + "as a number or group it with cut().",
                column
            );
        }

        if (tally.IsOverLimit)
        {
            throw new GlmInputException(
                "too-large",
                $"{label} has more than the limit of {CellText.Count(DataLimits.Levels)} levels in "
                    + $"{dataName}. If it is an identifier, leave it out; if it is a measurement, use "
                    + "it as a number or group it with cut().",
                column
            );
        }

        factor.Learn(tally);
        if (factor.Levels is [var only])
        {
            var where = counts.CompleteRows < counts.TotalRows ? $"the complete rows of {dataName}" : dataName;
            throw new GlmInputException(
                "one-level",
                $"{label} has only one level in {where}, {CellText.Quote(only)}, so there is nothing to "
                    + $"compare. {(factor == plan.Response ? "Add" : "Remove it from the formula, or add")} "
                    + "rows with another level.",
                column
            );
        }

        if (factor == plan.Response && plan.ResponseIsFactor)
        {
            WarnOfEmptyLevels(factor);
        }
        else if (factor == plan.Response && factor.Levels.Length > 2)
        {
            throw NotBinary(factor, tally, column);
        }

        if (
            column is not null
            && tally.Texts.Count is > 0 and <= DataLimits.Coefficients
            && TextAudit.LookAlikes(factor.Label, factor.Levels) is { } alike
        )
        {
            warnings.Add(alike);
        }
    }

    private void WarnOfEmptyLevels(Factor response)
    {
        string[] empty = [.. (response.OrderedLabels ?? []).Except(response.Levels)];
        if (empty.Length > 0)
        {
            warnings.Add(
                new GlmWarning(
                    "empty-level",
                    $"No row that is used has {CellText.List(empty, Listed)} as its "
                        + $"{CellText.Printable(response.Label)}. "
                        + "A level without rows has probability 0, and is left out."
                )
            );
        }
    }

    private GlmInputException NotBinary(Factor response, LevelTally tally, string? column)
    {
        var label = CellText.Printable(response.Label);
        var (place, text) = response.IsImplicit
            ? Locate(response, tally, response.Levels.MinBy(tally.Texts.GetValueOrDefault)!.Equals)
            : default;
        return new GlmInputException(
            "response-levels",
            $"The response {label} has {CellText.Count(response.Levels.Length)} levels "
                + $"({CellText.List(response.Levels, Listed)}), but must be a number or have two. "
                + (place is null ? "" : $"The rarest, {CellText.Quote(text)}, is at {place}. ")
                + $"Correct the cells, or choose one outcome with I({label} == "
                + $"\"{CellText.Printable(response.Levels.Last(level => level != text))}\").",
            column
        );
    }

    private string MissingByColumn()
    {
        var inputs = pass.Binding.Inputs;
        var causes = counts
            .Missing.Select(
                (count, i) =>
                    (
                        Count: count,
                        Name: i < inputs.Length ? inputs[i].Name : pass.Filter.ByValue[i - inputs.Length].Label
                    )
            )
            .Where(cause => cause.Count > 0)
            .DistinctBy(cause =>
                plan.Formula.Scope.IsColumn(cause.Name) ? plan.Formula.Scope.SourceName(cause.Name) : cause.Name
            )
            .OrderByDescending(cause => cause.Count)
            .ToList();
        return string.Join(", ", causes.Take(Listed).Select(cause => $"{cause.Count} in {CellText.Quote(cause.Name)}"))
            + (causes.Count > Listed ? ", …" : "");
    }

    private (string Place, string Text) Locate(Factor factor, LevelTally tally, Func<string, bool> test) =>
        executor.Run(new FirstRowPass(pass.Binding, factor.Inputs[0], [.. tally.Texts.Keys.Where(test)]), cancellation)
            is { Place: { } place, Text: { } text }
            ? (place, text)
            : throw new GlmInputException(
                "data-changed",
                $"{dataName} gave other rows when it was read again. "
                    + "A fit reads its rows several times, and they must stay the same."
            );
}
