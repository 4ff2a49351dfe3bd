using System.Text.Json;
using System.Text.RegularExpressions;
using GlmDerive.IO;
using static GlmDerive.Cli.Tests.Scratch;

namespace GlmDerive.Cli.Tests.Commands;

/// <summary>How a likelihood fit is asked for and shown.</summary>
[Collection(nameof(Scratch))]
public sealed class LikelihoodCommandTests : IDisposable
{
    private const string Lung = "likelihood/lung.csv --formula 'Surv(time, status) ~ age + factor(sex) + ecog'";
    private const string Wine = "likelihood/wine.csv --formula 'rating ~ temp + contact'";
    private const string Losses = "likelihood/losses.csv --formula 'loss ~ log(value) + use' --family lognormal";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Json_has_survreg_s_figures_and_no_deviance()
    {
        // R: survival::survreg(Surv(time, status) ~ age + factor(sex) + ph.ecog, lung).
        JsonElement fit = Run($"fit {Lung} --family weibull --format json").Json;
        Assert.Equal(-1132.4387458823192, fit.GetProperty("logLikelihood").GetDouble(), 1e-6);
        Assert.Equal(1.367785119205353, fit.GetProperty("nuisance").GetProperty("k").GetDouble(), 1e-7);
        Assert.Equal(
            1.367785119205353 * 0.06134645526137792,
            fit.GetProperty("nuisanceStandardErrors").GetProperty("k").GetDouble(),
            1e-7
        );
        Assert.Equal(0.12373256651522584, Math.Sqrt(fit.GetProperty("covariance")[2][2].GetDouble()), 1e-7);
        Assert.All(
            ["deviance", "nullDeviance", "dispersion"],
            key => Assert.Equal(JsonValueKind.Null, fit.GetProperty(key).ValueKind)
        );
    }

    [Fact]
    public void Json_has_every_key_of_a_glm()
    {
        static string[] Keys(string line) =>
            [.. Run($"fit {line} --format json").Json.EnumerateObject().Select(member => member.Name)];
        Assert.Empty(
            Keys("likelihood/articles.csv --formula 'art ~ fem' --family poisson")
                .Except(Keys($"{Wine} --family ordinal"))
        );
    }

    [Theory]
    [InlineData(
        "likelihood/articles.csv --formula 'art ~ fem; zi ~ ment' --family negative-binomial",
        "mean mean k zi zi",
        "k"
    )]
    [InlineData(
        "likelihood/articles.csv --formula 'art ~ fem; k ~ ment' --family negative-binomial",
        "mean mean k k",
        ""
    )]
    [InlineData(
        "likelihood/articles.csv --formula 'art ~ 1; hurdle ~ 1' --family negative-binomial --set k=2",
        "mean hurdle",
        "k"
    )]
    [InlineData(
        "likelihood/returns.csv --formula 'dax ~ ftse' --family student-t --set nu=5",
        "mu mu sigma",
        "sigma nu"
    )]
    [InlineData("likelihood/votes.csv --formula 'vote ~ dem' --family Multinomial", "Clinton Clinton Perot Perot", "")]
    public void Each_coefficient_has_its_part_and_each_constant_symbol_its_value(
        string line,
        string parts,
        string symbols
    )
    {
        JsonElement fit = Run($"fit {line} --format json").Json;
        Assert.Equal(
            parts,
            string.Join(
                ' ',
                fit.GetProperty("coefficients").EnumerateArray().Select(c => c.GetProperty("part").GetString())
            )
        );
        Assert.Equal(
            symbols,
            string.Join(' ', fit.GetProperty("nuisance").EnumerateObject().Select(member => member.Name))
        );
    }

    [Theory]
    [InlineData($"{Losses} --truncate-below deductible --truncate-above 20000")]
    [InlineData($"{Losses} --define 'least = deductible/2' --truncate-below least")]
    [InlineData($"{Lung} --family log-logistic --exponentiate --terms")]
    [InlineData($"{Wine} --family ordinal --link probit --intervals profile")]
    public void A_streamed_fit_says_the_same(string line) =>
        Assert.Equal(Run($"fit {line}").Text, Run($"fit {line} --stream").Text);

    [Theory]
    [InlineData(
        $"{Lung} --family weibull",
        "Response: 164 exact, 63 right-censored",
        "k: 1.3678, standard error 0.0839"
    )]
    [InlineData(
        "likelihood/durables.csv --formula \"Surv(durable, bought, type = 'left') ~ age\" --family normal",
        "7 exact, 13 left-censored"
    )]
    [InlineData(
        "likelihood/cracks.csv --formula \"Surv(after, by, type = 'interval2') ~ 1\" --family weibull --weights parts",
        "1 right-censored",
        "interval-censored"
    )]
    [InlineData(
        $"{Losses} --truncate-below deductible --truncate-above 20000",
        "rows are seen only if deductible < Y ≤ 20000"
    )]
    [InlineData($"{Wine} --family ordinal --trace", "Levels: 1 < 2 < 3 < 4 < 5", "Log-likelihood tempwarm")]
    public void The_summary_says_what_was_fitted(string line, params string[] passages) =>
        Assert.All(
            passages,
            passage => Assert.Contains(passage, Spaced(Run($"fit {line}").Text), StringComparison.Ordinal)
        );

    /// <summary>The meanings are the textbooks': Kalbfleisch and Prentice, chapter 2, and Agresti, chapter 8.</summary>
    [Theory]
    [InlineData($"{Lung} --family weibull", "are time ratios", false)]
    [InlineData($"{Lung} --family lognormal", "are time ratios", false)]
    [InlineData($"{Lung} --family gompertz", "are hazard ratios", false)]
    [InlineData($"{Lung} --family weibull --link log", "--link \"log(scale)\"", true)]
    [InlineData($"{Losses} --truncate-below deductible", "ratios of the median", false)]
    [InlineData(
        "likelihood/articles.csv --formula 'art ~ fem; zi ~ ment' --family poisson",
        "zi are odds ratios of an extra zero",
        false
    )]
    [InlineData(
        "likelihood/gasoline.csv --formula 'yield ~ temp; phi ~ temp' --family beta --link 'logit(m)'",
        "odds ratios of m",
        false
    )]
    [InlineData(
        "likelihood/returns.csv --formula 'dax ~ ftse; sigma ~ abs(ftse)' --family student-t",
        "are ratios of sigma",
        true
    )]
    [InlineData($"{Wine} --family ordinal", "odds ratios of a higher level", false)]
    [InlineData($"{Wine} --family ordinal --link cloglog", "inverses of hazard ratios", false)]
    [InlineData($"{Wine} --family ordinal --link probit", "--link logit", true)]
    [InlineData("likelihood/votes.csv --formula 'vote ~ dem' --family multinomial", "P(level)/P(Bush)", false)]
    public void Ratios_say_what_they_are_ratios_of(string line, string meaning, bool isDoubted)
    {
        Outcome outcome = Run($"fit {line} --exponentiate");
        Assert.Contains(meaning, Spaced(outcome.Text + outcome.Error), StringComparison.Ordinal);
        Assert.Equal(isDoubted, outcome.Error.Contains("(not-ratios)", StringComparison.Ordinal));
    }

    [Fact]
    public void The_csv_has_every_part_s_coefficients()
    {
        // R: pscl::zeroinfl(art ~ fem + mar + kid5 + ment | ment, bioChemists).
        string[][] cells = Run(
            "fit likelihood/articles.csv --formula 'art ~ fem + mar + kid5 + ment; zi ~ ment' --family poisson "
                + "--intervals wald --format csv"
        ).Cells;
        Assert.Equal(["zi~(Intercept)", "zi~ment"], cells[^2..].Select(row => row[0]));
        Assert.Equal(-0.13007253, double.Parse(cells[^1][1], System.Globalization.CultureInfo.InvariantCulture), 1e-5);
    }

    [Theory]
    [InlineData($"{Lung} --family weibull --variance-power", "--variance-power")]
    [InlineData($"{Lung} --family weibull --firth", "--firth")]
    [InlineData($"{Wine} --family ordinal --set k=2", "--set")]
    [InlineData($"{Wine} --family ordinal --truncate-below 1", "truncated")]
    [InlineData($"{Losses} --truncate-below deductable", "deductible")]
    [InlineData($"{Losses} --deductible 100", "--truncate-below")]
    [InlineData("likelihood/articles.csv --formula 'art ~ fem' --family poisson --zi ment", "; zi ~")]
    public void What_has_no_meaning_is_refused_by_name(string line, string mention) =>
        Run($"fit {line}").IsRefused(mention);

    [Fact]
    public void A_fit_prints_itself_as_the_command_does()
    {
        LikelihoodFit fit = Glm.FitOrdinal("rating ~ temp + contact", TableFile.Read("likelihood/wine.csv"));
        Assert.Equal(
            Spaced(
                Run($"fit {Wine} --family ordinal").Text.Replace("likelihood/wine.csv, ", "", StringComparison.Ordinal)
            ),
            Spaced(fit.ToString())
        );
    }

    [Fact]
    public void The_models_of_a_factor_are_listed() =>
        Assert.Matches(@"(?s)student-t.*\n  multinomial .*\n  ordinal ", Run("families").Text);

    private static string Spaced(string text) => Regex.Replace(text, @"\s+", " ").Trim();
}
