namespace GlmDerive;

/// <summary>
/// How one row is fitted and how much it matters, as R defines each figure. One that does not exist is null.
/// </summary>
public readonly record struct RowDiagnostics
{
    /// <summary>The response y; for <c>cbind</c>, the proportion.</summary>
    public double Response { get; internal init; }

    /// <summary>The prior weight, trials included.</summary>
    public double Weight { get; internal init; }

    /// <summary>The linear predictor η.</summary>
    public double? Predictor { get; internal init; }

    /// <summary>The mean μ.</summary>
    public double? Fitted { get; internal init; }

    /// <summary>E[Y], which differs from <see cref="Fitted"/> where the family's statistic T(y) is not y.</summary>
    public double? Expected { get; internal init; }

    /// <summary>The signed root of the row's share of the deviance.</summary>
    public double? DevianceResidual { get; internal init; }

    /// <summary>(T(y) − μ)·√(w/V(μ)).</summary>
    public double? PearsonResidual { get; internal init; }

    /// <summary>The deviance residual over √(φ(1 − leverage)).</summary>
    public double? StandardizedResidual { get; internal init; }

    /// <summary>The row's entry on the diagonal of the hat matrix.</summary>
    public double? Leverage { get; internal init; }

    /// <summary>Cook's distance.</summary>
    public double? CooksDistance { get; internal init; }
}
