using GlmDerive.Foundation;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Likelihoods;

namespace GlmDerive.Summaries;

/// <summary>A likelihood fit with its analyses.</summary>
internal sealed class LikelihoodAnalysis : FitAnalysis
{
    public LikelihoodAnalysis(LikelihoodFit fit, AnalysisRequest request)
        : base(fit.Fitted, fit.Design, Checked(request))
    {
        Fit = fit;
        Terms = request.TestTerms ? TermTable.Of(fit) : null;
    }

    public LikelihoodFit Fit { get; }

    public LikelihoodStructure Structure => Fit.Structure;

    public LikelihoodChoice Choice => Structure.Choice;

    /// <summary>Null unless the response is <c>Surv</c>. It reads the rows again.</summary>
    public CensoringCounts? Censoring => Design.IsCensored ? field ??= CensoringCounts.Of(Fit) : null;

    public override IReadOnlyList<PredictorLayout> Predictors => Structure.Layout.Predictors;

    public override bool Converged => Fit.Converged;

    public override double? LogLikelihood => Fit.LogLikelihood;

    public override double? Aic => Fit.Aic;

    public override double? Bic => Fit.Bic;

    public override IReadOnlyList<FitIteration> Trace => Fit.Trace;

    public override string? RatioNote => Exponentiates ? Ratios.Note : null;

    public override string? RatioCaveat => Ratios.Caveat;

    protected override IReadOnlyList<GlmWarning> FitWarnings => Fit.Warnings;

    protected override string Information => "from the joint observed information";

    private PartRatios Ratios => field ??= PartRatios.Of(Fit);

    /// <exception cref="GlmInputException">It asks for what only a GLM has.</exception>
    public static AnalysisRequest Checked(AnalysisRequest request) =>
        request.VariancePower
            ? throw new GlmInputException(
                "usage",
                $"{Advice.Option("ReportOptions.VariancePower", "--variance-power")} helps to choose a GLM's "
                    + "family from its residuals, and has no meaning for a likelihood fit. "
                    + "Leave it out, and compare densities by AIC."
            )
            : request;
}
