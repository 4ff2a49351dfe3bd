using GlmDerive.LinearAlgebra;
using GlmDerive.Models;
using GlmDerive.Scoring.Parts;
using GlmDerive.Tables;

namespace GlmDerive.Scoring;

/// <summary>One row's E[Y], or its probability of each level, with the derivatives by its predictors.</summary>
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
);

/// <summary>
/// Reads the expectations of rows under a model of any kind, for sums of them that need a standard error.
/// </summary>
internal sealed class RowMeans
{
    private static readonly ExpectationEstimand Expectation = new();

    private readonly FittedContents model;
    private readonly GlmScorer? scorer;
    private readonly PartReading? parts;

    public RowMeans(FittedContents model)
    {
        this.model = model;
        scorer =
            model is ModelContents glm && new GlmScorer(glm, PredictOptions.Default) is { Curve: not null } plain
                ? plain
                : null;
        parts = scorer is null
            ? PartReading.ForDistribution(model.Parts, dividesDispersion: false, symbol =>
                Expectation.DependsOn(model.Parts, symbol)
            )
            : null;
        Outcomes = parts is { Model.Density: null } ? model.Encoding.ResponseLevels! : new string?[] { null };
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

    /// <summary>The complete rows of a table.</summary>
    public IEnumerable<MeanRow> Read(Table table, CancellationToken cancellation) =>
        scorer is not null
            ? scorer
                .Reading.Batches(table, [], cancellation)
                .SelectMany(batch => scorer.Reading.Rows(batch, cancellation))
                .Select(OfGlm)
            : parts!
                .Batches(table, [], cancellation)
                .SelectMany(batch => parts.Rows(batch, cancellation))
                .Select(OfParts);

    private MeanRow OfGlm(ModelRow row)
    {
        double eta = row.LinearPart + row.Offset;
        PredictionStatus status = GlmScorer.Locate((ModelContents)model, row.Design, row.Symbols, ref eta);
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

        Prediction mean = row.TakesPart ? Expectation.Estimate(predictors) : default;
        return mean.Value is { } value
            ? new(row, mean.Status, [value], [Expectation.Slopes(predictors, value)], predictors.Designs)
            : new(row, mean.Status, [0], [new double[predictors.Etas.Length]], predictors.Designs);
    }
}
