using GlmDerive.Foundation;
using GlmDerive.Models;

namespace GlmDerive.Comparing;

/// <summary>The text summary of a comparison.</summary>
internal static class ComparisonText
{
    public static void Write(TextPage page, ComparisonTable comparison)
    {
        ComparedLikelihood[] models = comparison.Rows;
        foreach (ComparedLikelihood model in models)
        {
            page.Entry(model.Name, model.Contents.Description.ReplaceLineEndings(" "));
        }

        page.Gap();
        page.Table(
            Sizes(new TextTable().Left("", models.Select(model => model.Name)), models)
                .Right("Log-likelihood", models.Select(model => Figures.Fixed(model.LogLikelihood, 2)))
                .Right("AIC", models.Select(model => Figures.Fixed(model.Aic, 2)))
                .Right("BIC", models.Select(model => Figures.Fixed(model.Bic, 2)))
        );
        for (int i = 1; i < models.Length; i++)
        {
            if (models[i].Tests is { } tests && (tests.LikelihoodRatio ?? tests.Score ?? tests.Wald) is not null)
            {
                page.Heading(
                    $"{models[i].Name} against {models[i - 1].Name}, on "
                        + $"{Figures.Count(tests.DegreesOfFreedom, "degree")} of freedom:"
                );
                WriteTests(page, tests);
            }
        }
    }

    /// <summary>Only GLMs have deviances.</summary>
    private static TextTable Sizes(TextTable table, ComparedLikelihood[] models)
    {
        ModelContents[] glms = [.. models.Select(model => model.Contents).OfType<ModelContents>()];
        if (glms.Length < models.Length)
        {
            return table.Right(
                "Parameters",
                models.Select(model =>
                    Figures.Fixed(model.ParameterCount, double.IsInteger(model.ParameterCount) ? 0 : 2)
                )
            );
        }

        Func<double?, string> deviance = Figures.Aligned(glms.Select(model => model.Deviance), 5);
        return table
            .Right("Resid. Df", glms.Select(model => Figures.Count((long)Math.Round(model.ResidualDegreesOfFreedom))))
            .Right("Deviance", glms.Select(model => deviance(model.Deviance)));
    }

    private static void WriteTests(TextPage page, NestedTests tests)
    {
        bool areF = tests.AreF;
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
