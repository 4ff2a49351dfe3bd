using GlmDerive.Comparing;
using GlmDerive.Foundation;

namespace GlmDerive;

/// <summary>
/// Models of the same rows, side by side. Each is tested against the one before it, where one is nested in the other.
/// </summary>
public sealed class ModelComparison
{
    internal ModelComparison(IReadOnlyList<ComparedModel> models, IReadOnlyList<GlmWarning> warnings) =>
        (Models, Warnings) = (models, warnings);

    /// <summary>The models in the order given.</summary>
    public IReadOnlyList<ComparedModel> Models { get; }

    /// <summary>Why a test is absent, or a figure should not be compared.</summary>
    public IReadOnlyList<GlmWarning> Warnings { get; }

    /// <summary>The summary, with any warnings.</summary>
    public override string ToString() => SummaryLayout.Text(Warnings, page => ComparisonText.Write(page, this));
}

/// <summary>One model of a comparison. A figure that does not exist is null.</summary>
public sealed record ComparedModel
{
    internal ComparedModel(string name, GlmModel model) => (Name, Model) = (name, model);

    /// <summary>What messages call it: its file, or <c>model 2</c>.</summary>
    public string Name { get; }

    /// <summary>The model.</summary>
    public GlmModel Model { get; }

    /// <summary>The observations less the coefficients that are not aliased.</summary>
    public long ResidualDegreesOfFreedom => Model.Contents.ResidualDegreesOfFreedom;

    /// <summary>The residual deviance.</summary>
    public double? Deviance => Model.Contents.Deviance;

    /// <summary>As <see cref="GlmFit.LogLikelihood"/>.</summary>
    public double? LogLikelihood => Model.Contents.LogLikelihood;

    /// <summary>Akaike's criterion.</summary>
    public double? Aic => (-2 * LogLikelihood) + (2 * Model.Contents.ParameterCount);

    /// <summary>Schwarz's criterion.</summary>
    public double? Bic =>
        (-2 * LogLikelihood) + (Math.Log(Model.Contents.Observations) * Model.Contents.ParameterCount);

    /// <summary>
    /// The tests between this model and the one before it; null for the first, and unless one is nested in the other.
    /// </summary>
    public NestedTests? Tests { get; internal init; }
}

/// <summary>
/// Three tests that the smaller of two nested models suffices. Each statistic is χ², or F where the dispersion is
/// estimated.
/// </summary>
public sealed record NestedTests
{
    internal NestedTests(int degreesOfFreedom) => DegreesOfFreedom = degreesOfFreedom;

    /// <summary>How many more coefficients the larger model estimates.</summary>
    public int DegreesOfFreedom { get; }

    /// <summary>From the fall in deviance; with an estimated shape, from the rise in log-likelihood.</summary>
    public TestStatistic? LikelihoodRatio { get; internal init; }

    /// <summary>Rao's test, from the larger model's score at the smaller fit. It needs the rows.</summary>
    public TestStatistic? Score { get; internal init; }

    /// <summary>From the larger model's estimates and covariance, so it is robust if that is.</summary>
    public TestStatistic? Wald { get; internal init; }
}

/// <summary>A test's statistic and its upper tail.</summary>
public sealed record TestStatistic
{
    internal TestStatistic(double statistic, double pValue) => (Statistic, PValue) = (statistic, pValue);

    /// <summary>χ², or F.</summary>
    public double Statistic { get; }

    /// <summary>The chance of a statistic as large, if the smaller model holds.</summary>
    public double PValue { get; }
}
