namespace GlmDerive;

/// <summary>No estimate was reached. The message says what was tried, where it ended and what to do next.</summary>
public sealed class GlmConvergenceException : Exception
{
    internal GlmConvergenceException(string message, IReadOnlyList<double> lastIterate)
        : base(message) => LastIterate = lastIterate;

    /// <summary>
    /// The coefficients at which the search ended; empty if it found no valid start. They are not estimates.
    /// </summary>
    public IReadOnlyList<double> LastIterate { get; }

    /// <summary>No coefficients give every row a valid mean, as opposed to a search that failed.</summary>
    internal bool IsInfeasible { get; init; }
}
