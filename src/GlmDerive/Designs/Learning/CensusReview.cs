using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Planning;
using GlmDerive.Designs.Reading;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Learning;

/// <summary>Gives the factors their levels, and turns what a census found into refusals and warnings.</summary>
internal sealed class CensusReview(DesignPlan plan, InputRows rows, Census census, CancellationToken cancellation)
{
    private const int Listed = 6;

    public List<GlmWarning> SettleLevels()
    {
        var warnings = census.Warnings;
        if (census.CompleteRows == 0)
        {
            throw new GlmInputException(
                $"{rows.Data.Name} has no rows without a missing value ({MissingByColumn()}). Fill them in, "
                    + "or leave those columns out. "
                    + "A workbook's formulas have values only once a spreadsheet has saved it."
            );
        }

        if (census.CompleteRows < census.TotalRows)
        {
            var dropped = census.TotalRows - census.CompleteRows;
            warnings.Add(
                new GlmWarning(
                    "rows-dropped",
                    $"{dropped} of {census.TotalRows} rows {(dropped == 1 ? "was" : "were")} dropped for "
                        + $"missing values ({MissingByColumn()}). The first is {census.FirstIncompletePlace}."
                )
            );
        }

        warnings.AddRange(plan.Formula.Warnings);
        for (var f = 0; f < plan.Factors.Count; f++)
        {
            if (census.Overgrown is null || census.Overgrown == plan.Factors[f])
            {
                Settle(plan.Factors[f], census.Tallies[f], warnings);
            }
        }

        return warnings;
    }

    private void Settle(Factor factor, LevelTally tally, List<GlmWarning> warnings)
    {
        var label = CellText.Printable(factor.Label);
        var input = factor.Inputs.Length > 0 ? factor.Inputs[0] : 0;
        if (
            factor.IsImplicit
            && new TextAudit(rows.Inputs[input].Name, tally.Texts, test => Locate(input, test)).Run() is { } doubt
        )
        {
            warnings.Add(doubt);
        }

        if (factor == census.Overgrown)
        {
            throw new GlmInputException(
                $"{label} has more than the limit of {CellText.Count(DataLimits.Levels)} levels in "
                    + $"{rows.Data.Name}. If it is an identifier, leave it out; if it is a measurement, use "
                    + "it as a number or group it with cut()."
            );
        }

        factor.Learn(tally);
        if (factor.Levels is [var only])
        {
            var where =
                census.CompleteRows < census.TotalRows ? $"the complete rows of {rows.Data.Name}" : rows.Data.Name;
            throw new GlmInputException(
                $"{label} has only one level in {where}, {CellText.Quote(only)}, so there is nothing to "
                    + $"compare. {(factor == plan.Response ? "Add" : "Remove it from the formula, or add")} "
                    + "rows with another level."
            );
        }

        if (factor == plan.Response && factor.Levels.Length > 2)
        {
            var (place, text) = factor.IsImplicit
                ? Locate(input, tally.Texts.MinBy(level => level.Value).Key.Equals)
                : default;
            throw new GlmInputException(
                $"The response {label} has {CellText.Count(factor.Levels.Length)} levels "
                    + $"({CellText.List(factor.Levels, Listed)}), but must be a number or have two. "
                    + (place is null ? "" : $"The rarest, {CellText.Quote(text)}, is at {place}. ")
                    + $"Correct the cells, or choose one outcome with I({label} == "
                    + $"\"{CellText.Printable(factor.Levels.Last(level => level != text))}\")."
            );
        }

        if (
            factor.Source is ColumnLabels
            && tally.Texts.Count > 0
            && TextAudit.LookAlikes(factor.Label, factor.Levels) is { } alike
        )
        {
            warnings.Add(alike);
        }
    }

    private string MissingByColumn()
    {
        var counts = rows
            .AllInputs.Where(input => census.MissingCounts[input] > 0)
            .DistinctBy(input => rows.SourceNames[input])
            .OrderByDescending(input => census.MissingCounts[input])
            .ToList();
        return string.Join(
                ", ",
                counts
                    .Take(Listed)
                    .Select(input => $"{census.MissingCounts[input]} in {CellText.Quote(rows.Inputs[input].Name)}")
            ) + (counts.Count > Listed ? ", …" : "");
    }

    private (string Place, string Text) Locate(int input, Func<string, bool> test)
    {
        foreach (var batch in rows.Batches(null, cancellation))
        {
            var column = batch.Columns[input];
            for (var row = 0; row < batch.RowCount && column.IsText; row++)
            {
                if (column.Codes.Span[row] is >= 0 and var code && test(column.Levels[code]))
                {
                    return (batch.Place(row), column.Levels[code]);
                }
            }
        }

        throw new GlmInputException(
            $"{rows.Data.Name} gave other rows when it was read again. "
                + "A fit reads its rows several times, and they must stay the same."
        );
    }
}
