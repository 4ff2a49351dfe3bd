using GlmDerive.Designs;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Estimation.Variances;

/// <summary>
/// Coefficients that are normal with a covariance F·Fᵀ, alike in each level. F is lower triangular, and made of
/// sinh(t) for its parameters t: logarithmic where a variance is large, and smooth through a variance of 0.
/// </summary>
/// <param name="Predictor">Whose term it is.</param>
/// <param name="Term">That term or, for correlated random effects, the first.</param>
/// <param name="Columns">The model's columns, level by level.</param>
/// <param name="Width">The columns of one level.</param>
internal abstract record VarianceComponent(int Predictor, DesignTerm Term, int[] Columns, int Width)
{
    /// <summary>A standard deviation is kept this far from 0, so that F has an inverse.</summary>
    private const double LeastDeviation = 1e-7;

    public abstract bool IsDiagonal { get; }

    public abstract double[] Start { get; }

    /// <summary>Every component of a model, in the formula's order. They have no scale yet.</summary>
    public static IEnumerable<VarianceComponent> Of(ModelLayout layout) =>
        layout.Predictors.SelectMany(
            (predictor, k) =>
                SmoothComponent.Of(predictor, k).Concat<VarianceComponent>(GroupComponent.Of(predictor, k))
        );

    /// <summary>The component in units in which t near 1 shrinks a coefficient by about half.</summary>
    /// <param name="information">An entry of the information, between two of the model's columns.</param>
    public abstract VarianceComponent ScaledBy(Func<int, int, double> information);

    /// <summary>Whether a parameter stands on F's diagonal, where 0 is a boundary.</summary>
    public abstract bool IsDeviation(int parameter);

    public abstract Triangle CovarianceRoot(double[] t);

    /// <summary>F's derivative by one parameter.</summary>
    public abstract Triangle Slope(double[] t, int parameter);

    protected static double Deviation(double t) => Math.CopySign(Math.Max(Math.Abs(Math.Sinh(t)), LeastDeviation), t);
}
