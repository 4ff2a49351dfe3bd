using GlmDerive.Estimation.Variances;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Results;

/// <summary>
/// What a model with a penalty, smooths, random effects or absorbed factors has besides its coefficients.
/// </summary>
/// <param name="EffectiveRank">The columns that are not aliased, each counted by the share that it is not shrunk.</param>
/// <param name="VarianceCount">The estimated variances and correlations that the AIC counts.</param>
internal sealed record TermEstimates(double EffectiveRank, int VarianceCount)
{
    public VarianceMethod? Method { get; init; }

    public IReadOnlyList<SmoothTerm> Smooths { get; init; } = [];

    public IReadOnlyList<RandomEffect> RandomEffects { get; init; } = [];

    public PenaltyEstimate? Penalty { get; init; }

    /// <summary>The log-likelihood has the random effects integrated out.</summary>
    public bool IsMarginal => Method is VarianceMethod.MaximumLikelihood or VarianceMethod.Restricted;

    /// <summary>
    /// What a name in a predictor starts with, given the name of the predictor's first column in the model.
    /// </summary>
    public static string Prefix(PredictorLayout predictor, string[] names) =>
        names[predictor.FirstColumn][..^predictor.Design.ColumnNames[0].Length];

    /// <param name="layout">The model.</param>
    /// <param name="names">Its columns' names.</param>
    /// <param name="linear">Its coefficients.</param>
    /// <param name="spread">The standard deviation and the correlations of each effect, by its number.</param>
    public static RandomEffect[] EffectsOf(
        ModelLayout layout,
        string[] names,
        LinearEstimate linear,
        Func<int, (double, double?[])> spread
    ) =>
        [
            .. VarianceComponent
                .Of(layout)
                .OfType<GroupComponent>()
                .SelectMany(component => component.Names.Index(), (component, effect) => (component, effect))
                .Select(
                    (each, number) =>
                    {
                        (GroupComponent component, (int place, string name)) = each;
                        (double deviation, double?[] correlations) = spread(number);
                        LevelEffect Of(string level, int column) =>
                            deviation == 0
                                ? new(level, 0, 0)
                                : new(level, linear.Values[column], Figure.Of(linear.ErrorOf(column).Size));
                        return new RandomEffect(
                            component.Group.Label,
                            Prefix(layout.Predictors[component.Predictor], names) + name,
                            deviation,
                            correlations,
                            () =>
                                [
                                    .. component.Group.Levels.Select(
                                        (level, l) => Of(level, component.Columns[(l * component.Width) + place])
                                    ),
                                ]
                        )
                        {
                            LevelCount = component.Group.Levels.Length,
                        };
                    }
                ),
        ];
}
