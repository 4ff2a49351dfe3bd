using GlmDerive.Foundation;
using GlmDerive.ModelValidation;

namespace GlmDerive;

/// <summary>
/// How well a model predicts some rows. A row counts by its weight, trials included. Under a log link exp(offset) is
/// its exposure, and rows are ranked by their predicted rate. A figure that does not exist is null.
/// </summary>
public sealed class Validation
{
    internal Validation() { }

    /// <summary>The rows that took part.</summary>
    public long Observations { get; internal init; }

    /// <summary>The deviance of the predictions.</summary>
    public double? Deviance { get; internal init; }

    /// <summary>The deviance over the sum of the prior weights.</summary>
    public double? MeanDeviance { get; internal init; }

    /// <summary>The deviance of an intercept and the offset, fitted to these rows.</summary>
    public double? NullDeviance { get; internal init; }

    /// <summary>1 − deviance/null deviance. It is negative if the model does worse than the intercept.</summary>
    public double? DevianceExplained => NullDeviance > 0 ? 1 - (Deviance / NullDeviance) : null;

    /// <summary>The weighted sum of the responses.</summary>
    public double Actual { get; internal init; }

    /// <summary>The weighted sum of their expectations.</summary>
    public double? Expected { get; internal init; }

    /// <summary>
    /// Twice the area between the diagonal and the Lorenz curve of the responses, ranked by prediction. Null if a
    /// response is negative.
    /// </summary>
    public double? Gini { get; internal init; }

    /// <summary><see cref="Gini"/> over that of a perfect ranking. For a binary response it is 2·AUC − 1.</summary>
    public double? NormalizedGini { get; internal init; }

    /// <summary>
    /// For a binary response, the chance that a success is predicted above a failure, with ties counting half.
    /// </summary>
    public double? Auc { get; internal init; }

    /// <summary>For a binary response, the mean squared error of the probabilities, trial by trial.</summary>
    public double? BrierScore { get; internal init; }

    /// <summary>
    /// Tenths of the exposure, from the lowest predictions up. Rows with equal predictions stay together, so there may
    /// be fewer.
    /// </summary>
    public IReadOnlyList<ValidationGroup> Deciles { get; internal init; } = [];

    /// <summary>
    /// For each value of <see cref="ValidationOptions.By"/>, in order, and then the rows in which it is missing.
    /// </summary>
    public IReadOnlyList<GroupAmounts> Groups => Grouped?.Groups ?? [];

    /// <summary>Which rows were left out, and why.</summary>
    public IReadOnlyList<GlmWarning> Warnings { get; internal init; } = [];

    /// <summary>It is of a likelihood fit or of two models together, and so has no deviance.</summary>
    internal bool IsOfAmounts { get; init; }

    internal GroupedAmounts? Grouped { get; init; }

    /// <summary>The summary, with any warnings.</summary>
    public override string ToString() => SummaryLayout.Text(Warnings, page => ValidationText.Write(page, this));
}

/// <summary>Actual against expected, among rows with similar predictions.</summary>
public sealed record ValidationGroup
{
    internal ValidationGroup(int decile, TieGroup sums) =>
        (Decile, Observations, Exposure, Actual, Expected, Variance) = (
            decile,
            sums.Rows,
            sums.Exposure,
            sums.Actual,
            sums.Expected,
            sums.Variance
        );

    /// <summary>From 1, for the lowest predictions, to 10.</summary>
    public int Decile { get; }

    /// <summary>The rows in the group.</summary>
    public long Observations { get; }

    /// <summary>The sum of their weights, each times its exposure.</summary>
    public double Exposure { get; }

    /// <summary>The weighted sum of their responses.</summary>
    public double Actual { get; }

    /// <summary>The weighted sum of their expectations.</summary>
    public double Expected { get; }

    /// <summary>Actual over expected.</summary>
    public double? Ratio => Figure.Of(Actual / Expected);

    /// <summary>The variance of <see cref="Actual"/> under the model.</summary>
    internal double Variance { get; }

    internal GroupAmounts Amounts => new(null, new(Key: 0, Observations, Exposure, Actual, Expected, Variance));
}
