using GlmDerive.Estimation;
using GlmDerive.Estimation.Degeneracy;
using GlmDerive.Estimation.Paths;
using GlmDerive.Estimation.Variances;
using GlmDerive.Formulas;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Rows;
using GlmDerive.Results;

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
    public FittedModel(Problem problem, Optimum optimum, double dispersion, double? testDegreesOfFreedom)
    {
        (Problem, Optimum, Dispersion, TestDegreesOfFreedom) = (problem, optimum, dispersion, testDegreesOfFreedom);
        var covariance = new CovarianceEstimate(optimum, problem.Options, problem.RowCount);
        Linear = covariance.ToLinearEstimate(dispersion);
        (ClusterCount, CovarianceWarnings) = (covariance.ClusterCount, covariance.Warning is { } note ? [note] : []);
        IsAtSharpEdge = covariance.IsAtSharpEdge;
        Coefficients = CoefficientFigures.Of(problem.Names, optimum, Linear, testDegreesOfFreedom);
        Terms = TermFigures.Of(this);
    }

    public Problem Problem { get; private set; }

    public Optimum Optimum { get; private set; }

    public double Dispersion { get; }

    public double? TestDegreesOfFreedom { get; }

    public LinearEstimate Linear { get; }

    /// <summary>One for each of the <see cref="Reported"/> columns.</summary>
    public Coefficient[] Coefficients { get; }

    /// <summary>
    /// Fits with other coefficients have likelihoods that can be compared with this one, as under REML they do not.
    /// </summary>
    public bool HasLikelihoodRatios => Problem.VarianceMethod is null or VarianceMethod.MaximumLikelihood;

    public int[] Reported => Optimum.Rows.Layout.Reported;

    /// <summary>The fewest clusters of any way of clustering; null without clusters.</summary>
    public int? ClusterCount { get; }

    public GlmWarning[] CovarianceWarnings { get; }

    /// <inheritdoc cref="CovarianceEstimate.IsAtSharpEdge"/>
    public bool IsAtSharpEdge { get; }

    /// <summary>Null without a penalty, a smooth, a random effect or an absorbed factor.</summary>
    public TermEstimates? Terms { get; }

    /// <summary>What the AIC counts, besides any nuisance symbol; null under an elastic net.</summary>
    public double? ParameterCount => Optimum.Path is null ? Optimum.EffectiveRank + (Terms?.VarianceCount ?? 0) : null;

    public bool LacksCovariance => Optimum.Path is null && Optimum.At.Columns.Count > 0 && !Linear.HasCovariance;

    private EstimateError[] Errors => field ??= Array.ConvertAll(Reported, Linear.ErrorOf);

    /// <summary>A column's coefficient; null if it is not reported.</summary>
    public Coefficient? At(int column) =>
        Array.BinarySearch(Reported, column) is >= 0 and var place ? Coefficients[place] : null;

    public double? CovarianceOf(int i, int j) =>
        Coefficients[i].StandardError is null || Coefficients[j].StandardError is null
            ? null
            : Errors[i].CovarianceWith(Errors[j]);

    /// <summary>
    /// How the best coefficients move when one is held and moved: by the covariance or, where that is no guide, so that
    /// a typical row keeps its η.
    /// </summary>
    public double[] TangentOf(int column)
    {
        EstimateError own = Linear.ErrorOf(column);
        if (
            At(column)?.Estimate is not null
            && !Optimum.IsOnBoundary
            && own.CovarianceWith(own) is > 0 and var variance
        )
        {
            return
            [
                .. Linear.Values.Select(
                    (_, other) => Figure.Of(own.CovarianceWith(Linear.ErrorOf(other)) / variance) ?? 0
                ),
            ];
        }

        var drift = new double[Linear.Values.Length];
        Problem.Columns.ShiftAboutCentre(drift, column, 1);
        return drift;
    }

    /// <summary>A constrained fit's rise in deviance, over φ.</summary>
    /// <exception cref="GlmConvergenceException">
    /// It has the higher likelihood, so this fit is only a local maximum.
    /// </exception>
    public double ScaledRise(Optimum constrained)
    {
        const double RealFall = 1e-4;
        double rise = constrained.RiseOver(Optimum) / Dispersion;

        // At a limit or a boundary, two searches may stop at slightly different distances from it.
        bool needsNoCheck =
            Optimum.Rows.HasExpectedInformation
            && (Optimum.Rows.InformationsAgree || Optimum.IsOnBoundary || Optimum.Separation is not null);
        if (needsNoCheck || Optimum.Variances is not null || !(rise < -RealFall * (Optimum.At.Scale.Dispersion ?? 1)))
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

    public IntervalEstimate[] Intervals(IntervalMethod method, double level) =>
        Optimum.Path is not null ? throw PenaltyChecks.Invalid("confidence intervals")
        : method == IntervalMethod.Wald ? WaldIntervals(level)
        : HasLikelihoodRatios ? Refits.WithProfileBounds(this, WaldIntervals(level), level)
        : throw new GlmInputException(
            "invalid-option",
            "A fit by REML has no profile likelihood in its coefficients. Ask for Wald intervals."
        );

    /// <summary>Under an elastic net they have estimates and no bounds.</summary>
    public IntervalEstimate[] WaldIntervals(double level)
    {
        double quantile = Distributions.Quantile(level, TestDegreesOfFreedom);
        return Array.ConvertAll(Coefficients, c => Wald(c.Name, c.Estimate, c.StandardError, quantile));
    }

    public IntervalEstimate Estimate(string expression, double level)
    {
        double quantile = Distributions.Quantile(level, TestDegreesOfFreedom);
        if (Optimum.Path is not null)
        {
            throw PenaltyChecks.Invalid("the delta method");
        }

        var parsed = CoefficientExpression.Parse(expression, Array.ConvertAll(Coefficients, c => c.Name));
        (double value, SparseVector gradient) = Evaluate(parsed, Linear.Values);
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
    private bool IsFiniteContrast(CoefficientExpression expression, double value, SparseVector gradient)
    {
        double[] along = Optimum.Separation!.Free.Generic(Linear.Values.Length),
            moved = Vectors.Sum(Linear.Values, 1, along);
        return LinearEstimate.Along(gradient, along) == 0
            && Math.Abs(Evaluate(expression, moved).Value - value)
                <= Unchanged * (Math.Abs(value) + gradient.DotOfSizes(moved));
    }

    private (double Value, SparseVector Gradient) Evaluate(CoefficientExpression expression, double[] values)
    {
        var slopes = new double[Reported.Length];
        double value = expression.Evaluate(Array.ConvertAll(Reported, column => values[column]), slopes);
        var gradient = new SparseVector();
        gradient.Add(Reported, slopes);
        return (value, gradient);
    }

    /// <summary>The same fit, whose analyses another token stops.</summary>
    public FittedModel With(CancellationToken cancellation)
    {
        var copy = (FittedModel)MemberwiseClone();
        Observations rows = Optimum.Rows with
        {
            Parallelism = Optimum.Rows.Parallelism with { Cancellation = cancellation },
        };
        (copy.Problem, copy.Optimum) = (Problem.With(cancellation), Optimum with { Rows = rows });
        return copy;
    }
}
