using GlmDerive.Comparing;
using GlmDerive.Foundation;

namespace GlmDerive;

/// <summary>
/// A fit or a model of any kind, to compare or to take effects from. Only this library implements it.
/// </summary>
public interface IFittedModel
{
    /// <summary>The formula as it was given.</summary>
    string Formula { get; }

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
