namespace GlmDerive;

/// <summary>Where the search stood after a step.</summary>
public sealed record FitIteration
{
    internal FitIteration(int iteration, double? deviance, IReadOnlyList<double> coefficients) =>
        (Iteration, Deviance, Coefficients) = (iteration, deviance, coefficients);

    /// <summary>The number of steps taken; 0 is the start.</summary>
    public int Iteration { get; }

    /// <summary>Null where it is infinite.</summary>
    public double? Deviance { get; }

    /// <summary>In the design's order; 0 for an aliased column.</summary>
    public IReadOnlyList<double> Coefficients { get; }

    /// <summary>
    /// The log-likelihood, with a free dispersion held at the value that the final one uses. Null where the fit has
    /// none.
    /// </summary>
    public double? LogLikelihood { get; internal init; }
}
