using GlmDerive.Comparing;
using GlmDerive.Foundation;

namespace GlmDerive;

/// <summary>
/// Models of the same rows, side by side. Each is tested against the one before it, where one is nested in the other.
/// </summary>
public sealed class ModelComparison
{
    private readonly ComparisonTable table;

    internal ModelComparison(ComparisonTable table, IEnumerable<GlmModel> models) =>
        (this.table, Models) = (
            table,
            [.. table.Rows.Zip(models, (row, model) => new ComparedModel(row.Name, model) { Tests = row.Tests })]
        );

    /// <summary>The models in the order given.</summary>
    public IReadOnlyList<ComparedModel> Models { get; }

    /// <summary>Why a test is absent, or a figure should not be compared.</summary>
    public IReadOnlyList<GlmWarning> Warnings => table.Warnings;

    /// <summary>The summary, with any warnings.</summary>
    public override string ToString() => SummaryLayout.Text(Warnings, page => ComparisonText.Write(page, table));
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
    public long ResidualDegreesOfFreedom => (long)Math.Round(Model.Contents.ResidualDegreesOfFreedom);

    /// <summary>The residual deviance.</summary>
    public double? Deviance => Model.Contents.Deviance;

    /// <summary>As <see cref="GlmFit.LogLikelihood"/>.</summary>
    public double? LogLikelihood => Model.Contents.LogLikelihood;

    /// <summary>Akaike's criterion.</summary>
    public double? Aic => Model.Contents.Aic;

    /// <summary>Schwarz's criterion.</summary>
    public double? Bic => Model.Contents.Bic;

    /// <summary>
    /// The tests between this model and the one before it; null for the first, and unless one is nested in the other.
    /// </summary>
    public NestedTests? Tests { get; internal init; }
}
