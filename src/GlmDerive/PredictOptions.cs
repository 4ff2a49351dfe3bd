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

    /// <summary>The parameter that the family declares.</summary>
    Parameter,
}

/// <summary>The choices of a prediction.</summary>
public sealed record PredictOptions
{
    /// <summary>What to estimate.</summary>
    public PredictionType Type { get; init; }

    /// <summary>The confidence level of the interval. The default is 0.95.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>Ends the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    internal static PredictOptions Default { get; } = new();
}
