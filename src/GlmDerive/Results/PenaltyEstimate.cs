using GlmDerive.Estimation.Paths;

namespace GlmDerive;

/// <summary>The elastic net of a fit.</summary>
public sealed class PenaltyEstimate
{
    internal PenaltyEstimate(double alpha, double lambda, PathPoint[] path) =>
        (Alpha, Lambda, Path) = (alpha, lambda, Array.AsReadOnly(path));

    /// <summary>From 0 for a ridge to 1 for a lasso.</summary>
    public double Alpha { get; }

    /// <summary>The λ of the coefficients.</summary>
    public double Lambda { get; }

    /// <summary>From the largest λ down. Empty without cross-validation, and in a saved model.</summary>
    public IReadOnlyList<PathPoint> Path { get; }
}

/// <summary>One λ of a cross-validated path.</summary>
public sealed class PathPoint
{
    private readonly PathStep step;
    private readonly int count;

    internal PathPoint(PathStep step, int count) => (this.step, this.count) = (step, count);

    /// <summary>λ.</summary>
    public double Lambda => step.Lambda;

    /// <summary>The coefficients that are not 0, without the intercept.</summary>
    public int Nonzero => step.Nonzero;

    /// <summary>The held-out deviance over Σw; for a likelihood fit, −2 times the log-likelihood.</summary>
    public double? CvDeviance => Figure.Of(step.Deviance);

    /// <summary>The standard error of <see cref="CvDeviance"/>, as <c>cv.glmnet</c> has it.</summary>
    public double? CvStandardError => Figure.Of(step.StandardError);

    /// <summary>A new array of the coefficients at this λ, in the design's order.</summary>
    public double[] GetCoefficients() => step.Coefficients.ToDense(count);
}
