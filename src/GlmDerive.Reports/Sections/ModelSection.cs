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

    public static IEnumerable<Block> Of(FitAnalysis analysis, Mathematics mathematics)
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
                    Definitions(fit),
                    Weights(fit),
                    Symbols(fit),
                    Method(analysis),
                    Subset(fit)
                )
            ),
            .. mathematics.Model(),
            new Facts([.. KeyFigures(analysis).Where(figure => figure.Value != None)]),
        ];
    }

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
        DesignTerm[] terms = fit.Design.Layout.Terms;
        Prose subject =
            fit.Link.Parameter is { } parameter ? Prose.Of($"Its parameter {new Code(parameter)}")
            : fit.Model.Formulas.StatisticIsResponse ? Prose.Of($"Its mean")
            : $"The mean of its sufficient statistic T";
        Prose dependence =
            terms.Length == 0
                ? $"depends on no term"
                : Prose.Of(
                    $"depends on {Prose.List(terms.Select(term => Prose.Of($"{new Code(term.Name)}")), MaxNamed)}"
                );
        string offset = fit.Design.HasOffset ? ", with an offset whose coefficient is held at 1" : "";
        return $"{subject} {dependence} through the {fit.Link.Plain.Name} link{offset}.";
    }

    private static Prose? Definitions(GlmFit fit)
    {
        Prose[] definitions = [.. (fit.Options.Definitions ?? []).Select(text => Prose.Of($"{new Code(text)}"))];
        return definitions.Length == 0 ? null : Prose.Of($"It defines {Prose.List(definitions, MaxNamed)}.");
    }

    private static Prose? Subset(GlmFit fit) =>
        fit.Options.Subset is { } condition ? Prose.Of($"Only rows where {new Code(condition)} were read.") : null;

    private static Prose? Weights(GlmFit fit) =>
        fit.Options.Weights is { } column ? Prose.Of($"Rows are weighted by {new Code(column)}.") : null;

    private static Prose? Symbols(GlmFit fit)
    {
        Prose[] settings =
        [
            .. fit
                .Family.Symbols.Select(symbol =>
                    fit.Options.SymbolColumns?.GetValueOrDefault(symbol.Name) is { } column
                        ? Prose.Of($"{new Code(symbol.Name)} is read from the column {new Code(column)}")
                    : symbol is { Value: { } value } and not { Role: SymbolRole.PriorWeight, Value: 1 }
                        ? Prose.Of($"{new Code(symbol.Name)} is fixed at {Brief(value)}")
                    : null
                )
                .OfType<Prose>(),
        ];
        return settings.Length == 0 ? null : Prose.Of($"The family’s {Prose.List(settings)}.");
    }

    private static Prose Method(FitAnalysis analysis)
    {
        GlmFit fit = analysis.Fit;
        string method =
            fit.Options.Firth ? "Firth’s penalised likelihood"
            : fit.Family.HasDensity ? "maximum likelihood"
            : "quasi-likelihood";
        string source = Path.GetFileName(Path.TrimEndingDirectorySeparator(analysis.DataName ?? fit.Design.Data.Name));
        return $"It was fitted by {method} to {Count(fit.Observations, "row")} of {new Code(source)}.";
    }

    private static IEnumerable<(string Label, string Value)> KeyFigures(FitAnalysis analysis)
    {
        const int Digits = 5;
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
            ? ("Dispersion, estimated", Significant(fit.Dispersion))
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

        yield return ("Log-likelihood", Significant(fit.LogLikelihood, Digits));
        yield return ("AIC", Significant(fit.Aic, Digits));
        yield return ("BIC", Significant(fit.Bic, Digits));
    }
}
