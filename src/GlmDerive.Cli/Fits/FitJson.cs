using System.Text.Json;
using GlmDerive.Designs;
using GlmDerive.Formulas;
using GlmDerive.Foundation;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Results;
using GlmDerive.Summaries;
using GlmDerive.Tables;

namespace GlmDerive.Cli.Fits;

/// <summary>A fit as <c>--format json</c> writes it.</summary>
internal static class FitJson
{
    public static void Write(Utf8JsonWriter json, FitAnalysis analysis, bool withCovariance)
    {
        json.WriteString("formula", analysis.Design.Formula);
        WriteSelection(json, analysis.Options);
        if (analysis is GlmAnalysis glm)
        {
            WriteGlm(json, glm);
        }
        else
        {
            WriteLikelihoodFit(json, (LikelihoodAnalysis)analysis);
        }

        if (analysis.Fitted.Terms is { } terms)
        {
            json.WriteTerms(terms, withPath: true);
            WriteAbsorbed(json, analysis.Design);
        }

        WriteCovariance(json, analysis, withCovariance);
        WriteAnalyses(json, analysis);
    }

    private static void WriteGlm(Utf8JsonWriter json, GlmAnalysis analysis)
    {
        GlmFit fit = analysis.Fit;
        WriteOptimum(json, analysis, fit.Family.Name, fit.Link.Name, parts: null);
        json.WriteFigure("deviance", fit.Deviance);
        json.WriteFigure("nullDeviance", fit.NullDeviance);
        json.WriteNumber("residualDegreesOfFreedom", fit.Observations - fit.EffectiveDegreesOfFreedom);
        json.WriteNumber("nullDegreesOfFreedom", fit.NullDegreesOfFreedom);
        json.WriteFigure("pearson", fit.Pearson);
        json.WriteBoolean("overdispersed", analysis.Dispersion.IsOverdispersed);
        json.WriteFigure("dispersion", fit.Dispersion);
        json.WriteBoolean("dispersionIsEstimated", fit.DispersionIsEstimated);
        WriteIfGiven(json, "dispersionMethod", fit.DispersionIsMaximumLikelihood ? "ml" : null);
        WriteCriteria(json, analysis);
        WriteNuisance(json, fit);
    }

    /// <summary>It has all the keys of a GLM, so that one reader serves both.</summary>
    private static void WriteLikelihoodFit(Utf8JsonWriter json, LikelihoodAnalysis analysis)
    {
        LikelihoodFit fit = analysis.Fit;
        WriteOptimum(
            json,
            analysis,
            fit.Name,
            fit.Parts[0].Link,
            [.. fit.Parts.SelectMany(part => Enumerable.Repeat(part.Name, part.Coefficients.Count))]
        );
        json.WriteNull("deviance");
        json.WriteNull("nullDeviance");
        json.WriteNumber("residualDegreesOfFreedom", fit.Observations - fit.EffectiveDegreesOfFreedom);
        json.WriteNull("nullDegreesOfFreedom");
        json.WriteNull("pearson");
        json.WriteBoolean("overdispersed", false);
        json.WriteNull("dispersion");
        json.WriteBoolean("dispersionIsEstimated", false);
        WriteCriteria(json, analysis);
        WriteNuisance(json, analysis);
        json.WriteObjects("parts", fit.Parts, part =>
        {
            json.WriteString("name", part.Name);
            json.WriteString("link", part.Link);
            json.WriteFigure("value", part.Value);
            json.WriteFigure("standardError", part.StandardError);
        });
    }

    private static void WriteOptimum(
        Utf8JsonWriter json,
        FitAnalysis analysis,
        string family,
        string link,
        string[]? parts
    )
    {
        json.WriteString("family", family);
        json.WriteString("link", link);
        json.WriteBoolean("converged", analysis.Converged);
        json.WriteNumber("iterations", analysis.Iterations);
        json.WriteNumber("observations", analysis.Observations);
        WriteCoefficients(json, analysis, parts);
    }

    private static void WriteCriteria(Utf8JsonWriter json, FitAnalysis analysis)
    {
        json.WriteFigure("logLikelihood", analysis.LogLikelihood);
        json.WriteFigure("aic", analysis.Aic);
        json.WriteFigure("bic", analysis.Bic);
    }

    private static void WriteSelection(Utf8JsonWriter json, FitOptions options)
    {
        if (options.Definitions is { Count: > 0 } definitions)
        {
            json.WriteStartArray("definitions");
            foreach (string definition in definitions)
            {
                json.WriteStringValue(definition);
            }

            json.WriteEndArray();
        }

        WriteIfGiven(json, "subset", options.Subset);
        WriteIfGiven(json, "truncateBelow", options.TruncateBelow);
        WriteIfGiven(json, "truncateAbove", options.TruncateAbove);
    }

    private static void WriteIfGiven(Utf8JsonWriter json, string key, string? text)
    {
        if (text is not null)
        {
            json.WriteString(key, text);
        }
    }

    private static void WriteCoefficients(Utf8JsonWriter json, FitAnalysis analysis, string[]? parts)
    {
        int index = -1;
        json.WriteObjects("coefficients", analysis.Coefficients, coefficient =>
        {
            index++;
            json.WriteCoefficient(coefficient);
            WriteIfGiven(json, "part", parts?[index]);
            if (analysis.Intervals?[index] is not { } interval)
            {
                return;
            }

            json.WriteFigure("lower", interval.Lower);
            json.WriteFigure("upper", interval.Upper);
            WriteRatios(json, analysis, interval);
        });
    }

    private static void WriteNuisance(Utf8JsonWriter json, GlmFit fit)
    {
        json.WriteStartObject("nuisance");
        if (fit.Nuisance is { } nuisance)
        {
            json.WriteFigure(nuisance.Name, nuisance.Value);
        }

        json.WriteEndObject();
        json.WriteStartObject("nuisanceStandardErrors");
        if (fit is { Nuisance: { IsEstimated: true } shape, DispersionIsEstimated: false })
        {
            json.WriteFigure(shape.Name, shape.StandardError);
        }

        json.WriteEndObject();
    }

    /// <summary>Each parameter or nuisance symbol that has one value, fitted or set.</summary>
    private static void WriteNuisance(Utf8JsonWriter json, LikelihoodAnalysis analysis)
    {
        ModelPart[] constants =
        [
            .. analysis.Fit.Parts.Where(part => part.IsConstant && analysis.Choice.FreeSymbols.Contains(part.Name)),
        ];
        json.WriteStartObject("nuisance");
        Array.ForEach(constants, part => json.WriteFigure(part.Name, part.Value));
        foreach (DeclaredSymbol symbol in analysis.Choice.Symbols)
        {
            if (symbol is { CanBeEstimated: true, Value: not null } && analysis.Choice.ColumnOf(symbol.Name) is null)
            {
                json.WriteFigure(symbol.Name, symbol.Value);
            }
        }

        json.WriteEndObject();
        json.WriteStartObject("nuisanceStandardErrors");
        Array.ForEach(constants, part => json.WriteFigure(part.Name, part.StandardError));
        json.WriteEndObject();
    }

    private static void WriteAbsorbed(Utf8JsonWriter json, Design design)
    {
        if (design.Encoding.Has(TermRole.Absorbed))
        {
            json.WriteObjects(
                "absorbed",
                design.Parts.SelectMany(part => part.Layout.Terms).Where(term => term.Role == TermRole.Absorbed),
                term =>
                {
                    json.WriteString("name", term.Name);
                    json.WriteNumber("levels", term.Factors[0].Levels.Length);
                }
            );
        }
    }

    private static void WriteCovariance(Utf8JsonWriter json, FitAnalysis analysis, bool isWanted)
    {
        if (!isWanted || analysis.Options.Penalty is not null || analysis.Coefficients.Count > DataLimits.Coefficients)
        {
            json.WriteNull("covariance");
            return;
        }

        json.WriteStartArray("covariance");
        for (int i = 0; i < analysis.Coefficients.Count; i++)
        {
            json.WriteStartArray();
            for (int j = 0; j < analysis.Coefficients.Count; j++)
            {
                json.WriteFigure(analysis.Fitted.CovarianceOf(i, j));
            }

            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    private static void WriteAnalyses(Utf8JsonWriter json, FitAnalysis analysis)
    {
        if (analysis.Terms is { } terms)
        {
            json.WriteObjects("terms", terms.Tests, term =>
            {
                json.WriteString("name", term.Name);
                json.WriteNumber("degreesOfFreedom", term.DegreesOfFreedom);
                json.WriteFigure("deviance", term.Deviance);
                json.WriteFigure("statistic", term.Statistic);
                json.WriteFigure("pValue", term.PValue);
                if (analysis.Options.IsRobust)
                {
                    json.WriteFigure("waldStatistic", term.WaldStatistic);
                    json.WriteFigure("waldPValue", term.WaldPValue);
                }
            });
        }

        if (analysis.Estimates.Count > 0)
        {
            json.WriteObjects("estimates", analysis.Estimates, estimate =>
            {
                WriteEstimate(json, estimate);
                WriteRatios(json, analysis, estimate);
            });
        }

        if (analysis.VariancePower is { } power)
        {
            json.WriteStartObject("variancePower");
            WriteEstimate(json, power);
            json.WriteEndObject();
        }

        if (analysis.ShowsTrace)
        {
            json.WriteObjects("trace", analysis.Trace, step => WriteStep(json, step));
        }
    }

    private static void WriteEstimate(Utf8JsonWriter json, IntervalEstimate estimate)
    {
        json.WriteString("name", estimate.Name);
        json.WriteFigure("estimate", estimate.Estimate);
        json.WriteFigure("standardError", estimate.StandardError);
        json.WriteFigure("lower", estimate.Lower);
        json.WriteFigure("upper", estimate.Upper);
    }

    private static void WriteRatios(Utf8JsonWriter json, FitAnalysis analysis, IntervalEstimate interval)
    {
        if (analysis.Exponentiates)
        {
            json.WriteFigure("ratio", interval.Ratio);
            json.WriteFigure("ratioLower", interval.RatioLower);
            json.WriteFigure("ratioUpper", interval.RatioUpper);
        }
    }

    private static void WriteStep(Utf8JsonWriter json, FitIteration step)
    {
        json.WriteNumber("iteration", step.Iteration);
        json.WriteFigure("deviance", step.Deviance);
        json.WriteFigure("logLikelihood", step.LogLikelihood);
        json.WriteStartArray("coefficients");
        foreach (double coefficient in step.Coefficients)
        {
            json.WriteFigure(coefficient);
        }

        json.WriteEndArray();
    }
}
