using GlmDerive.Estimation;
using GlmDerive.Formulas;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Inference;

/// <summary>
/// An optimum with its covariance: what every kind of fit can test and estimate. Threads may share it.
/// </summary>
internal sealed class FittedModel
{
    /// <summary>
    /// An expression whose value changes by less than this share along a direction does not depend on it.
    /// </summary>
    private const double Unchanged = 1e-9;

    /// <param name="problem">What was fitted.</param>
    /// <param name="optimum">Where the search ended.</param>
    /// <param name="dispersion">φ; NaN if it has no estimate.</param>
    /// <param name="testDegreesOfFreedom">Those of t and F where φ is estimated; otherwise null.</param>
    public FittedModel(Problem problem, Optimum optimum, double dispersion, long? testDegreesOfFreedom)
    {
        (Problem, Optimum, Dispersion, TestDegreesOfFreedom) = (problem, optimum, dispersion, testDegreesOfFreedom);
        var covariance = new CovarianceEstimate(optimum, problem.Options, problem.RowCount);
        Linear = covariance.ToLinearEstimate(dispersion);
        (ClusterCount, CovarianceWarnings) = (covariance.ClusterCount, covariance.Warning is { } note ? [note] : []);
        Coefficients = CoefficientFigures.Of(problem.Names, optimum, Linear, testDegreesOfFreedom);
    }

    public Problem Problem { get; }

    public Optimum Optimum { get; }

    public double Dispersion { get; }

    public long? TestDegreesOfFreedom { get; }

    public LinearEstimate Linear { get; }

    public Coefficient[] Coefficients { get; }

    /// <summary>The fewest clusters of any way of clustering; null without clusters.</summary>
    public int? ClusterCount { get; }

    public GlmWarning[] CovarianceWarnings { get; }

    public bool LacksCovariance => Optimum.At.Columns.Count > 0 && Linear.CovarianceRoot[0].Length == 0;

    public double? CovarianceOf(int i, int j) =>
        Coefficients[i].StandardError is null || Coefficients[j].StandardError is null
            ? null
            : Spans.Dot(Linear.CovarianceRoot[i], Linear.CovarianceRoot[j]);

    /// <summary>A constrained fit's rise in deviance, over φ.</summary>
    /// <exception cref="GlmConvergenceException">
    /// It has the higher likelihood, so this fit is only a local maximum.
    /// </exception>
    public double ScaledRise(Optimum constrained)
    {
        const double RealFall = 1e-4;
        double rise = constrained.RiseOver(Optimum) / Dispersion;
        if (Optimum.Rows.HasExpectedInformation || !(rise < -RealFall * Optimum.At.Scale.Dispersion))
        {
            return Math.Max(rise, 0);
        }

        var start = constrained.Coefficients.Select(value => FormattableString.Invariant($"{value:G6}"));
        throw new GlmConvergenceException(
            "A constrained fit has a higher likelihood than the full one, which is therefore only a "
                + $"local maximum. Fit again with {Failure.StartOption} at {string.Join(",", start)}.",
            constrained.Coefficients
        );
    }

    public IntervalEstimate[] Intervals(IntervalMethod method, double level)
    {
        double quantile = Distributions.Quantile(level, TestDegreesOfFreedom);
        IntervalEstimate[] wald = Array.ConvertAll(Coefficients, c =>
            Wald(c.Name, c.Estimate, c.StandardError, quantile)
        );
        return method == IntervalMethod.Profile ? Refits.WithProfileBounds(this, wald, level) : wald;
    }

    public IntervalEstimate Estimate(string expression, double level)
    {
        double quantile = Distributions.Quantile(level, TestDegreesOfFreedom);
        var parsed = CoefficientExpression.Parse(expression, Problem.Names);
        var gradient = new double[Coefficients.Length];
        double value = parsed.Evaluate(Linear.Values, gradient);
        Coefficient[] absent =
        [
            .. parsed
                .Indices.Select(j => Coefficients[j])
                .Where(c => c.Estimate is null)
                .OrderBy(c => c.Limit is not null),
        ];
        if (absent is [var first, ..] && (first.Limit is null || !IsFiniteContrast(parsed, value, gradient)))
        {
            throw new GlmInputException(
                "not-estimable",
                $"'{expression}' cannot be estimated, because '{first.Name}' is "
                    + $"{(first.Limit is null ? "aliased" : "infinite")} in this fit."
            );
        }

        return double.IsFinite(value)
            ? Wald(expression, value, Figure.Of(Linear.StandardError(gradient)), quantile)
            : throw new GlmInputException(
                "not-estimable",
                $"'{expression}' has no finite value at the fitted coefficients."
            );
    }

    private static IntervalEstimate Wald(string name, double? estimate, double? error, double quantile) =>
        new(name)
        {
            Estimate = estimate,
            StandardError = error,
            Lower = Figure.Of(estimate - (quantile * error) ?? double.NaN),
            Upper = Figure.Of(estimate + (quantile * error) ?? double.NaN),
        };

    /// <summary>
    /// The expression is the same along every direction of separation: to first order here, and at a point well along
    /// them all.
    /// </summary>
    private bool IsFiniteContrast(CoefficientExpression expression, double value, double[] gradient)
    {
        double[][] free = [.. Optimum.Separation!.Free.Select(aliased => aliased.Direction)];
        double[] moved = free.Zip(Vectors.Generic(free.Length))
            .Aggregate(Linear.Values, (at, pair) => Vectors.Sum(at, pair.Second, pair.First));
        double size = Math.Abs(value) + gradient.Select((slope, j) => Math.Abs(slope * moved[j])).Sum();
        return (Linear with { NullDirections = free }).Determines(gradient)
            && Math.Abs(expression.Evaluate(moved, new double[moved.Length]) - value) <= Unchanged * size;
    }
}
