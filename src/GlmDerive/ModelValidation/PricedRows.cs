using GlmDerive.Foundation;
using GlmDerive.Models;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Scoring;
using GlmDerive.Tables;

namespace GlmDerive.ModelValidation;

/// <summary>A row's exposure, actual and expected amounts, ranked by its rate.</summary>
/// <param name="Sums">Those.</param>
/// <param name="Rows">The row as each model has it. They are valid until the next one.</param>
internal sealed record PricedRow(TieGroup Sums, MeanRow[] Rows);

/// <summary>
/// Sets each row's response beside its expectation: under one model, or under a frequency times a severity, whose
/// response is the mean cost of the row's claims.
/// </summary>
internal sealed class PricedRows
{
    /// <summary>dE[Y]/dη equals E[Y] to this share where exp(offset) multiplies the expectation.</summary>
    public const double Proportional = 1e-6;

    private readonly FittedContents[] models;
    private readonly CancellationToken cancellation;
    private readonly List<GlmWarning> ofData = [];
    private long rowCount,
        usedCount;

    /// <exception cref="GlmInputException">They have no responses to set beside expectations.</exception>
    public PricedRows(FittedContents[] models, CancellationToken cancellation)
    {
        (this.models, this.cancellation, Means) = (
            models,
            cancellation,
            Array.ConvertAll(models, model => new RowMeans(model))
        );
        string? fault =
            models.Length is not (1 or 2) ? "Give one model, or a frequency and then a severity."
            : Array.Exists(models, model =>
                model
                    is LikelihoodContents
                {
                    Structure: not DensityStructure { IsTruncated: false, Encoding.IsCensored: false }
                }
            )
                ? "Actual amounts can be set against expected ones only where the response is a number that "
                    + "is neither censored nor truncated."
            : models is [_, { Encoding.HasOffset: true }]
                ? "The second model has an offset. Give the frequency first, and then a model of the mean "
                    + "cost of a claim."
            : null;
        if (fault is not null)
        {
            throw new GlmInputException("invalid-model", fault);
        }
    }

    public RowMeans[] Means { get; }

    public List<GlmWarning> Warnings =>
        [
            .. ofData,
            .. usedCount == rowCount
                ? []
                : (GlmWarning[])
                    [
                        new(
                            "missing-values",
                            $"{Figures.Count(rowCount - usedCount)} of {Figures.Count(rowCount, "row")} were "
                                + $"left out, because a value is missing or a model has no prediction."
                        ),
                    ],
        ];

    public static bool IsProportional(MeanRow row) =>
        Math.Abs(row.Slopes[0][0] - row.Values[0]) <= Proportional * row.Values[0];

    /// <exception cref="GlmInputException">No row can be used.</exception>
    public IEnumerable<PricedRow> Read(IRowSource data, string[] carriedColumns)
    {
        data = models.Aggregate(data, (rows, model) => model.Encoding.WithItsText(rows));
        Header header = Header.Of(data);
        string[] read =
        [
            .. header.Names.Intersect([
                .. models.SelectMany(model => RowMeans.ColumnsOf(model, header)),
                .. carriedColumns,
            ]),
        ];
        foreach (PricedRow row in data.ReadBatches(read, cancellation).SelectMany(Read))
        {
            usedCount++;
            if (row.Sums.Exposure > 0)
            {
                yield return row;
            }
        }

        if (usedCount == 0)
        {
            throw Validator.NoRows(data, Warnings);
        }
    }

    /// <summary>Only of the rows that have claims, since in the others it may be 0/0.</summary>
    private Dictionary<int, double> MeanCosts(FittedContents severity, Table table, RowCount?[] claims)
    {
        int[] rows =
        [
            .. Enumerable.Range(0, claims.Length).Where(row => claims[row] is { Count: > 0, Response: not 0 }),
        ];
        return rows.Zip(RowCount.Of(severity, RowSelection.Of(table, rows, 0), withResponse: true, cancellation))
            .ToDictionary(row => row.First, row => row.Second?.Response ?? double.NaN);
    }

    private IEnumerable<PricedRow> Read(Table table)
    {
        rowCount += table.RowCount;
        ofData.AddRange([.. table.Warnings.Except(ofData)]);
        RowCount?[] counts = RowCount.Of(models[0], table, withResponse: true, cancellation);
        Dictionary<int, double> meanCosts = models is [_, var severity] ? MeanCosts(severity, table, counts) : [];
        using IEnumerator<MeanRow>? costs = Means is [_, var second]
            ? second.Read(table, cancellation).GetEnumerator()
            : null;
        bool hasCost = costs?.MoveNext() ?? false;
        foreach (MeanRow row in Means[0].Read(table, cancellation))
        {
            int index = row.Cursor.Index;
            while (hasCost && costs!.Current.Cursor.Index < index)
            {
                hasCost = costs.MoveNext();
            }

            MeanRow? cost = hasCost && costs!.Current.Cursor.Index == index ? costs.Current : null;
            if (
                counts[index] is not var (count, response)
                || row.Status != PredictionStatus.Predicted
                || (costs is not null && cost?.Status != PredictionStatus.Predicted)
            )
            {
                continue;
            }

            double actual =
                count == 0 || response == 0
                    ? 0
                    : count * response * (cost is null ? 1 : meanCosts.GetValueOrDefault(index, double.NaN));
            double exposure = IsProportional(row) ? Math.Exp(row.Cursor.Offset) : 1,
                expected = row.Values[0] * (cost?.Values[0] ?? 1);

            // A single-precision key keeps equal rates tied, whatever their exposures did to the last digits.
            if (!double.IsNaN(actual))
            {
                yield return new(
                    new((float)(expected / exposure), Rows: 1, count * exposure, actual, count * expected, Variance: 0),
                    cost is null ? [row] : [row, cost]
                );
            }
        }
    }
}
