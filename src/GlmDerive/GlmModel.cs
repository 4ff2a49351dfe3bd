using System.Diagnostics.CodeAnalysis;
using GlmDerive.Comparing;
using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.Models;
using GlmDerive.ModelValidation;
using GlmDerive.Passes.Rows;
using GlmDerive.Scoring;
using GlmDerive.Scoring.Sampling;
using GlmDerive.Tables;
using MathNet.Numerics.LinearAlgebra;

namespace GlmDerive;

/// <summary>
/// What a fit learnt, without its rows: all that is needed to score new ones. <see cref="GlmFit.Model"/> gives one, and
/// so does a model file. It never changes, so threads may share it.
/// </summary>
public sealed class GlmModel : IFittedModel
{
    private readonly ScorerCache scorers;

    internal GlmModel(ModelContents contents) => (Contents, scorers) = (contents, new(contents));

    internal GlmModel(GlmFit fit)
        : this(ContentsOf(fit)) { }

    /// <summary>The formula as it was given.</summary>
    public string Formula => Encoding.Formula;

    /// <summary>The family, with the symbols that were set.</summary>
    public Family Family => Contents.Family;

    /// <summary>The link that was used.</summary>
    public Link Link => Contents.Link;

    /// <summary>The estimates, their standard errors and their tests.</summary>
    public CoefficientTable Coefficients => Contents.Coefficients;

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
    public IReadOnlyList<ModelInput> Inputs => field ??= Scorer.Of(Contents, PredictOptions.Default).Inputs;

    /// <summary>φ, fixed or estimated; null where it could not be estimated.</summary>
    public double? Dispersion => Contents.Dispersion;

    /// <summary>The family's nuisance symbol; null if it has none.</summary>
    public NuisanceValue? Nuisance =>
        Family
            .Symbols.Zip(Contents.Symbols)
            .Where(pair => pair.First.IsNuisance)
            .Select(pair => new NuisanceValue(pair.First.Name)
            {
                Value = Figure.Of(pair.Second.Value),
                StandardError = pair.Second.StandardError,
                IsEstimated = pair.Second.Source == SymbolSource.Estimated,
            })
            .FirstOrDefault();

    /// <summary>The family with its estimated symbol filled in too.</summary>
    public Family FittedFamily =>
        field ??= Family.With(Array.ConvertAll(Contents.Symbols, symbol => Figure.Of(symbol.Value)));

    internal ModelContents Contents { get; }

    internal RowModel Formulas => Contents.Formulas;

    internal DesignEncoding Encoding => Contents.Encoding;

    /// <summary>Predicts for each row, in order.</summary>
    /// <param name="data">Rows with the columns that the terms and the offsets use.</param>
    /// <param name="options">What to predict; by default E[Y], with a 95% interval.</param>
    /// <exception cref="GlmInputException">
    /// A column is absent, a level was not in the fit, a term is undefined, or the options do not suit the model.
    /// </exception>
    public Predictions Predict(IRowSource data, PredictOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= PredictOptions.Default;
        return scorers.For(options).Score(data, options.CancellationToken);
    }

    /// <summary>Predicts for one row, without making a table.</summary>
    /// <param name="row">
    /// A number or a text for each column that the terms and the offsets use. Null is a missing value.
    /// </param>
    /// <param name="options">What to predict; by default E[Y], with a 95% interval.</param>
    /// <exception cref="GlmInputException">
    /// A column is absent, a level was not in the fit, a term is undefined, or the options do not suit the model.
    /// </exception>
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

    /// <summary>
    /// Draws a response for each row from the fitted distribution; for <c>cbind</c>, the successes. Null where there is
    /// no prediction. An estimated dispersion is Pearson's, as in the summary; for the gamma, R's <c>simulate</c> takes
    /// the maximum-likelihood shape instead.
    /// </summary>
    /// <param name="data">
    /// Rows as for a prediction, with the weights or the counts where those give the trials or divide the dispersion.
    /// </param>
    /// <param name="seed">The same seed gives the same draws.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="GlmInputException">
    /// The family has no density, or the rows are refused as for a prediction.
    /// </exception>
    public IReadOnlyList<double?> Simulate(IRowSource data, int seed, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        return Simulator.DrawOnce(Contents, data, seed, cancellationToken);
    }

    /// <summary>
    /// Judges the predictions against the responses in some rows, which are best not those of the fit.
    /// </summary>
    /// <param name="data">Rows with every column that the fit used, the response and the weights included.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="GlmInputException">No row can be judged, or the rows are refused as for a fit.</exception>
    public Validation Validate(IRowSource data, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        return new Validator(Contents, cancellationToken).Run(data);
    }

    /// <summary>The rows in which a condition is true, to predict, simulate or validate.</summary>
    /// <param name="data">The rows. A table gives a table, and a stream a stream.</param>
    /// <param name="condition">A condition, such as <c>year == 2024</c>. It may use the model's definitions.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="GlmInputException">The condition cannot be read, or is true in no row.</exception>
    public IRowSource Subset(IRowSource data, string condition, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(condition);
        return Encoding.Select(data, condition, cancellationToken).Rows;
    }

    /// <summary>The family, the link and the formula.</summary>
    public override string ToString() => Contents.Description;

    FittedContents IFittedModel.Contents => Contents;

    Candidate IFittedModel.AsCandidate(string name) => new(name, Contents, null);

    private static ModelContents ContentsOf(GlmFit fit)
    {
        SymbolPlan plan = fit.Problem.Observations.Plan;
        var symbols = new ModelSymbol[fit.SymbolValues.Length];
        for (int s = 0; s < symbols.Length; s++)
        {
            string? column = plan.ExtraOf[s] == RowWeighting.None ? null : plan.ExtraNames[plan.ExtraOf[s]];
            bool isEstimated = s == plan.Nuisance && fit.Nuisance!.IsEstimated;
            SymbolSource source =
                column is not null ? SymbolSource.Column
                : s == plan.Total ? SymbolSource.Total
                : isEstimated ? SymbolSource.Estimated
                : SymbolSource.Set;
            symbols[s] = new ModelSymbol(
                source,
                Figure.Of(fit.SymbolValues[s]) ?? double.NaN,
                column,
                isEstimated ? fit.Nuisance!.StandardError : null
            );
        }

        return new ModelContents(fit.Family, fit.Link, fit.Design.Encoding)
        {
            Weights = fit.Options.Weights,
            MissingMarkers = FittedContents.MarkersOf(fit.Problem.Source),
            Symbols = symbols,
            Coefficients = fit.Coefficients,
            Linear = fit.Linear,
            Terms = fit.Fitted.Terms,
            Warnings = fit.Warnings,
            Observations = fit.Observations,
            Fingerprint = fit.RowFingerprint,
            Deviance = fit.Deviance,
            LogLikelihood = fit.LogLikelihood,
            Dispersion = fit.Dispersion,
            DispersionIsEstimated = fit.DispersionIsEstimated,
            DispersionIsMaximumLikelihood = fit.DispersionIsMaximumLikelihood,
            KnownDispersion = plan.KnownDispersion,
            Firth = fit.Options.Firth,
            IsRobust = fit.Options.IsRobust,
        };
    }
}
