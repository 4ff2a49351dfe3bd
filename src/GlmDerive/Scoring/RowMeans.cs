using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.Families.Densities;
using GlmDerive.LinearAlgebra;
using GlmDerive.Models;
using GlmDerive.Numerics;
using GlmDerive.Scoring.Parts;
using GlmDerive.Tables;

namespace GlmDerive.Scoring;

/// <summary>One row's E[Y], P(Y > t) or probability of each level, with the derivatives by its predictors.</summary>
/// <param name="Cursor">The row. It and the designs are valid until the next one.</param>
/// <param name="Status">Why it has no values, if it has none.</param>
/// <param name="Values">By outcome.</param>
/// <param name="Slopes">By outcome and predictor.</param>
/// <param name="Designs">By predictor.</param>
internal sealed record MeanRow(
    RowCursor Cursor,
    PredictionStatus Status,
    double[] Values,
    double[][] Slopes,
    SparseVector[] Designs
)
{
    /// <summary>Its predictor is infinite, and its value is the limit, such as 0 in a level without events.</summary>
    public bool IsLimit { get; init; }
}

/// <summary>
/// Reads the expectations of rows under a model of any kind, for sums of them that need a standard error.
/// </summary>
internal sealed class RowMeans
{
    /// <summary>Figures that agree to this share are proportional.</summary>
    public const double Proportional = 1e-6;

    private static readonly ExpectationEstimand Expectation = new();

    private readonly FittedContents model;
    private readonly CancellationToken cancellation;
    private readonly GlmScorer? scorer;
    private readonly PartReading? parts;
    private readonly SurvivalEstimand? survival;
    private readonly PredictorLimits limits;
    private bool? isProportional;

    /// <param name="model">The model.</param>
    /// <param name="options">Its type is the response, or survival.</param>
    public RowMeans(FittedContents model, PredictOptions options)
    {
        (this.model, cancellation) = (model, options.CancellationToken);
        survival = options.Type == PredictionType.Survival ? new(options.At!.Value) : null;
        scorer =
            survival is null && model is ModelContents glm && new GlmScorer(glm, options) is { Curve: not null } plain
                ? plain
                : null;
        parts = scorer is null
            ? PartReading.ForDistribution(
                model.Parts,
                dividesDispersion: false,
                symbol => survival is not null || Expectation.DependsOn(model.Parts, symbol),
                options.Population
            )
            : null;
        Outcomes = parts is { Model.Density: null } ? model.Encoding.ResponseLevels! : new string?[] { null };
        limits = new(model, Linear);
    }

    /// <summary>The levels of a factor response; otherwise one null.</summary>
    public string?[] Outcomes { get; }

    /// <summary>Over the columns of the designs.</summary>
    public LinearEstimate Linear => parts?.Model.Linear ?? model.Linear;

    /// <summary>The columns of a source that a model may read, as it spells them.</summary>
    public static IEnumerable<string> ColumnsOf(FittedContents model, Header header)
    {
        IEnumerable<string?> others = model is ModelContents glm
            ? glm.Symbols.Select(symbol => symbol.Column).Append(glm.Weights)
            : model.Parts.Choice.ExtraColumns;
        return model
            .Encoding.Plan.Inputs.Select(input => input.Name)
            .Concat(others.OfType<string>())
            .Select(header.Find)
            .Where(index => index >= 0)
            .Select(index => header.Names[index]);
    }

    /// <summary>For a table that has rows.</summary>
    public TableBatch Bind(Table table, bool skipsUnseenLevels)
    {
        TableBatch batch = (
            scorer?.Reading.Batches(table, [], cancellation) ?? parts!.Batches(table, [], cancellation)
        ).Single();
        batch.SkipUnseenLevels(skipsUnseenLevels);
        return batch;
    }

    /// <summary>The complete rows of a batch, one after another in the same object.</summary>
    public IEnumerable<RowCursor> Cursors(TableBatch batch) =>
        scorer is not null ? scorer.Reading.Rows(batch, cancellation) : parts!.Rows(batch, cancellation);

    /// <summary>The same, with their means.</summary>
    public IEnumerable<MeanRow> Read(TableBatch batch) =>
        Cursors(batch)
            .Select(row =>
                row.HasUnseenLevel ? new(row, PredictionStatus.UnseenLevel, [], [], [])
                : row is ModelRow own ? OfGlm(own)
                : OfParts((PartRow)row)
            );

    /// <summary>
    /// Whether exp(η) multiplies E[Y], so that exp(offset) is an exposure. It is decided once, and at ordinary values
    /// of η, since far in its tail a logit looks like a logarithm.
    /// </summary>
    /// <param name="row">Any row that has a mean. It gives the symbols and the other predictors.</param>
    public bool IsProportional(RowCursor row) =>
        isProportional ??=
            (row is ModelRow own ? RatesOf(own) : RatesOf(((PartRow)row).Predictors)) is [var first, var second]
            && Math.Abs(first - second) < Proportional * first;

    /// <summary>E[Y] over exp(η) at two ordinary values of η.</summary>
    private static double[] RatesOf(RowPredictors row)
    {
        RowDensity density = row.Model.Density!;
        ValueSet set = density.SetOf(0, row.Symbols);
        return Array.ConvertAll([0, 1], variant =>
        {
            double eta = density.PredictorOf(0, RowReading.StandIn(set, variant), row.Symbols);
            return row.Distribution([eta, .. row.Etas[1..]]).Mean / Math.Exp(eta);
        });
    }

    /// <inheritdoc cref="RatesOf(RowPredictors)"/>
    private double[] RatesOf(ModelRow row)
    {
        PredictorRange range = ((ModelContents)model).Formulas.PredictorRange(row.Symbols);
        return Array.ConvertAll([-0.5, 0.5], position =>
        {
            double eta = new IntervalMap(range.Lower, range.Upper).ValueAt(position);
            return scorer!.Curve!.At(eta, row.Symbols).Value / Math.Exp(eta);
        });
    }

    private MeanRow OfGlm(ModelRow row)
    {
        var glm = (ModelContents)model;
        double eta = row.LinearPart + row.Offset;
        PredictionStatus status = GlmScorer.Locate(glm, row.Design, row.Symbols, ref eta);
        if (status == PredictionStatus.Undetermined && glm.Formulas.StatisticIsResponse)
        {
            double limit = (limits.SignOf(row.Design), glm.Formulas.PredictorRange(row.Symbols)) switch
            {
                (-1, { Lower: double.NegativeInfinity } range) => range.MeanAtLower,
                (1, { Upper: double.PositiveInfinity } range) => range.MeanAtUpper,
                _ => double.NaN,
            };
            if (double.IsFinite(limit))
            {
                return AtLimit(row, limit, [row.Design]);
            }
        }

        (double value, double slope) =
            status == PredictionStatus.Predicted ? scorer!.Curve!.At(eta, row.Symbols) : (0, 0);
        return new(
            row,
            double.IsFinite(value) ? status : PredictionStatus.Infinite,
            [value],
            [
                [slope],
            ],
            [row.Design]
        );
    }

    private MeanRow OfParts(PartRow row)
    {
        RowPredictors predictors = row.Predictors;
        if (predictors.Model.Density is null)
        {
            return new(
                row,
                predictors.Status(),
                predictors.Probabilities(),
                [.. Outcomes.Select((_, level) => predictors.SlopesOf(level))],
                predictors.Designs
            );
        }

        Prediction mean = !row.TakesPart
            ? default
            : survival?.Predict(predictors, 0) ?? Expectation.Estimate(predictors);
        if (mean.Value is { } value)
        {
            double[] slopes = survival?.Slopes(predictors, value) ?? Expectation.Slopes(predictors, value);
            return new(row, mean.Status, [value], [slopes], predictors.Designs);
        }

        bool vanishes =
            mean.Status == PredictionStatus.Undetermined
            && survival is null
            && limits.SignOf(predictors.Designs[0]) < 0
            && Enumerable.Range(1, predictors.Etas.Length - 1).All(predictors.Determines)
            && IsProportional(row);
        return vanishes
            ? AtLimit(row, 0, predictors.Designs)
            : new(row, mean.Status, [0], [new double[predictors.Etas.Length]], predictors.Designs);
    }

    private static MeanRow AtLimit(RowCursor row, double limit, SparseVector[] designs) =>
        new(row, PredictionStatus.Predicted, [limit], [new double[designs.Length]], designs) { IsLimit = true };
}
