using GlmDerive.Passes.Likelihoods;

namespace GlmDerive.Cli.Declarations;

/// <summary>A value of <c>--family</c> that takes a factor as the response, and has no declaration.</summary>
internal sealed record FactorModel(string Name, CategoryModel Kind, string Summary)
{
    public const string DefaultLink = "logit";

    public static readonly FactorModel[] All =
    [
        new("multinomial", CategoryModel.Multinomial, "Levels in no order. ln(P(level)/P(first level)) is linear."),
        new(
            "ordinal",
            CategoryModel.Ordinal,
            "Levels in order. g(P(Y ≤ level)) is a threshold less the predictor, for any link g on (0, 1)."
        ),
    ];
}
