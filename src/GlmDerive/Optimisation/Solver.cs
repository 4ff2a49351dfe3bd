namespace GlmDerive;

/// <summary>How a fit steps towards the optimum. All reach the same one.</summary>
public enum Solver
{
    /// <summary>The quickest safe way.</summary>
    Auto,

    /// <summary>Regresses the working response on the design, by QR.</summary>
    Irls,

    /// <summary>Solves the expected information.</summary>
    Fisher,

    /// <summary>Solves the observed information, or the expected where the observed is not positive definite.</summary>
    Newton,

    /// <summary>Ascends the gradient with a line search.</summary>
    Gradient,
}
