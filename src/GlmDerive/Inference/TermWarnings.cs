using GlmDerive.Estimation.Variances;
using GlmDerive.Formulas;
using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Tables;

namespace GlmDerive.Inference;

/// <summary>Says what is irregular about a fit's penalty, smooths, random effects and absorbed factors.</summary>
internal static class TermWarnings
{
    /// <summary>A smooth that uses this share of its columns' degrees of freedom might use more.</summary>
    private const double NearlyFull = 0.9;

    public static IEnumerable<GlmWarning?> Of(FittedModel fit) =>
        fit.Terms is null ? [] : [PathEnd(fit), DegreesOfFreedom(fit), .. SmallBases(fit), .. Boundaries(fit)];

    private static GlmWarning? PathEnd(FittedModel fit)
    {
        if (
            fit.Optimum.Path is not { Steps: [var first, .., var last] } path
            || (path.Lambda != first.Lambda && path.Lambda != last.Lambda)
        )
        {
            return null;
        }

        string extend = $"Extend the path with {Advice.Option("PenaltyOptions.Lambdas", "--lambdas")}.";
        return new(
            "path-end",
            path.Lambda == last.Lambda
                    ? "Cross-validation chose the least λ of the path, so a smaller one, or no penalty, "
                        + $"may predict better. {extend}"
                : first.Nonzero == 0
                    ? "Cross-validation chose the largest λ of the path, at which every penalised "
                        + "coefficient is 0: the terms do not improve the predictions."
                : $"Cross-validation chose the largest λ of the path, so a larger one may predict as well. {extend}"
        );
    }

    private static GlmWarning? DegreesOfFreedom(FittedModel fit) =>
        fit.Optimum.At.Columns.Elimination is { IsIterative: true }
        && fit.Problem.Observations.Layout.Predictors.Any(own =>
            own.Design.Terms.Count(term => term.Role == TermRole.Absorbed) > 2
        )
            ? new(
                "degrees-of-freedom",
                "With three or more absorbed factors of this size, only the redundancies between pairs of "
                    + "them are counted. The residual degrees of freedom are a lower bound, so an estimated "
                    + "dispersion may be slightly too large."
            )
            : null;

    private static IEnumerable<GlmWarning> SmallBases(FittedModel fit) =>
        from each in fit.Terms!.Smooths.Zip(TermFigures.Smooths(fit))
        let used = each.First.EffectiveDegreesOfFreedom
        let width = each.Second.Columns.Length
        where used > NearlyFull * width
        select new GlmWarning(
            "small-k",
            $"{CellText.Printable(each.First.Name)} uses {Figures.Short(used, 3)} of its {width} degrees of "
                + "freedom, so its k may be too small. Double k, and see whether the curve changes."
        );

    private static IEnumerable<GlmWarning> Boundaries(FittedModel fit) =>
        from each in fit.Optimum.Variances is { } variances ? TermFigures.Groups(variances) : []
        where each.Parameters.Where((_, a) => each.Component.IsDeviation(a)).Contains(0)
        select new GlmWarning("boundary", DescribeBoundary(each.Component, each.Parameters));

    private static string DescribeBoundary(GroupComponent group, double[] parameters)
    {
        Triangle covariance = group.Covariance(parameters);
        string[] constant = [.. group.Names.Where((_, i) => covariance[i, i] == 0)];
        string name = CellText.Printable(group.Group.Label),
            effects = CellText.Printable(string.Join(" and ", constant.Length > 0 ? constant : group.Names));
        return constant.Length > 0
            ? $"The variance of {effects} between the levels of {name} is 0, on the boundary: they differ no "
                + "more than chance explains. The other figures are those of the model without it."
            : $"The random effects {effects} of {name} are on the boundary: "
                + (group.Width == 2 ? "their correlation is ±1. " : "one is a combination of the others. ")
                + "The data cannot tell them apart; consider fewer, or uncorrelated ones with ||.";
    }
}
