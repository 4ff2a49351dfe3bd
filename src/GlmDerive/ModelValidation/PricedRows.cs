using GlmDerive.Designs;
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
    private readonly FittedContents[] models;
    private readonly PredictOptions options;
    private readonly MeanCosts? meanCosts;
    private readonly RowNotes notes = new();

    /// <exception cref="GlmInputException">They have no responses to set beside expectations.</exception>
    public PricedRows(FittedContents[] models, bool skipsUnseenLevels, CancellationToken cancellation)
    {
        this.models = models;
        options = new() { SkipUnseenLevels = skipsUnseenLevels, CancellationToken = cancellation };
        Means = Array.ConvertAll(models, model => new RowMeans(model, options));
        meanCosts = models is [_, var severity] ? new(severity, options) : null;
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

    /// <summary>Of the rows read so far.</summary>
    public List<GlmWarning> Warnings() => [.. notes.Warnings("had to be left out"), .. meanCosts?.Warnings ?? []];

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
        bool hasRows = false;
        foreach (
            PricedRow row in data.ReadBatches(read, options.CancellationToken)
                .Where(table => table.RowCount > 0)
                .SelectMany(Read)
        )
        {
            hasRows = true;
            yield return row;
        }

        if (!hasRows)
        {
            throw Validator.NoRows(data, Warnings());
        }
    }

    private IEnumerable<PricedRow> Read(Table table)
    {
        RowCount?[] counts = Under(0, () => RowCount.Of(models[0], table, withResponse: true, options));
        double[]? actualCosts = Under(1, () => meanCosts?.Read(table, counts));
        TableBatch batch = Means[0].Bind(table, options.SkipUnseenLevels);
        var statuses = new PredictionStatus[table.RowCount];
        using IEnumerator<MeanRow>? costs = Means is [_, var severity]
            ? severity.Read(severity.Bind(table, options.SkipUnseenLevels)).GetEnumerator()
            : null;
        Func<bool> nextCost = () => costs?.MoveNext() ?? false;
        bool hasCost = Under(1, nextCost);
        foreach (MeanRow row in Means[0].Read(batch))
        {
            int index = row.Cursor.Index;
            while (hasCost && costs!.Current.Cursor.Index < index)
            {
                hasCost = Under(1, nextCost);
            }

            MeanRow? cost = hasCost && costs!.Current.Cursor.Index == index ? costs.Current : null;
            double actualCost = actualCosts?[index] ?? 1;
            if (counts[index] is not var (count, response) || double.IsNaN(actualCost))
            {
                statuses[index] = PredictionStatus.MissingValue;
                continue;
            }

            statuses[index] =
                count == 0 ? PredictionStatus.Predicted
                : row.Status != PredictionStatus.Predicted || costs is null ? row.Status
                : cost?.Status ?? PredictionStatus.MissingValue;
            if (count > 0 && statuses[index] == PredictionStatus.Predicted)
            {
                double exposure = Means[0].IsProportional(row.Cursor) ? Math.Exp(row.Cursor.Offset) : 1,
                    expected = row.Values[0] * (cost?.Values[0] ?? 1),
                    actual = count * response * actualCost;

                // A single-precision key keeps equal rates tied, whatever their exposures did to the last digits.
                yield return new(
                    new((float)(expected / exposure), Rows: 1, count * exposure, actual, count * expected, Variance: 0),
                    cost is null ? [row] : [row, cost]
                );
            }
        }

        notes.Add(batch, row => statuses[row]);
    }

    /// <summary>Says which of two models has not seen a level.</summary>
    private T Under<T>(int model, Func<T> read) =>
        models.Length == 1
            ? read()
            : UnseenLevels.Adding(
                model == 0
                    ? "That is the frequency model."
                    : "That is the severity model, which sees only the levels that have claims.",
                read
            );
}
