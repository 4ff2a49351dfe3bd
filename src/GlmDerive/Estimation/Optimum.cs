using GlmDerive.Estimation.Degeneracy;
using GlmDerive.Estimation.Paths;
using GlmDerive.Estimation.Variances;
using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation;

/// <summary>Where a search ended, with all that is irregular about it.</summary>
/// <param name="Rows">The rows, with any shape at its value here and any separated rows set aside.</param>
/// <param name="At">The last pass.</param>
/// <param name="Position">That pass's position, and the step from it that was too short to be worth another.</param>
/// <param name="Estimable">The columns that are not aliased.</param>
internal sealed record Optimum(Observations Rows, Point At, double[] Position, Parametrisation Estimable)
{
    /// <summary>By column; 0 for one that is aliased, or that stands for a direction of separation.</summary>
    public double[] Coefficients { get; } = At.Columns.CoefficientsAt(Position);

    public GlmObservations GlmRows => (GlmObservations)Rows;

    public LinearPredictor[] Predictors => LinearPredictor.At(At.Columns, Position);

    public List<NullDirection> Aliased { get; init; } = [];

    public Recession? Separation { get; init; }

    /// <summary>The estimable columns, with a penalised one counted by the share that it is not shrunk.</summary>
    public double EffectiveRank => Path?.EffectiveRank ?? Estimable.Count - (Variances?.Shrinkage ?? 0);

    /// <summary>Every direction that the fit cannot see.</summary>
    public List<NullDirection> Unseen => [.. Aliased, .. Separation?.Free ?? []];

    /// <summary>Some mean is at the edge of its range.</summary>
    public bool IsOnBoundary => PinnedAtZero is not null;

    /// <summary>
    /// On a boundary, which coefficients it holds at 0. <see cref="Coefficients"/> are interior by the barrier's last
    /// weight.
    /// </summary>
    public bool[]? PinnedAtZero { get; init; }

    public ShapeEstimate? Shape { get; init; }

    public int Iterations { get; init; }

    /// <summary>Null unless the fit has an elastic net.</summary>
    public PathEstimate? Path { get; init; }

    /// <summary>Null unless it has smooths or random effects.</summary>
    public VarianceEstimate? Variances { get; init; }

    /// <summary>
    /// How much worse than a fuller fit this is, in units of deviance. With an estimated shape, twice the fall in
    /// log-likelihood stands for that.
    /// </summary>
    public double RiseOver(Optimum full) =>
        Variances is not null ? (Variances.Criterion - full.Variances!.Criterion) * full.Variances.Dispersion
        : Shape is not null ? 2 * (full.Shape!.LogLikelihood - Shape.LogLikelihood) * GlmRows.Plan.FixedDispersion
        : double.IsFinite(full.At.Totals.Deviance)
            ? At.Totals.Deviance - full.At.Totals.Deviance + (At.Totals.Penalty - full.At.Totals.Penalty)
        : At.Objective - full.At.Objective;
}

/// <summary>An estimated shape, with the log-likelihood and its derivatives there.</summary>
/// <param name="Position">The shape, mapped from its set to the whole line.</param>
/// <param name="LogLikelihood">ℓ.</param>
/// <param name="Score">∂ℓ/∂k.</param>
/// <param name="Information">−∂²ℓ/∂k².</param>
/// <param name="Joint">The factor of the observed information of the coordinates and then the shape.</param>
internal sealed record ShapeEstimate(
    double Position,
    double LogLikelihood,
    double Score,
    double Information,
    IInformation Joint
)
{
    /// <summary>The end of its set that the shape runs to, if it does.</summary>
    public double? Limit { get; init; }

    /// <summary>−∂²ℓ/∂k² with the coefficients following the shape; 0 where it is not known.</summary>
    public double ProfileInformation =>
        Joint is CholeskyFactor dense && dense.Lower.Row(dense.Order - 1)[..^1] is var cross
            ? Information - Spans.Dot(cross, cross)
        : Joint.SmallestPivot > 0 ? 1 / Joint.Solve(Vectors.Unit(Joint.Norms.Length, Joint.Norms.Length - 1))[^1]
        : 0;
}
