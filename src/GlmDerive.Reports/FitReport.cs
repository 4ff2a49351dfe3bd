using GlmDerive.Families;
using GlmDerive.Foundation;
using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Sections;
using GlmDerive.Summaries;

namespace GlmDerive.Reports;

/// <summary>
/// A fit as one page, as <c>glmderive fit --report</c> writes it: the model, its plots and its derivation.
/// </summary>
public sealed class FitReport
{
    private readonly Document document;
    private readonly CancellationToken cancellation;

    internal FitReport(FitAnalysis analysis, int residualSeed)
    {
        GlmFit fit = analysis.Fit;
        var sample = new RowSample(fit);
        var scale = new FittedScale(fit, sample);
        var mathematics = new Mathematics(fit);
        (Warnings, cancellation) = (analysis.Warnings, fit.Options.CancellationToken);
        document = new Document(
            $"{DeclaredName.Spoken(fit.Family.Name)} model of {fit.Design.ResponseName}",
            [
                new Listing(fit.Formula),
                .. Notices(analysis),
                .. ModelSection.Of(analysis, mathematics),
                .. CoefficientSection.Of(analysis),
                .. TermSection.Of(analysis),
                .. new EffectSection(fit, sample, scale, analysis.Level).Blocks(),
                .. CalibrationSection.Of(fit, scale, analysis.Level),
                .. ResidualSection.Of(fit, sample, scale, residualSeed),
                .. ConvergenceSection.Of(fit),
                .. CoefficientSection.Appendix(analysis),
                .. mathematics.Derivation(),
            ]
        );
        Plots =
        [
            .. document
                .Blocks.OfType<Gallery>()
                .SelectMany(gallery => gallery.Charts)
                .Select(chart => new ReportPlot(chart)),
        ];
    }

    /// <summary>The plots, in the order of the page.</summary>
    public IReadOnlyList<ReportPlot> Plots { get; }

    /// <summary>The warnings that head the page: the fit's own, and those about the analyses.</summary>
    public IReadOnlyList<GlmWarning> Warnings { get; }

    /// <summary>Makes the report, which reads the fit's rows again.</summary>
    /// <param name="fit">The fit. If it kept its <see cref="GlmFit.Trace"/>, the iterations are plotted too.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <exception cref="GlmInputException">An option was refused.</exception>
    /// <exception cref="GlmConvergenceException">A model without one of the terms could not be fitted.</exception>
    public static FitReport Of(GlmFit fit, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(fit);
        options ??= new ReportOptions();
        var request = new AnalysisRequest
        {
            Level = options.Level,
            Intervals = options.Intervals,
            Exponentiate = options.Exponentiate,
            TestTerms = options.TestTerms,
            Estimates = options.Estimates ?? [],
            VariancePower = options.VariancePower,
        };
        return new FitReport(new FitAnalysis(fit, request), options.Seed);
    }

    /// <summary>The page, which has no script and fetches nothing.</summary>
    public string ToHtml() => Html.Write(document);

    /// <summary>Writes the page whole or not at all.</summary>
    /// <param name="path">The file, which is replaced if it exists.</param>
    /// <exception cref="GlmInputException">The file cannot be written.</exception>
    public void Save(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        AtomicFile.WriteText(path, writer => writer.Write(ToHtml()), cancellation);
    }

    private static IEnumerable<Notice> Notices(FitAnalysis analysis)
    {
        IEnumerable<Notice> warnings = analysis.Warnings.Select(warning => new Notice(
            $"Warning ({warning.Code}).",
            warning.Message
        ));
        return analysis.Dispersion is { Remark: { } remark } check
            ? warnings.Append(new Notice(check.IsOverdispersed ? "Warning." : "Note.", remark))
            : warnings;
    }
}
