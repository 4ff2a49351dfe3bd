using GlmDerive.Estimation;
using GlmDerive.Estimation.Variances;
using GlmDerive.Formulas;
using GlmDerive.LinearAlgebra;
using GlmDerive.Results;

namespace GlmDerive.Inference;

/// <summary>The figures of a fit's penalty, smooths, random effects and absorbed factors.</summary>
internal static class TermFigures
{
    /// <summary>Null for a model that has none of them.</summary>
    public static TermEstimates? Of(FittedModel fit)
    {
        (Optimum optimum, string[] names) = (fit.Optimum, fit.Problem.Names);
        if (optimum.Variances is not { } variances)
        {
            return optimum.Path is null && !optimum.Rows.Layout.Has(TermRole.Absorbed)
                ? null
                : new(optimum.EffectiveRank, 0)
                {
                    Penalty = optimum.Path is { } path
                        ? new(
                            fit.Problem.Options.Penalty!.Alpha,
                            path.Lambda,
                            Array.ConvertAll(path.Steps, step => new PathPoint(step, names.Length))
                        )
                        : null,
                };
        }

        (double, double?[])[] spreads =
        [
            .. Groups(variances)
                .SelectMany(group => Spreads(group.Component.Covariance(group.Parameters), variances.Dispersion)),
        ];
        return new(
            optimum.EffectiveRank,
            variances.Method == VarianceMethod.Smoothing ? 0 : variances.Parameters.Length
        )
        {
            Method = variances.Method,
            Smooths =
            [
                .. Smooths(fit)
                    .Select(smooth =>
                        SmoothTest.Of(
                            smooth.Name,
                            smooth.Columns,
                            variances.Information,
                            fit.Linear,
                            fit.TestDegreesOfFreedom
                        )
                    ),
            ],
            RandomEffects = TermEstimates.EffectsOf(optimum.Rows.Layout, names, fit.Linear, number => spreads[number]),
        };
    }

    public static IEnumerable<(GroupComponent Component, double[] Parameters)> Groups(VarianceEstimate variances) =>
        variances
            .Structure.Components.Index()
            .Where(each => each.Item is GroupComponent)
            .Select(each =>
                ((GroupComponent)each.Item, variances.Parameters[variances.Structure.ParametersOf(each.Index)])
            );

    private static IEnumerable<(double, double?[])> Spreads(Triangle covariance, double dispersion) =>
        Enumerable
            .Range(0, covariance.Order)
            .Select(i =>
                (
                    Math.Sqrt(dispersion * covariance[i, i]),
                    Enumerable
                        .Range(0, i)
                        .Select(j =>
                            Figure.Of(
                                Math.Clamp(covariance[i, j] / Math.Sqrt(covariance[i, i] * covariance[j, j]), -1, 1)
                            )
                        )
                        .ToArray()
                )
            );

    public static IEnumerable<(string Name, int[] Columns)> Smooths(FittedModel fit) =>
        from predictor in fit.Optimum.Rows.Layout.Predictors
        from term in predictor.Design.Terms
        where term.Role == TermRole.Smooth
        from copy in term.Members.Zip(term.Columns.Chunk(term.Roughness[0].Length))
        select (
            TermEstimates.Prefix(predictor, fit.Problem.Names) + copy.First,
            Array.ConvertAll(copy.Second, column => predictor.FirstColumn + column)
        );
}
