using GlmDerive.Designs;
using GlmDerive.Formulas;
using GlmDerive.Foundation;

namespace GlmDerive.Summaries;

/// <summary>The sections of a summary about smooths, random effects and cross-validation.</summary>
internal static class TermText
{
    public static string? Absorbed(Design design) =>
        design
            .Parts.SelectMany(part => part.Layout.Terms)
            .Where(term => term.Role == TermRole.Absorbed)
            .Select(term => $"{term.Name} ({Figures.Count(term.Factors[0].Levels.Length, "level")})")
            .ToList()
            is [_, ..] factors
            ? string.Join(", ", factors)
            : null;

    /// <summary>How λ was chosen; null if it was given.</summary>
    public static string? Choice(PenaltyEstimate? penalty, FitOptions options) =>
        penalty?.Path.FirstOrDefault(point => point.Lambda == penalty.Lambda) is not { } chosen
            ? null
            : (options.Penalty!.Rule == LambdaRule.Minimum ? "" : "the largest λ within a standard error of ")
                + "the least held-out deviance "
                + $"among {Figures.Count(penalty.Path.Count, "value")}: {Figures.Number(chosen.CvDeviance)} a "
                + $"row, standard error "
                + $"{Figures.Number(chosen.CvStandardError, 3)}, with "
                + $"{Figures.Count(chosen.Nonzero, "coefficient")} not 0";

    public static void Write(TextPage page, FitAnalysis analysis)
    {
        if (analysis.Fitted.Terms?.Smooths is { Count: > 0 } smooths)
        {
            string statistic = analysis.Fitted.TestDegreesOfFreedom is null ? "χ²" : "F";
            page.Heading("Smooths:");
            page.Table(
                new TextTable()
                    .Left("", smooths.Select(smooth => smooth.Name))
                    .Right("edf", smooths.Select(smooth => Figures.Fixed(smooth.EffectiveDegreesOfFreedom, 3)))
                    .Right("Ref. df", smooths.Select(smooth => Figures.Fixed(smooth.ReferenceDegreesOfFreedom, 3)))
                    .Right(statistic, smooths.Select(smooth => Figures.Fixed(smooth.Statistic, 3)))
                    .Tests("p-value", [.. smooths.Select(smooth => smooth.PValue)])
            );
        }

        if (analysis.Fitted.Terms?.RandomEffects is { Count: > 0 } effects)
        {
            page.Heading("Random effects:");
            TextTable table = new TextTable()
                .Left("Group", effects.Select(effect => effect.Group))
                .Left("Term", effects.Select(effect => effect.Term))
                .Right("Levels", effects.Select(effect => Figures.Count(effect.LevelCount)))
                .Right("Std. Dev.", effects.Select(effect => Figures.Number(effect.StandardDeviation)));
            page.Table(
                effects.All(effect => effect.Correlations.Count == 0)
                    ? table
                    : table.Left(
                        "Correlations",
                        effects.Select(effect =>
                            string.Join(' ', effect.Correlations.Select(value => Figures.Fixed(value, 3)))
                        )
                    )
            );
        }
    }
}
