namespace GlmDerive;

/// <summary>How cross-validation chooses λ.</summary>
public enum LambdaRule
{
    /// <summary>That of the least held-out deviance.</summary>
    Minimum,

    /// <summary>The largest within one standard error of that.</summary>
    OneStandardError,
}

/// <summary>
/// An elastic net: the fit minimises deviance/(2·Σw) + λ·Σ(α·|sβ| + (1 − α)·(sβ)²/2) over all coefficients but the
/// intercept, where s is a column's standard deviation.
/// </summary>
/// <param name="Alpha">α, from 0 for a ridge to 1 for a lasso.</param>
public sealed record PenaltyOptions(double Alpha = 0.5)
{
    internal const int DefaultFolds = 10;

    /// <summary>α = 1.</summary>
    public static PenaltyOptions Lasso { get; } = new(1);

    /// <summary>α = 0.</summary>
    public static PenaltyOptions Ridge { get; } = new(0);

    /// <summary>λ. If null, cross-validation chooses it by the <see cref="Rule"/>.</summary>
    public double? Lambda { get; init; }

    /// <summary>How cross-validation chooses.</summary>
    public LambdaRule Rule { get; init; }

    /// <summary>The path. By default 100 values, down from the least that keeps every coefficient at 0.</summary>
    public IReadOnlyList<double>? Lambdas { get; init; }

    /// <summary>
    /// The number of folds; 10 by default. With <see cref="FitOptions.Cluster"/>, each takes whole clusters.
    /// </summary>
    public int? Folds { get; init; }

    /// <summary>A column whose values are the folds.</summary>
    public string? FoldColumn { get; init; }

    /// <summary>The same seed draws the same folds.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>Terms that are left free, as the formula has them.</summary>
    public IReadOnlyList<string>? Unpenalised { get; init; }

    /// <summary>If false, s = 1.</summary>
    public bool Standardise { get; init; } = true;
}
