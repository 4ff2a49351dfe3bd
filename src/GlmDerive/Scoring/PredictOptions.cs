namespace GlmDerive;

/// <summary>What a prediction estimates.</summary>
public enum PredictionType
{
    /// <summary>E[Y], on the data's own scale.</summary>
    Response,

    /// <summary>The linear predictor η, with the offset.</summary>
    Link,

    /// <summary>μ = E[T(Y)], which differs from E[Y] where the statistic T(y) is not y.</summary>
    Mean,

    /// <summary>The parameter that the family declares, or the value of <see cref="PredictOptions.Part"/>.</summary>
    Parameter,

    /// <summary>
    /// Var[Y]. This and the types below need a density, and describe Y before censoring and truncation.
    /// </summary>
    Variance,

    /// <summary>The least y with P(Y ≤ y) ≥ <see cref="PredictOptions.At"/>.</summary>
    Quantile,

    /// <summary>P(Y > <see cref="PredictOptions.At"/>).</summary>
    Survival,

    /// <summary>The density, or the probability, at <see cref="PredictOptions.At"/>.</summary>
    Density,

    /// <summary>
    /// For a factor response, the probability of the level that <see cref="PredictOptions.Part"/> names.
    /// </summary>
    Probability,
}

/// <summary>The choices of a prediction.</summary>
public sealed record PredictOptions
{
    /// <summary>What to estimate.</summary>
    public PredictionType Type { get; init; }

    /// <summary>
    /// The part whose link or parameter is wanted, such as <c>zi</c>, by default the first; or a level, for its
    /// probability.
    /// </summary>
    public string? Part { get; init; }

    /// <summary>
    /// The probability of a quantile, or the response at which a survival probability or a density is taken.
    /// </summary>
    public double? At { get; init; }

    /// <summary>Every random effect is 0, so the columns of the groups are not needed.</summary>
    public bool Population { get; init; }

    /// <summary>
    /// A row with a level that the fit did not see gets <see cref="PredictionStatus.UnseenLevel"/>, and one in which a
    /// term has no value <see cref="PredictionStatus.UndefinedTerm"/>. Otherwise it is refused, and ends the batch.
    /// </summary>
    public bool SkipUnseenLevels { get; init; }

    /// <summary>The confidence level of the interval. The default is 0.95.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>Ends the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    internal static PredictOptions Default { get; } = new();

    /// <summary>Several values in place of <see cref="At"/>, each of which gets columns of its own.</summary>
    internal double[]? Points { get; init; }
}
