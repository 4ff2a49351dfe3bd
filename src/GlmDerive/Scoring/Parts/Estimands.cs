using GlmDerive.Families;
using GlmDerive.Foundation;
using GlmDerive.Models;
using GlmDerive.Passes.Likelihoods;

namespace GlmDerive.Scoring.Parts;

/// <summary>Finds what a user's options ask of a model, or says why it has no meaning there.</summary>
internal static class Estimands
{
    public static Estimand Of(PartModel model, PredictOptions options) =>
        options.Type switch
        {
            PredictionType.Probability => OfLevels(model)[LevelOf(model, options.Part)],
            PredictionType.Link => new PredictorEstimand(
                options.Part is { } part ? model.IndexOf(part) : OnlyPredictor(model)
            ),
            _ when model.Density is null => throw Refusal(
                $"The response is a factor, so {NameOf(options.Type)} has no meaning. Ask for the "
                    + "probability of each level, with "
                    + $"{Advice.Option("LikelihoodModel.Probabilities", "--type probability")}."
            ),
            PredictionType.Mean when model.Choice.Family is not null => OfFamily(model.Choice, PredictedQuantity.Mean),
            PredictionType.Parameter
                when model.Choice.Family is { } family
                    && (
                        options.Part is null
                        || (
                            SymbolName.AsDeclared(options.Part, family.SymbolNames) == family.ParameterName
                            && options.Part != model.Parts[0].Name
                        )
                    ) => OfFamily(model.Choice, PredictedQuantity.Parameter),
            PredictionType.Parameter => new PartEstimand(options.Part is { } part ? model.IndexOf(part) : 0),
            PredictionType.Variance => new VarianceEstimand(),
            PredictionType.Quantile => new QuantileEstimand(options.At!.Value),
            PredictionType.Survival => new SurvivalEstimand(options.At!.Value),
            PredictionType.Density => new DensityEstimand(options.At!.Value),
            _ => new ExpectationEstimand(),
        };

    /// <summary>A factor of two levels that follows a density is 0 or 1.</summary>
    public static Estimand[] OfLevels(PartModel model) =>
        model.Encoding.ResponseLevels is { } levels && model.Density?.IsDiscrete != false
            ?
            [
                .. levels.Select(
                    Estimand (_, level) => model.Density is null ? new LevelEstimand(level) : new DensityEstimand(level)
                ),
            ]
            : throw Refusal(
                $"{NameOf(PredictionType.Probability)} is for a response that is a factor, and "
                    + $"'{model.Encoding.ResponseName}' is fitted as a number. "
                    + $"For the probability of one value, use {NameOf(PredictionType.Density)}."
            );

    public static string NameOf(PredictionType type) =>
        Advice.Option($"PredictionType.{type}", $"--type {type}".ToLowerInvariant());

    private static FamilyEstimand OfFamily(LikelihoodChoice choice, PredictedQuantity quantity) =>
        new(choice.Family!, choice.Link ?? choice.Family!.DefaultLink, quantity);

    private static int OnlyPredictor(PartModel model) =>
        model is { Choice.Categories: CategoryModel.Multinomial, Parts.Length: > 1 }
            ? throw Refusal(
                "A multinomial model has a linear predictor for each level but the first. Name one in "
                    + $"{Advice.Option("PredictOptions.Part", "--part")}: "
                    + $"{string.Join(", ", model.Parts.Select(part => part.Name))}."
            )
            : 0;

    private static int LevelOf(PartModel model, string? name) =>
        Array.IndexOf(model.Encoding.ResponseLevels!, name) is >= 0 and var level
            ? level
            : throw new GlmInputException(
                "unknown-part",
                $"{(name is null ? "A probability is that of one level" : $"The response has no level '{name}'")}. "
                    + $"For {Advice.Option("PredictOptions.Part", "--part")}, choose from "
                    + $"{string.Join(", ", model.Encoding.ResponseLevels!)}."
            );

    private static GlmInputException Refusal(string message) => new("invalid-option", message);
}
