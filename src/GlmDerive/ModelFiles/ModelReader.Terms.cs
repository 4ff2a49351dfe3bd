using System.Text.Json;
using GlmDerive.Estimation.Variances;
using GlmDerive.Models;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Results;

namespace GlmDerive.ModelFiles;

/// <summary>What only a model with a penalty, smooths, random effects or absorbed factors has.</summary>
internal sealed partial class ModelReader
{
    private T WithTerms<T>(T model, JsonElement root, ModelLayout layout, string[] names)
        where T : FittedContents
    {
        if (!root.TryGetProperty("terms", out JsonElement saved))
        {
            return model;
        }

        bool hasVariances = saved.TryGetProperty("method", out _);
        JsonElement[] Items(string key) =>
            hasVariances ? [.. Member(saved, key, JsonValueKind.Array).EnumerateArray()] : [];
        JsonElement[] effects = Items("randomEffects");
        var terms = new TermEstimates(Number(saved, "effectiveDegreesOfFreedom"), (int)Number(saved, "variances"))
        {
            Method =
                !hasVariances ? null
                : Array.FindAll(Enum.GetValues<VarianceMethod>(), method =>
                    TermJson.NameOf(method) == Text(saved, "method")
                )
                    is [var only]
                    ? only
                : throw Malformed("method"),
            Smooths = Array.ConvertAll(Items("smooths"), ReadSmooth),
            RandomEffects = TermEstimates.EffectsOf(layout, names, model.Linear, number =>
                number < effects.Length ? ReadSpread(effects[number]) : throw Malformed("randomEffects")
            ),
            Penalty = saved.TryGetProperty("penalty", out JsonElement penalty)
                ? new(Number(penalty, "alpha"), Number(penalty, "lambda"), [])
                : null,
        };
        return model with { Terms = terms };
    }

    private SmoothTerm ReadSmooth(JsonElement json) =>
        new(Text(json, "name"))
        {
            EffectiveDegreesOfFreedom = Number(json, "edf"),
            ReferenceDegreesOfFreedom = Number(json, "referenceDegreesOfFreedom"),
            Statistic = OptionalNumber(json, "statistic"),
            PValue = OptionalNumber(json, "pValue"),
        };

    private (double, double?[]) ReadSpread(JsonElement json) =>
        (
            Number(json, "sd"),
            [
                .. Member(json, "correlations", JsonValueKind.Array)
                    .EnumerateArray()
                    .Select(item =>
                        item.ValueKind == JsonValueKind.Null ? (double?)null : Finite(item, "correlations")
                    ),
            ]
        );
}
