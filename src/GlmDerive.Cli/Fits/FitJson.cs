using System.Text.Json;
using GlmDerive.Foundation;
using GlmDerive.Results;
using GlmDerive.Summaries;

namespace GlmDerive.Cli.Fits;

/// <summary>A fit as <c>--format json</c> writes it.</summary>
internal static class FitJson
{
    public static void Write(Utf8JsonWriter json, FitAnalysis analysis)
    {
        GlmFit fit = analysis.Fit;
        json.WriteString("formula", fit.Formula);
        WriteSelection(json, fit.Options);
        json.WriteString("family", fit.Family.Name);
        json.WriteString("link", fit.Link.Name);
        json.WriteBoolean("converged", fit.Converged);
        json.WriteNumber("iterations", fit.Iterations);
        json.WriteNumber("observations", fit.Observations);
        WriteCoefficients(json, analysis);
        json.WriteFigure("deviance", fit.Deviance);
        json.WriteFigure("nullDeviance", fit.NullDeviance);
        json.WriteNumber("residualDegreesOfFreedom", fit.ResidualDegreesOfFreedom);
        json.WriteNumber("nullDegreesOfFreedom", fit.NullDegreesOfFreedom);
        json.WriteFigure("pearson", fit.Pearson);
        json.WriteBoolean("overdispersed", analysis.Dispersion.IsOverdispersed);
        json.WriteFigure("dispersion", fit.Dispersion);
        json.WriteBoolean("dispersionIsEstimated", fit.DispersionIsEstimated);
        json.WriteFigure("logLikelihood", fit.LogLikelihood);
        json.WriteFigure("aic", fit.Aic);
        json.WriteFigure("bic", fit.Bic);
        WriteNuisance(json, fit);
        WriteCovariance(json, fit);
        WriteAnalyses(json, analysis);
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

        if (options.Subset is not null)
        {
            json.WriteString("subset", options.Subset);
        }
    }

    private static void WriteCoefficients(Utf8JsonWriter json, FitAnalysis analysis)
    {
        int index = 0;
        json.WriteObjects(
            "coefficients",
            analysis.Fit.Coefficients,
            coefficient =>
            {
                json.WriteCoefficient(coefficient);
                if (analysis.Intervals?[index++] is not { } interval)
                {
                    return;
                }

                json.WriteFigure("lower", interval.Lower);
                json.WriteFigure("upper", interval.Upper);
                if (analysis.Exponentiates)
                {
                    json.WriteFigure("ratio", interval.Ratio);
                    json.WriteFigure("ratioLower", interval.RatioLower);
                    json.WriteFigure("ratioUpper", interval.RatioUpper);
                }
            }
        );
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

    private static void WriteCovariance(Utf8JsonWriter json, GlmFit fit)
    {
        json.WriteStartArray("covariance");
        for (int i = 0; i < fit.Coefficients.Count; i++)
        {
            json.WriteStartArray();
            for (int j = 0; j < fit.Coefficients.Count; j++)
            {
                json.WriteFigure(fit.CovarianceOf(i, j));
            }

            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    private static void WriteAnalyses(Utf8JsonWriter json, FitAnalysis analysis)
    {
        if (analysis.Terms is { } terms)
        {
            json.WriteObjects(
                "terms",
                terms.Tests,
                term =>
                {
                    json.WriteString("name", term.Name);
                    json.WriteNumber("degreesOfFreedom", term.DegreesOfFreedom);
                    json.WriteFigure("deviance", term.Deviance);
                    json.WriteFigure("statistic", term.Statistic);
                    json.WriteFigure("pValue", term.PValue);
                }
            );
        }

        if (analysis.Estimates.Count > 0)
        {
            json.WriteObjects("estimates", analysis.Estimates, estimate => WriteEstimate(json, estimate));
        }

        if (analysis.VariancePower is { } power)
        {
            json.WriteStartObject("variancePower");
            WriteEstimate(json, power);
            json.WriteEndObject();
        }

        if (analysis.ShowsTrace)
        {
            json.WriteObjects("trace", analysis.Fit.Trace, step => WriteStep(json, step));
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
