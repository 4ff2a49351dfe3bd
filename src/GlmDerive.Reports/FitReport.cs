using GlmDerive.Families;
using GlmDerive.Foundation;
using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Likelihoods;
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
        (Warnings, cancellation) = (analysis.Warnings, analysis.Options.CancellationToken);
        document = analysis is GlmAnalysis glm
            ? Page(glm, residualSeed)
            : Page((LikelihoodAnalysis)analysis, residualSeed);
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
        return new FitReport(new GlmAnalysis(fit, options.Request), options.Seed);
    }

    /// <summary>Makes the report of a likelihood fit, which reads the fit's rows again.</summary>
    /// <param name="fit">
    /// The fit. If it kept its <see cref="LikelihoodFit.Trace"/>, the iterations are plotted too.
    /// </param>
    /// <param name="options">Null for the defaults.</param>
    /// <exception cref="GlmInputException">
    /// An option was refused, as <see cref="ReportOptions.VariancePower"/> is.
    /// </exception>
    /// <exception cref="GlmConvergenceException">A model without one of the terms could not be fitted.</exception>
    public static FitReport Of(LikelihoodFit fit, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(fit);
        options ??= new ReportOptions();
        return new FitReport(new LikelihoodAnalysis(fit, options.Request), options.Seed);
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

    private static Document Page(GlmAnalysis analysis, int residualSeed)
    {
        GlmFit fit = analysis.Fit;
        var sample = new RowSample(fit);
        var scale = new FittedScale(fit, sample);
        var mathematics = new Mathematics(fit);
        var covariates = new Covariates(
            fit.Design.Encoding.Variables,
            [.. sample.Random.Select(row => row.Cells)],
            sample.IsWhole
        );
        Notice[] remark = analysis.Dispersion is { Remark: { } text } check
            ? [new Notice(check.IsOverdispersed ? "Warning." : "Note.", text)]
            : [];
        return new Document(
            Title(fit.Family.Name, analysis),
            [
                new Listing(fit.Formula),
                .. Notices(analysis),
                .. remark,
                .. ModelSection.Of(analysis, mathematics),
                .. CoefficientSection.Of(analysis),
                .. TermSection.Of(analysis),
                .. PathSection.Of(analysis),
                .. ShrunkTermSection.Of(analysis, _ => covariates),
                .. EffectSection.Of(fit, covariates, scale, analysis.Level),
                .. CalibrationSection.Of(fit, scale, analysis.Level),
                .. ResidualSection.Of(fit, sample, scale, residualSeed),
                .. ConvergenceSection.Of(analysis),
                .. CoefficientSection.Appendix(analysis),
                .. mathematics.Derivation(),
            ]
        );
    }

    private static Document Page(LikelihoodAnalysis analysis, int residualSeed)
    {
        var sample = new LikelihoodSample(analysis.Fit, residualSeed);
        return new Document(
            Title(analysis.Fit.Name, analysis),
            [
                new Listing(analysis.Fit.Formula),
                .. Notices(analysis),
                .. PartSection.Model(analysis),
                .. CoefficientSection.Of(analysis),
                .. TermSection.Of(analysis),
                .. PathSection.Of(analysis),
                .. ShrunkTermSection.Of(analysis, sample.CovariatesOf),
                .. analysis.Choice.Categories is null
                    ? DensitySection.Of(analysis, sample)
                    : CategorySection.Of(analysis, sample),
                .. ConvergenceSection.Of(analysis),
                .. CoefficientSection.Appendix(analysis),
                .. PartSection.Derivation(analysis),
            ]
        );
    }

    private static string Title(string name, FitAnalysis analysis) =>
        $"{DeclaredName.Spoken(name)} model of {analysis.Design.ResponseName}";

    private static IEnumerable<Notice> Notices(FitAnalysis analysis) =>
        analysis
            .Warnings.Select(warning => new Notice($"Warning ({warning.Code}).", warning.Message))
            .Concat(analysis.Design.Executor.Sample is { Stride: > 1 } sample ? [AboutSample(sample.Table)] : []);

    private static Notice AboutSample(Table sample) =>
        new(
            "Note.",
            "The estimates and tests come from all the rows. The plots, the deciles and the influential rows come "
                + $"from a random sample of {Figures.Count(sample.RowCount, "row")}."
        );
}
