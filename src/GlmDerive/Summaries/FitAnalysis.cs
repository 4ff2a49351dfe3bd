namespace GlmDerive.Summaries;

/// <summary>A fit, and the further analyses that were asked of it. Every form of output is written from one.</summary>
internal sealed class FitAnalysis
{
    private readonly AnalysisRequest request;

    public FitAnalysis(GlmFit fit, AnalysisRequest request)
    {
        (Fit, this.request) = (fit, request);

        // First, so that a misspelt name is refused before a long profile.
        List<IntervalEstimate> estimates = [];
        foreach (string expression in request.Estimates)
        {
            estimates.Add(fit.Estimate(expression, Level));
        }

        Estimates = estimates;
        VariancePower = request.VariancePower ? fit.EstimateVariancePower(Level) : null;
        Intervals =
            request.Intervals is not null || Exponentiates
                ? fit.Intervals(request.Intervals ?? IntervalMethod.Wald, Level)
                : null;
        Terms = request.TestTerms ? new TermTable(fit, fit.TestTerms()) : null;
    }

    public GlmFit Fit { get; }

    public string? DataName { get; init; }

    public double Level => request.Level;

    public IReadOnlyList<IntervalEstimate>? Intervals { get; }

    public bool HasProfileIntervals => request.Intervals == IntervalMethod.Profile;

    /// <summary>The <see cref="Intervals"/> are shown as ratios too.</summary>
    public bool Exponentiates => request.Exponentiate;

    public TermTable? Terms { get; }

    public IReadOnlyList<IntervalEstimate> Estimates { get; }

    public IntervalEstimate? VariancePower { get; }

    public DispersionCheck Dispersion => field ??= DispersionCheck.Of(Fit);

    public bool ShowsTrace => request.ShowTrace;

    /// <summary>The fit's own, and those about the analyses.</summary>
    public IReadOnlyList<GlmWarning> Warnings =>
        field ??= [
            .. Fit.Warnings,
            .. Intervals?.Select(interval => interval.Warning).OfType<GlmWarning>() ?? [],
            .. Caveats.Warnings(this),
        ];

    /// <summary>The summary alone.</summary>
    public static FitAnalysis Of(GlmFit fit) => new(fit, new AnalysisRequest());
}
