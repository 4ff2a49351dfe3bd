using System.Text.Json;
using GlmDerive.Estimation.Variances;
using GlmDerive.Foundation;

namespace GlmDerive.Results;

/// <summary>Penalties, smooths and random effects as JSON, on standard output and in model files alike.</summary>
internal static class TermJson
{
    public static string NameOf(VarianceMethod method) =>
        method switch
        {
            VarianceMethod.MaximumLikelihood => "ml",
            VarianceMethod.Restricted => "reml",
            _ => "smoothing-reml",
        };

    public static void WriteTerms(this Utf8JsonWriter json, TermEstimates terms, bool withPath)
    {
        json.WriteNumber("effectiveDegreesOfFreedom", terms.EffectiveRank);
        if (terms.Method is { } method)
        {
            json.WriteString("method", NameOf(method));
            json.WriteObjects("smooths", terms.Smooths, smooth =>
            {
                json.WriteString("name", smooth.Name);
                json.WriteNumber("edf", smooth.EffectiveDegreesOfFreedom);
                json.WriteNumber("referenceDegreesOfFreedom", smooth.ReferenceDegreesOfFreedom);
                json.WriteFigure("statistic", smooth.Statistic);
                json.WriteFigure("pValue", smooth.PValue);
            });
            json.WriteObjects("randomEffects", terms.RandomEffects, effect => WriteEffect(json, effect));
        }

        if (terms.Penalty is { } penalty)
        {
            json.WriteStartObject("penalty");
            json.WriteNumber("alpha", penalty.Alpha);
            json.WriteNumber("lambda", penalty.Lambda);
            if (withPath && penalty.Path.Count > 0)
            {
                json.WriteObjects("path", penalty.Path, point =>
                {
                    json.WriteNumber("lambda", point.Lambda);
                    json.WriteNumber("nonzero", point.Nonzero);
                    json.WriteFigure("cvDeviance", point.CvDeviance);
                    json.WriteFigure("cvStandardError", point.CvStandardError);
                });
            }

            json.WriteEndObject();
        }
    }

    private static void WriteEffect(Utf8JsonWriter json, RandomEffect effect)
    {
        json.WriteString("group", effect.Group);
        json.WriteString("term", effect.Term);
        json.WriteNumber("sd", effect.StandardDeviation);
        json.WriteStartArray("correlations");
        foreach (double? correlation in effect.Correlations)
        {
            json.WriteFigure(correlation);
        }

        json.WriteEndArray();
    }
}
