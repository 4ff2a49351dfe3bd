using GlmDerive.Estimation;
using GlmDerive.Estimation.Variances;
using GlmDerive.Formulas;
using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Results;
using GlmDerive.Tables;

namespace GlmDerive.Inference;

/// <summary>The figures and the warnings of a fit's penalty, smooths, random effects and absorbed factors.</summary>
internal static class TermFigures
{
    /// <summary>A smooth that uses this share of its columns' degrees of freedom might use more.</summary>
    private const double NearlyFull = 0.9;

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

    public static IEnumerable<GlmWarning> Warnings(FittedModel fit)
    {
        if (
            fit.Optimum.Path is { Steps: [var first, .., var last] } path
            && (path.Lambda == first.Lambda || path.Lambda == last.Lambda)
        )
        {
            string lambdas = Advice.Option("PenaltyOptions.Lambdas", "--lambdas");
            yield return new(
                "path-end",
                path.Lambda == last.Lambda
                        ? $"Cross-validation chose the least λ of the path, so a smaller one, or no penalty, "
                            + $"may predict better. Extend the path with {lambdas}."
                    : first.Nonzero == 0
                        ? "Cross-validation chose the largest λ of the path, at which every penalised "
                            + "coefficient is 0: the terms do not improve the predictions."
                    : $"Cross-validation chose the largest λ of the path, so a larger one may predict as "
                        + $"well. Extend the path with {lambdas}."
            );
        }

        if (
            fit.Optimum.At.Columns.Elimination is { IsIterative: true }
            && fit.Problem.Observations.Layout.Predictors.Any(own =>
                own.Design.Terms.Count(term => term.Role == TermRole.Absorbed) > 2
            )
        )
        {
            yield return new(
                "degrees-of-freedom",
                "With three or more absorbed factors of this size, only the redundancies between pairs of "
                    + "them are counted. The residual "
                    + "degrees of freedom are a lower bound, so an estimated dispersion may be slightly too large."
            );
        }

        foreach (
            (SmoothTerm smooth, int width) in fit.Terms?.Smooths.Zip(
                Smooths(fit).Select(smooth => smooth.Columns.Length)
            )
                ?? []
        )
        {
            if (smooth.EffectiveDegreesOfFreedom > NearlyFull * width)
            {
                yield return new(
                    "small-k",
                    $"{CellText.Printable(smooth.Name)} uses "
                        + $"{Figures.Short(smooth.EffectiveDegreesOfFreedom, 3)} of its {width} degrees of freedom, so "
                        + "its k may be too small. Double k, and see whether the curve changes."
                );
            }
        }

        foreach (
            (GroupComponent group, double[] parameters) in fit.Optimum.Variances is { } variances
                ? Groups(variances)
                : []
        )
        {
            string name = CellText.Printable(group.Group.Label),
                effects = CellText.Printable(string.Join(" and ", group.Names));
            if (parameters.Where((_, a) => group.IsDeviation(a)).Contains(0))
            {
                yield return new(
                    "boundary",
                    Array.TrueForAll(parameters, t => t == 0)
                        ? $"The variance of {effects} between the levels of {name} is 0, on the boundary: "
                            + $"they differ no more than chance explains. The other figures are those of the "
                            + $"model without it."
                        : $"The random effects {effects} of {name} are on the boundary: "
                            + (group.Width == 2 ? "their correlation is ±1. " : "one is a combination of the others. ")
                            + "The data cannot tell them apart; consider fewer, or uncorrelated ones with ||."
                );
            }
        }
    }

    private static IEnumerable<(GroupComponent Component, double[] Parameters)> Groups(VarianceEstimate variances) =>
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

    private static IEnumerable<(string Name, int[] Columns)> Smooths(FittedModel fit) =>
        from predictor in fit.Optimum.Rows.Layout.Predictors
        from term in predictor.Design.Terms
        where term.Role == TermRole.Smooth
        from copy in term.Members.Zip(term.Columns.Chunk(term.Roughness[0].Length))
        select (
            TermEstimates.Prefix(predictor, fit.Problem.Names) + copy.First,
            Array.ConvertAll(copy.Second, column => predictor.FirstColumn + column)
        );
}
