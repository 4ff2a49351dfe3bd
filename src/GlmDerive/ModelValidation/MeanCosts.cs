using GlmDerive.Designs;
using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Variables;
using GlmDerive.Foundation;
using GlmDerive.Models;
using GlmDerive.Scoring;
using GlmDerive.Tables;

namespace GlmDerive.ModelValidation;

/// <summary>Reads a severity model's response, which is the mean cost of a row's claims.</summary>
internal sealed class MeanCosts(FittedContents severity, PredictOptions options)
{
    private (long Count, string? First) withoutClaims;

    /// <summary>Of the rows read so far.</summary>
    public GlmWarning[] Warnings =>
        withoutClaims.Count == 0
            ? []
            :
            [
                new(
                    "cost-without-claims",
                    $"In {Figures.Count(withoutClaims.Count, "row")} there are no claims, but "
                        + $"{CellText.Quote(severity.Encoding.ResponseName!)} is not 0. The actual amount is the "
                        + "claims times their mean cost, so it lacks whatever was paid there. "
                        + $"The first is {withoutClaims.First}."
                ),
            ];

    /// <summary>By row: 0 without claims, where the response may be 0/0, and NaN where it is missing.</summary>
    public double[] Read(Table table, RowCount?[] claims)
    {
        var costs = new double[table.RowCount];
        int[] rows = RowsWhere(claims, row => row is { Count: > 0, Response: not 0 });
        RowCount?[] read = RowCount.Of(severity, RowSelection.Of(table, rows, 0), withResponse: true, options);
        foreach ((int row, RowCount? cost) in rows.Zip(read))
        {
            costs[row] = cost?.Response ?? double.NaN;
        }

        NoteCosts(RowSelection.Of(table, RowsWhere(claims, row => row is { Count: > 0, Response: 0 }), 0));
        return costs;
    }

    private static int[] RowsWhere(RowCount?[] claims, Func<RowCount?, bool> holds) =>
        [.. Enumerable.Range(0, claims.Length).Where(row => holds(claims[row]))];

    /// <summary>An amount over no claims is infinite, which a block would refuse.</summary>
    private void NoteCosts(Table claimFree)
    {
        if (severity.Encoding.Plan.Response is not NumericVariable response)
        {
            return;
        }

        IDesignSource source = severity.Encoding.Apply(claimFree, [], withResponse: true);
        foreach (TableBatch batch in source.Batches(options.CancellationToken).Cast<TableBatch>())
        {
            using var frame = new Frame(severity.Encoding.Plan.Inputs, batch.Columns, batch.Place, batch.RowCount);
            frame.Load(0, batch.RowCount);
            ReadOnlySpan<double> costs = response.EvaluateUnchecked(frame).Span;
            for (int row = 0; row < costs.Length; row++)
            {
                if (Math.Abs(costs[row]) > 0)
                {
                    withoutClaims = (withoutClaims.Count + 1, withoutClaims.First ?? batch.Place(row));
                }
            }
        }
    }
}
