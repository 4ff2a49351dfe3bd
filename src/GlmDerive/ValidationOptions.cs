namespace GlmDerive;

/// <summary>The choices of a <see cref="Validation"/>.</summary>
public sealed record ValidationOptions
{
    /// <summary>
    /// A model of the mean cost of a claim. Its product with the first model is then judged against each row's claims
    /// times their mean cost.
    /// </summary>
    public IFittedModel? Severity { get; init; }

    /// <summary>A column, or one of the model's factors, whose values give <see cref="Validation.Groups"/>.</summary>
    public string? By { get; init; }

    /// <summary>A row with a level that a fit did not see is left out with a warning, and not refused.</summary>
    public bool SkipUnseenLevels { get; init; }

    /// <summary>Ends the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }
}
