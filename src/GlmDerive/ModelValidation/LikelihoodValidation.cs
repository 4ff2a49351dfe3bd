using GlmDerive.Foundation;
using GlmDerive.ModelValidation;

namespace GlmDerive;

/// <summary>
/// How well the model of a likelihood fit predicts some rows. Which figures exist depends on the response; the others
/// are null.
/// </summary>
public sealed record LikelihoodValidation
{
    internal LikelihoodValidation() { }

    /// <summary>The rows that took part.</summary>
    public long Observations { get; internal init; }

    /// <summary>
    /// Of these rows, censored, truncated and weighted as in the fit. Null if the model makes one impossible.
    /// </summary>
    public double? LogLikelihood { get; internal init; }

    /// <summary>
    /// The log score: that, over the rows or over the weights that multiply their terms. Higher is better.
    /// </summary>
    public double? MeanLogLikelihood { get; internal init; }

    /// <summary>The mean of the quantile residuals at the seed 1, which is near 0 under a true model.</summary>
    public double? ResidualMean { get; internal init; }

    /// <summary>Their standard deviation, which is near 1.</summary>
    public double? ResidualStandardDeviation { get; internal init; }

    /// <summary>
    /// The weighted sum of the responses, unless they are censored or truncated; for right-censored times, of the
    /// events.
    /// </summary>
    public double? Actual { get; internal init; }

    /// <summary>
    /// That of their expectations; for right-censored times, of the hazard accumulated while at risk.
    /// </summary>
    public double? Expected { get; internal init; }

    /// <inheritdoc cref="Validation.Gini"/>
    public double? Gini { get; internal init; }

    /// <summary><see cref="Gini"/> over that of a perfect ranking.</summary>
    public double? NormalizedGini { get; internal init; }

    /// <summary>
    /// For right-censored times, Harrell's C: the share of pairs in which the row that fails first has the shorter
    /// predicted median, with ties counting half.
    /// </summary>
    public double? Concordance { get; internal init; }

    /// <summary>For a factor response, the share of cases whose level is the likeliest one.</summary>
    public double? Accuracy { get; internal init; }

    /// <summary>For a factor response, the mean over the cases of the squared errors summed over the levels.</summary>
    public double? BrierScore { get; internal init; }

    /// <summary>
    /// <see cref="Actual"/> against <see cref="Expected"/> in tenths, from the lowest expectation or risk up.
    /// </summary>
    public IReadOnlyList<ValidationGroup> Deciles { get; internal init; } = [];

    /// <summary>Which rows were left out, and why.</summary>
    public IReadOnlyList<GlmWarning> Warnings { get; internal init; } = [];

    internal GroupedAmounts? Grouped { get; init; }

    /// <summary>The summary, with any warnings.</summary>
    public override string ToString() => SummaryLayout.Text(Warnings, page => ValidationText.Write(page, this));
}
