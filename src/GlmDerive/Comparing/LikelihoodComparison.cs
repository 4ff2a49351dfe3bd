using GlmDerive.Comparing;
using GlmDerive.Foundation;
using GlmDerive.Models;

namespace GlmDerive;

/// <summary>
/// A fit or a model of any kind, to score with, to save, to compare or to take effects from.
/// Only this library implements it.
/// </summary>
public interface IFittedModel
{
    /// <summary>The formula as it was given.</summary>
    string Formula { get; }

    /// <summary>The columns that a prediction of the response needs.</summary>
    IReadOnlyList<ModelInput> Inputs { get; }

    internal FittedContents Contents { get; }

    /// <summary>Predicts for each row, in order.</summary>
    /// <param name="data">Rows with the columns that the terms and the offsets use.</param>
    /// <param name="options">What to predict; by default E[Y], with a 95% interval.</param>
    /// <exception cref="GlmInputException">The rows are refused, or the options do not suit the model.</exception>
    Predictions Predict(IRowSource data, PredictOptions? options = null);

    /// <summary>Predicts for one row, without making a table.</summary>
    /// <param name="row">A number or a text for each of the <see cref="Inputs"/>. Null is a missing value.</param>
    /// <param name="options">What to predict; by default E[Y], with a 95% interval.</param>
    /// <exception cref="GlmInputException">The row is refused, or the options do not suit the model.</exception>
    Prediction Predict(IReadOnlyDictionary<string, object?> row, PredictOptions? options = null);

    internal Candidate AsCandidate(string name);
}

/// <summary>
/// Models of the same rows, of any kind, side by side by their likelihoods. Each is tested against the one before it,
/// where one is nested in the other.
/// </summary>
public sealed class LikelihoodComparison
{
    internal LikelihoodComparison(ComparisonTable table) => Table = table;

    /// <summary>The models in the order given.</summary>
    public IReadOnlyList<ComparedLikelihood> Models => Table.Rows;

    /// <summary>Why a test is absent or is on a boundary, or a figure should not be compared.</summary>
    public IReadOnlyList<GlmWarning> Warnings => Table.Warnings;

    private ComparisonTable Table { get; }

    /// <summary>The summary, with any warnings.</summary>
    public override string ToString() => SummaryLayout.Text(Warnings, page => ComparisonText.Write(page, Table));
}

/// <summary>One model of a comparison by likelihood. A figure that does not exist is null.</summary>
public sealed class ComparedLikelihood
{
    internal ComparedLikelihood(Candidate model, NestedTests? tests) =>
        (Name, Contents, Tests) = (model.Name, model.Contents, tests);

    /// <summary>What messages call it: its file, or <c>model 2</c>.</summary>
    public string Name { get; }

    /// <summary>All that it estimates, a GLM's dispersion or shape included. A smooth counts by its edf.</summary>
    public double ParameterCount => Contents.ParameterCount;

    /// <summary>The log-likelihood of its fit.</summary>
    public double? LogLikelihood => Contents.LogLikelihood;

    /// <summary>Akaike's criterion.</summary>
    public double? Aic => Contents.Aic;

    /// <summary>Schwarz's criterion.</summary>
    public double? Bic => Contents.Bic;

    /// <summary>
    /// The tests between this model and the one before it; null for the first, and unless one is nested in the other.
    /// </summary>
    public NestedTests? Tests { get; }

    internal Models.FittedContents Contents { get; }
}
