namespace GlmDerive;

/// <summary>How two standardised means are compared.</summary>
public enum EffectContrast
{
    /// <summary>As a risk difference is.</summary>
    Difference,

    /// <summary>As a risk ratio is. Its interval and test are built on its logarithm.</summary>
    Ratio,
}

/// <summary>The choices of <see cref="MarginalEffects"/>.</summary>
/// <param name="Of">The column that is set to each value in every row.</param>
public sealed record EffectOptions(string Of)
{
    /// <summary>
    /// The values, as numbers or texts. If null, a factor takes each level, and a number gives its average slope.
    /// </summary>
    public IReadOnlyList<object>? At { get; init; }

    /// <summary>A column, or one of the model's factors, within whose groups the rows are averaged.</summary>
    public string? By { get; init; }

    /// <summary>How each value is compared with the first.</summary>
    public EffectContrast Contrast { get; init; }

    /// <summary>A time t. If it is given, P(Y > t) is averaged in place of E[Y].</summary>
    public double? SurvivalAt { get; init; }

    /// <inheritdoc cref="PredictOptions.Population"/>
    public bool Population { get; init; }

    /// <inheritdoc cref="ValidationOptions.SkipUnseenLevels"/>
    public bool SkipUnseenLevels { get; init; }

    /// <summary>The confidence level. The default is 0.95.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>Ends the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }
}
