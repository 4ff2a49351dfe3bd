using GlmDerive.Foundation;

namespace GlmDerive.Comparing;

/// <summary>The text summary of a comparison.</summary>
internal static class ComparisonText
{
    public static void Write(TextPage page, ModelComparison comparison)
    {
        IReadOnlyList<ComparedModel> models = comparison.Models;
        foreach (ComparedModel model in models)
        {
            page.Entry(model.Name, model.Model.ToString().ReplaceLineEndings(" "));
        }

        Func<double?, string> deviance = Figures.Aligned(models.Select(model => model.Deviance), 5);
        page.Gap();
        page.Table(
            new TextTable()
                .Left("", models.Select(model => model.Name))
                .Right("Resid. Df", models.Select(model => Figures.Count(model.ResidualDegreesOfFreedom)))
                .Right("Deviance", models.Select(model => deviance(model.Deviance)))
                .Right("Log-likelihood", models.Select(model => Figures.Fixed(model.LogLikelihood, 2)))
                .Right("AIC", models.Select(model => Figures.Fixed(model.Aic, 2)))
                .Right("BIC", models.Select(model => Figures.Fixed(model.Bic, 2)))
        );
        for (int i = 1; i < models.Count; i++)
        {
            if (models[i].Tests is { } tests && (tests.LikelihoodRatio ?? tests.Score ?? tests.Wald) is not null)
            {
                page.Heading(
                    $"{models[i].Name} against {models[i - 1].Name}, on "
                        + $"{Figures.Count(tests.DegreesOfFreedom, "degree")} of freedom:"
                );
                WriteTests(page, tests, models[i].Model.Contents.DispersionIsEstimated);
            }
        }
    }

    private static void WriteTests(TextPage page, NestedTests tests, bool areF)
    {
        (string Name, TestStatistic? Test)[] all =
        [
            (areF ? "Deviance" : "Likelihood ratio", tests.LikelihoodRatio),
            ("Score", tests.Score),
            ("Wald", tests.Wald),
        ];
        (string Name, TestStatistic? Test)[] made = Array.FindAll(all, row => row.Test is not null);
        page.Table(
            new TextTable()
                .Left("", made.Select(row => row.Name))
                .Right(areF ? "F value" : "χ²", made.Select(row => Figures.Fixed(row.Test!.Statistic, 3)))
                .Tests(areF ? "Pr(>F)" : "Pr(>χ²)", [.. made.Select(row => row.Test?.PValue)])
        );
    }
}
