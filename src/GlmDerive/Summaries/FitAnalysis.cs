using GlmDerive.Designs;
using GlmDerive.Estimation.Variances;
using GlmDerive.Foundation;
using GlmDerive.Inference;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Passes.Rows;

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
            request.Intervals is { } method ? fitted.Intervals(method, Level)
            : Exponentiates ? fitted.WaldIntervals(Level)
            : null;
    }

    public FittedModel Fitted { get; }

    public Design Design { get; }

    public FitOptions Options => Fitted.Problem.Options;

    public IReadOnlyList<Coefficient> Coefficients => Fitted.Coefficients;

    public abstract IReadOnlyList<PredictorLayout> Predictors { get; }

    public long Observations => Fitted.Problem.RowCount;

    /// <summary>A weight is a number of trials, or of cases in a level of the response.</summary>
    public bool WeightsAreCounts =>
        Fitted.Problem.Observations
            is GlmObservations { Plan.Trials: not SymbolSources.None }
                or LikelihoodObservations
            {
                Structure: CategoryStructure or DensityStructure { Sources.Trials: not SymbolSources.None }
            };

    public int Iterations => Fitted.Optimum.Iterations;

    /// <summary>How a model with a penalty, smooths or random effects was fitted; null for any other.</summary>
    public string? Method =>
        Fitted.Terms switch
        {
            { Penalty: { } penalty } =>
                $"{(penalty.Alpha == 1 ? "the lasso" : penalty.Alpha == 0 ? "a ridge" : $"an elastic net with α = {Figures.Short(penalty.Alpha)}")}, at λ = {Figures.Short(penalty.Lambda)}",
            { Method: VarianceMethod.Smoothing } => "penalised likelihood, with the smoothness chosen by REML",
            { Method: VarianceMethod.Restricted } => "REML, in Laplace's approximation",
            { Method: not null } => "maximum likelihood, in Laplace's approximation",
            _ => null,
        };

    public abstract bool Converged { get; }

    public abstract double? LogLikelihood { get; }

    public abstract double? Aic { get; }

    public abstract double? Bic { get; }

    public abstract IReadOnlyList<FitIteration> Trace { get; }

    /// <summary>The name of a coefficient's test.</summary>
    public string Statistic => Fitted.TestDegreesOfFreedom is null ? "z" : "t";

    /// <summary>Where the standard errors come from; null for a GLM's usual source.</summary>
    public string? StandardErrors =>
        Options.Penalty is not null ? "none, since a penalty would make them invalid"
        : Fitted.Terms?.Method is { } method
            ? (
                method == VarianceMethod.Smoothing
                    ? "Bayesian, given the smoothing parameters"
                    : "from the Hessian of the Laplace approximation"
            )
        : Options.Cluster is not null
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
