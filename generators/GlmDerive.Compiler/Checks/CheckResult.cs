namespace GlmDerive.Compiler;

public enum Claim
{
    /// <summary>The density is nowhere negative; or, for a quasi family, the variance is positive.</summary>
    NotNegative,
    TotalsOne,

    /// <summary>The exponential form equals the density as it was written.</summary>
    FormIsDensity,

    /// <summary>E[T] = b′.</summary>
    MeanOfStatistic,

    /// <summary>Var[T] = a·b″.</summary>
    VarianceOfStatistic,
    ScoreHasMeanZero,

    /// <summary>The score's variance is −E[∂²ℓ].</summary>
    InformationIdentity,

    /// <summary>The canonical link undoes b′.</summary>
    LinkUndoesMean,

    /// <summary>The distribution function is the sum or the integral of the density.</summary>
    CdfIsIntegral,
}

/// <summary>
/// A claim that held at this many values of the symbols, to this relative error. Too few of them leave it undecided.
/// </summary>
public sealed record CheckResult(Claim Claim, int Points, double WorstError)
{
    public bool IsDecided => Points >= 3;
}
