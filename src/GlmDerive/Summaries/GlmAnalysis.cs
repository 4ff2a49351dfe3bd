using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Summaries;

/// <summary>A GLM with its analyses.</summary>
internal sealed class GlmAnalysis : FitAnalysis
{
    public GlmAnalysis(GlmFit fit, AnalysisRequest request)
        : base(fit.Fitted, fit.Design, request)
    {
        Fit = fit;
        VariancePower = request.VariancePower ? fit.EstimateVariancePower(Level) : null;
        Terms = request.TestTerms ? TermTable.Of(fit) : null;
    }

    public GlmFit Fit { get; }

    public DispersionCheck Dispersion => field ??= DispersionCheck.Of(Fit);

    public override IReadOnlyList<PredictorLayout> Predictors => ModelLayout.Of(Design.Layout).Predictors;

    public override bool Converged => Fit.Converged;

    public override double? LogLikelihood => Fit.LogLikelihood;

    public override double? Aic => Fit.Aic;

    public override double? Bic => Fit.Bic;

    public override IReadOnlyList<FitIteration> Trace => Fit.Trace;

    public override string? RatioCaveat => Caveats.OfRatios(Fit);

    protected override IReadOnlyList<GlmWarning> FitWarnings => Fit.Warnings;

    protected override string? Information =>
        Fit.Linear.ShapeRoot is not null ? $"from the observed information, jointly with {Fit.Nuisance!.Name}"
        : Options.Covariance == CovarianceKind.Observed ? "from the observed information"
        : null;
}
