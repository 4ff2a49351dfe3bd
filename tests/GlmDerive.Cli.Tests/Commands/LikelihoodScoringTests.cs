using System.Globalization;
using System.Text.Json;
using GlmDerive.Testing;
using static GlmDerive.Cli.Tests.Scratch;

namespace GlmDerive.Cli.Tests.Commands;

/// <summary>The commands that read the saved model of a likelihood fit.</summary>
[Collection(nameof(Scratch))]
public sealed class LikelihoodScoringTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_survival_model_predicts_and_is_validated()
    {
        Fit(
            "lung.csv --formula 'Surv(time, status) ~ age + factor(sex)' --family weibull --save m.json --rows rows.csv"
        );
        File.WriteAllText("new.csv", "age,sex\n60,2\n");

        // R: survreg's estimates in pweibull, and survival::concordance.
        Close.To(
            0.55685729679,
            Number(Run("predict m.json new.csv --type survival --at 365 --format csv").Cells[1][0]),
            1e-6
        );
        Close.To(
            0.6029029679,
            Run("validate m.json likelihood/lung.csv --format json").Json.GetProperty("concordance").GetDouble(),
            1e-8
        );
        string[][] rows = Outcome.Split(File.ReadAllText("rows.csv").ReplaceLineEndings("\n"));
        Assert.Equal(["fitted", "residual_quantile", "log_likelihood"], rows[0][^3..]);
        Close.To(0.3035797157, Number(rows[1][^2]), 1e-6);
        Run("predict m.json new.csv --type quantile").IsRefused("--type quantile needs --at");
        Run("predict m.json new.csv --type link --part zi").IsRefused("--part", "mean, k");
    }

    [Fact]
    public void A_factor_has_a_column_for_each_level_and_draws_labels()
    {
        File.WriteAllText("levels.csv", "y\na_\nA\nA\n_b\n_b\n_b\n_b\na_\n");
        Assert.Equal(0, Run("fit levels.csv --formula 'y ~ 1' --family multinomial --save m.json").Status);
        JsonElement row = Run("predict m.json levels.csv --format json").Json.GetProperty("rows")[0];
        Close.To(0.5, row.GetProperty("probability__b").GetDouble(), 1e-8);
        Close.To(Math.Sqrt(0.25 * 0.75 / 8), row.GetProperty("standardError_a_").GetDouble(), 1e-6);
        Assert.Subset(
            new HashSet<string> { "a_", "A", "_b" },
            Run("simulate m.json levels.csv --format csv").Cells[1..].Select(cells => cells[0]).ToHashSet()
        );
        Run("predict m.json levels.csv --type response").IsRefused("--type probability");
        Run("validate m.json levels.csv --format csv").IsRefused("--format json");
    }

    [Fact]
    public void A_GLM_is_compared_with_its_zero_inflated_form()
    {
        Fit("articles.csv --formula 'art ~ kid5 + ment' --family poisson --save plain.json");
        Fit("articles.csv --formula 'art ~ kid5 + ment; zi ~ 1' --family poisson --save zeros.json");
        JsonElement zeros = Run("compare plain.json zeros.json --format json").Json.GetProperty("models")[1];

        // R: logLik of glm and of pscl::zeroinfl.
        Close.To(65.52177527, zeros.GetProperty("likelihoodRatio").GetProperty("statistic").GetDouble(), 1e-7);
        Assert.True(zeros.GetProperty("onBoundary").GetBoolean());
    }

    [Fact]
    public void A_saved_distribution_needs_neither_its_file_nor_its_links()
    {
        Directory.CreateDirectory("own");
        Copy("tests/GlmDerive.IO.Tests/Models", "Spread.family", "own");
        Copy("tests/GlmDerive.IO.Tests/Models", "FourthRoot.link", "own");
        Fit("lung.csv --formula 'time ~ age; width ~ sex' --family own/Spread.family --save m.json --rows rows.csv");
        Directory.Delete("own", recursive: true);
        string fitted = Outcome.Split(File.ReadAllText("rows.csv"))[1][^3];
        Close.To(Number(fitted), Number(Run("predict m.json likelihood/lung.csv --format csv").Cells[1][0]), 1e-12);
    }

    private static void Fit(string arguments) => Assert.NotEmpty(Run($"fit likelihood/{arguments}").Text);

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
