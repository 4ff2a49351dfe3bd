using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.Reports.Documents;
using GlmDerive.Summaries;
using static GlmDerive.Foundation.Figures;
using static GlmDerive.Reports.Documents.Numerals;

namespace GlmDerive.Reports.Sections;

/// <summary>The model in words and in mathematics, and the figures of the whole fit.</summary>
internal static class ModelSection
{
    /// <summary>A longer list would not read as a sentence.</summary>
    private const int MaxNamed = 12;

    /// <summary>Enough to compare the deviances or the criteria of two fits.</summary>
    private const int Digits = 5;

    public static IEnumerable<Block> Of(GlmAnalysis analysis, Mathematics mathematics)
    {
        GlmFit fit = analysis.Fit;
        return
        [
            new Heading(1, "The model"),
            new Paragraph(
                Prose.Join(
                    " ",
                    Response(fit),
                    Mean(fit),
                    Fitting(analysis, "family", SymbolSetting.Of(fit.Family, fit.Options.SymbolColumns), Method(fit))
                )
            ),
            .. mathematics.Model(),
            new Facts([.. KeyFigures(analysis).Concat(Criteria(analysis)).Where(figure => figure.Value != None)]),
        ];
    }

    /// <summary>The definitions, the weights, the symbols that were set, the method and the rows.</summary>
    /// <param name="analysis">The fit.</param>
    /// <param name="owner">What has the symbols.</param>
    /// <param name="settings">Those that were set.</param>
    /// <param name="method">How it was fitted.</param>
    public static Prose Fitting(FitAnalysis analysis, string owner, List<SymbolSetting> settings, string method)
    {
        FitOptions options = analysis.Options;
        Prose[] definitions = [.. (options.Definitions ?? []).Select(text => Prose.Of($"{new Code(text)}"))];
        string source = Path.GetFileName(
            Path.TrimEndingDirectorySeparator(analysis.DataName ?? analysis.Design.Data.Name)
        );
        return Prose.Join(
            " ",
            definitions.Length == 0 ? null : Prose.Of($"It defines {Prose.List(definitions, MaxNamed)}."),
            options.Weights is { } column ? Prose.Of($"Rows are weighted by {new Code(column)}.") : null,
            settings.Count == 0 ? null : Prose.Of($"The {owner}’s {Prose.List(settings.Select(Setting))}."),
            Prose.Of(
                $"It was fitted by {analysis.Method ?? method} to {Count(analysis.Observations, "row")} of "
                    + $"{new Code(source)}."
            ),
            options.Subset is { } condition ? Prose.Of($"Only rows where {new Code(condition)} were read.") : null
        );
    }

    public static Prose Dependence(DesignLayout layout) =>
        layout.Terms.Length == 0
            ? $"depends on no term"
            : Prose.Of(
                $"depends on {Prose.List(layout.Terms.Select(term => Prose.Of($"{new Code(term.Name)}")), MaxNamed)}"
            );

    public static string Offset(bool hasOffset) => hasOffset ? ", with an offset whose coefficient is held at 1" : "";

    public static (string Label, string Value)[] Criteria(FitAnalysis analysis) =>
        [
            ("Log-likelihood", Significant(analysis.LogLikelihood, Digits)),
            ("AIC", Significant(analysis.Aic, Digits)),
            ("BIC", Significant(analysis.Bic, Digits)),
        ];

    private static Prose Response(GlmFit fit)
    {
        Prose? coding = fit.Design.ResponseLevels is [var failure, var success]
            ? Prose.Of($", counted as 1 for {new Code(success)} and 0 for {new Code(failure)},")
            : null;
        string verb = fit.Family.HasDensity ? "follows" : "has the variance of";
        return $"The response {new Code(fit.Design.ResponseName!)}{coding} {verb} the "
            + $"{DeclaredName.Spoken(fit.Family.Name)} family.";
    }

    private static Prose Mean(GlmFit fit)
    {
        Prose subject =
            fit.Link.Parameter is { } parameter ? Prose.Of($"Its parameter {new Code(parameter)}")
            : fit.Model.Formulas.StatisticIsResponse ? Prose.Of($"Its mean")
            : $"The mean of its sufficient statistic T";
        return $"{subject} {Dependence(fit.Design.Layout)} through the {fit.Link.Plain.Name} "
            + $"link{Offset(fit.Design.HasOffset)}.";
    }

    private static Prose Setting(SymbolSetting set) =>
        set.Column is null
            ? Prose.Of($"{new Code(set.Name)} is fixed at {Brief(set.Value)}")
            : Prose.Of($"{new Code(set.Name)} is read from the column {new Code(set.Column)}");

    private static string Method(GlmFit fit) =>
        fit.Options.Firth ? "Firth’s penalised likelihood"
        : fit.Family.HasDensity ? "maximum likelihood"
        : "quasi-likelihood";

    private static IEnumerable<(string Label, string Value)> KeyFigures(GlmAnalysis analysis)
    {
        GlmFit fit = analysis.Fit;
        yield return ("Observations", Count(fit.Observations));
        yield return ($"Deviance ({Count(fit.ResidualDegreesOfFreedom)} df)", Significant(fit.Deviance, Digits));
        yield return ($"Null deviance ({Count(fit.NullDegreesOfFreedom)} df)", Significant(fit.NullDeviance, Digits));
        yield return (
            "Deviance explained",
            fit is { NullDeviance: > 0 and var all, Deviance: { } left }
                ? Decimals(100 * (1 - (left / all)), 1) + "%"
                : None
        );
        yield return fit.DispersionIsEstimated
            ? (
                fit.DispersionIsMaximumLikelihood ? "Dispersion, by maximum likelihood" : "Dispersion, estimated",
                Significant(fit.Dispersion)
            )
            : ("Dispersion, fixed", fit.Dispersion == 1 ? None : Brief(fit.Dispersion));
        if (!fit.DispersionIsEstimated)
        {
            yield return ("Pearson’s χ²/df", Significant(analysis.Dispersion.PearsonRatio));
        }

        if (fit.Nuisance is { IsEstimated: true } nuisance)
        {
            yield return nuisance.StandardError is { } error
                ? ($"{nuisance.Name} (standard error)", $"{Significant(nuisance.Value)} ({Significant(error, 3)})")
                : ($"{nuisance.Name}, estimated", Significant(nuisance.Value));
        }

        if (analysis.VariancePower is { Estimate: not null } power)
        {
            yield return (
                $"Variance power ({Percent(analysis.Level)} interval)",
                $"{Decimals(power.Estimate, 2)} ({Decimals(power.Lower, 2)} to {Decimals(power.Upper, 2)})"
            );
        }
    }
}
