using GlmDerive.Designs;
using GlmDerive.Inference;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Summaries;

/// <summary>
/// A fit of either kind, and the further analyses that were asked of it. Every form of output is written from one.
/// </summary>
internal abstract class FitAnalysis
{
    private readonly AnalysisRequest request;

    protected FitAnalysis(FittedModel fitted, Design design, AnalysisRequest request)
    {
        (Fitted, Design, this.request) = (fitted, design, request);

        // First, so that a misspelt name is refused before a long profile.
        List<IntervalEstimate> estimates = [];
        foreach (string expression in request.Estimates)
        {
            estimates.Add(fitted.Estimate(expression, Level));
        }

        Estimates = estimates;
        Intervals =
            request.Intervals is not null || Exponentiates
                ? fitted.Intervals(request.Intervals ?? IntervalMethod.Wald, Level)
                : null;
    }

    public FittedModel Fitted { get; }

    public Design Design { get; }

    public FitOptions Options => Fitted.Problem.Options;

    public IReadOnlyList<Coefficient> Coefficients => Fitted.Coefficients;

    public abstract IReadOnlyList<PredictorLayout> Predictors { get; }

    public long Observations => Fitted.Problem.RowCount;

    public int Iterations => Fitted.Optimum.Iterations;

    public abstract bool Converged { get; }

    public abstract double? LogLikelihood { get; }

    public abstract double? Aic { get; }

    public abstract double? Bic { get; }

    public abstract IReadOnlyList<FitIteration> Trace { get; }

    /// <summary>The name of a coefficient's test.</summary>
    public string Statistic => Fitted.TestDegreesOfFreedom is null ? "z" : "t";

    /// <summary>Where the standard errors come from; null for a GLM's usual source.</summary>
    public string? StandardErrors =>
        Options.Cluster is not null
            ? $"robust{(Options.Covariance == CovarianceKind.HC1 ? " (HC1)" : "")}, by "
                + string.Join(
                    " and ",
                    Design.Clusters.Select(way =>
                        $"the {Foundation.Figures.Count(way.Levels.Length, "cluster")} of {way.Label}"
                    )
                )
        : Options.IsRobust ? $"robust ({Options.Covariance})"
        : Information;

    public string? DataName { get; init; }

    public double Level => request.Level;

    public IReadOnlyList<IntervalEstimate>? Intervals { get; }

    public bool HasProfileIntervals => request.Intervals == IntervalMethod.Profile;

    /// <summary>The <see cref="Intervals"/> are shown as ratios too.</summary>
    public bool Exponentiates => request.Exponentiate;

    /// <summary>Sentences that say what the ratios are ratios of, where the link does not make it plain.</summary>
    public virtual string? RatioNote => null;

    public TermTable? Terms { get; protected init; }

    public IReadOnlyList<IntervalEstimate> Estimates { get; }

    public IntervalEstimate? VariancePower { get; protected init; }

    public bool ShowsTrace => request.ShowTrace;

    /// <summary>The fit's own, and those about the analyses.</summary>
    public IReadOnlyList<GlmWarning> Warnings =>
        field ??= [
            .. FitWarnings,
            .. Intervals?.Select(interval => interval.Warning).OfType<GlmWarning>() ?? [],
            .. Caveats.Warnings(this),
        ];

    /// <summary>Why exp(estimate) is not the ratio that a reader would take it for; null if it is.</summary>
    public abstract string? RatioCaveat { get; }

    protected abstract IReadOnlyList<GlmWarning> FitWarnings { get; }

    /// <summary>The <see cref="StandardErrors"/> where they are not robust.</summary>
    protected abstract string? Information { get; }
}
