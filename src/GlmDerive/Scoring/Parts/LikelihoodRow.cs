namespace GlmDerive;

/// <summary>How one row of a likelihood fit is fitted. A figure that does not exist is null.</summary>
public sealed class LikelihoodRow
{
    internal LikelihoodRow() { }

    /// <summary>E[Y] before censoring and truncation, extra zeros included. Null for a factor response.</summary>
    public double? Fitted { get; internal init; }

    /// <summary>For a factor response, the probability of each level; otherwise empty.</summary>
    public IReadOnlyList<double> Probabilities { get; internal init; } = [];

    /// <summary>
    /// The randomised quantile residual, which is standard normal under the model, for censored and truncated rows too.
    /// Null for a multinomial, whose levels have no order.
    /// </summary>
    public double? QuantileResidual { get; internal init; }

    /// <summary>The row's term of the log-likelihood, with its weight.</summary>
    public double? LogLikelihood { get; internal init; }
}
