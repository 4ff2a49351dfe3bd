using System.Diagnostics.CodeAnalysis;
using GlmDerive.Comparing;
using GlmDerive.Models;
using GlmDerive.ModelValidation;
using GlmDerive.Scoring;
using GlmDerive.Scoring.Sampling;
using GlmDerive.Tables;
using MathNet.Numerics.LinearAlgebra;

namespace GlmDerive;

/// <summary>
/// What a likelihood fit learnt, without its rows: all that is needed to score new ones. It never changes, so threads
/// may share it.
/// </summary>
public sealed class LikelihoodModel : IFittedModel
{
    private readonly ScorerCache scorers;

    internal LikelihoodModel(LikelihoodContents contents) => (Contents, scorers) = (contents, new(contents));

    /// <summary>The formula as it was given.</summary>
    public string Formula => Contents.Encoding.Formula;

    /// <summary>The estimates of every part, their standard errors and their tests.</summary>
    public CoefficientTable Coefficients => Contents.Coefficients;

    /// <summary>The levels of a factor response, in order; otherwise empty.</summary>
    public IReadOnlyList<string> ResponseLevels => Array.AsReadOnly(Contents.Encoding.ResponseLevels ?? []);

    /// <summary>Each smooth, in the formula's order.</summary>
    public IReadOnlyList<SmoothTerm> Smooths => Contents.Terms?.Smooths ?? [];

    /// <summary>Each random intercept and slope, in the formula's order.</summary>
    public IReadOnlyList<RandomEffect> RandomEffects => Contents.Terms?.RandomEffects ?? [];

    /// <summary>Null unless the fit had <see cref="FitOptions.Penalty"/>.</summary>
    public PenaltyEstimate? Penalty => Contents.Terms?.Penalty;

    /// <summary>The warnings of the fit.</summary>
    public IReadOnlyList<GlmWarning> Warnings => Contents.Warnings;

    /// <summary>The coefficients' covariance; NaN where one has no standard error.</summary>
    public Matrix<double> Covariance => Contents.Covariance();

    /// <summary>The columns that a prediction of the response needs.</summary>
    public IReadOnlyList<ModelInput> Inputs =>
        field ??= (
            Contents.Structure.Choice.Categories is not null
                ? Scorer.OfLevels(Contents, PredictOptions.Default)
                : Scorer.Of(Contents, PredictOptions.Default)
        ).Inputs;

    internal LikelihoodContents Contents { get; }

    /// <summary>
    /// Predicts for each row, in order. It describes Y before censoring and truncation, extra zeros included.
    /// </summary>
    /// <inheritdoc cref="GlmModel.Predict(IRowSource, PredictOptions?)"/>
    public Predictions Predict(IRowSource data, PredictOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= PredictOptions.Default;
        return scorers.For(options).Score(data, options.CancellationToken);
    }

    /// <inheritdoc cref="GlmModel.Predict(IReadOnlyDictionary{string, object?}, PredictOptions?)"/>
    public Prediction Predict(IReadOnlyDictionary<string, object?> row, PredictOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(row);
        return scorers.For(options ?? PredictOptions.Default).Score(row);
    }

    /// <summary>Predicts for one record, whose public properties and fields are the columns.</summary>
    /// <inheritdoc cref="Predict(IRowSource, PredictOptions?)" path="/exception"/>
    public Prediction PredictRecord<[DynamicallyAccessedMembers(RecordTable.Members)] T>(
        T record,
        PredictOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(record);
        return Predict(RecordTable.RowOf(record), options);
    }

    /// <summary>For each level of a factor response, its probability in each row.</summary>
    /// <param name="data">Rows with the columns that the terms and the offsets use.</param>
    /// <param name="options">As for a prediction, but with no <c>Type</c>, <c>Part</c> or <c>At</c>.</param>
    /// <exception cref="GlmInputException">
    /// The response is no factor, or the rows or the options are refused as for a prediction.
    /// </exception>
    public IReadOnlyDictionary<string, Predictions> Probabilities(IRowSource data, PredictOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= PredictOptions.Default;
        Predictions all = Scorer.OfLevels(Contents, options).Score(data, options.CancellationToken);
        int width = ResponseLevels.Count;
        return ResponseLevels
            .Index()
            .ToDictionary(
                named => named.Item,
                named => new Predictions([.. all.Where((_, i) => i % width == named.Index)], all.Warnings)
            );
    }

    /// <summary>For each level of a factor response, its probability in one row.</summary>
    /// <param name="row">A number or a text for each of the <see cref="Inputs"/>. Null is a missing value.</param>
    /// <param name="options">As for a prediction, but with no <c>Type</c>, <c>Part</c> or <c>At</c>.</param>
    /// <inheritdoc cref="Probabilities(IRowSource, PredictOptions?)" path="/exception"/>
    public IReadOnlyDictionary<string, Prediction> Probabilities(
        IReadOnlyDictionary<string, object?> row,
        PredictOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(row);
        return Probabilities(RecordTable.OfRow(row), options).ToDictionary(level => level.Key, level => level.Value[0]);
    }

    /// <summary>
    /// Draws a response for each row, before censoring and truncation: for <c>cbind</c> the successes, and for a factor
    /// an index into <see cref="ResponseLevels"/>. Null where the row has no distribution.
    /// </summary>
    /// <inheritdoc cref="GlmModel.Simulate" path="/param"/>
    /// <exception cref="GlmInputException">The rows are refused as for a prediction.</exception>
    public IReadOnlyList<double?> Simulate(IRowSource data, int seed, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        return Simulator.DrawOnce(Contents, data, seed, cancellationToken);
    }

    /// <inheritdoc cref="GlmModel.Validate"/>
    public LikelihoodValidation Validate(IRowSource data, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        return new LikelihoodValidator(Contents.Parts, cancellationToken).Run(data);
    }

    /// <inheritdoc cref="GlmModel.Subset"/>
    public IRowSource Subset(IRowSource data, string condition, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(condition);
        return Contents.Encoding.Select(data, condition, cancellationToken).Rows;
    }

    /// <summary>The family or the distribution, the first part's link, and the formula.</summary>
    public override string ToString() => Contents.Description;

    FittedContents IFittedModel.Contents => Contents;

    Candidate IFittedModel.AsCandidate(string name) => new(name, Contents, null);
}
