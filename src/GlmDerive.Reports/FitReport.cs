using GlmDerive.Families;
using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Sections;
using GlmDerive.Summaries;

namespace GlmDerive.Reports;

/// <summary>The page that <c>fit --report</c> writes.</summary>
internal static class FitReport
{
    /// <summary>The fit must have kept its trace.</summary>
    public static void Write(FitAnalysis analysis, int residualSeed, TextWriter writer)
    {
        GlmFit fit = analysis.Fit;
        var sample = new RowSample(fit);
        var scale = new FittedScale(fit, sample);
        var mathematics = new Mathematics(fit);
        writer.Write(
            Html.Write(
                new Document(
                    $"{DeclaredName.Spoken(fit.Family.Name)} model of {fit.Design.ResponseName}",
                    [
                        new Listing(fit.Formula),
                        .. fit.Warnings.Select(warning => new Notice($"Warning ({warning.Code}).", warning.Message)),
                        .. FitRemarks.Overdispersion(fit) is { } remark
                            ? [new Notice("Warning.", remark)]
                            : (Block[])[],
                        .. ModelSection.Of(analysis, mathematics),
                        .. CoefficientSection.Of(analysis),
                        .. new EffectSection(fit, sample, scale, analysis.Level).Blocks(),
                        .. CalibrationSection.Of(fit, sample, scale, analysis.Level),
                        .. ResidualSection.Of(fit, sample, scale, residualSeed),
                        .. SearchSection.Of(fit),
                        .. CoefficientSection.Appendix(analysis),
                        .. mathematics.Derivation(),
                    ]
                )
            )
        );
    }
}
