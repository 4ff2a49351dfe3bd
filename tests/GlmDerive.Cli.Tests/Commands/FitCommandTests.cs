using System.Globalization;
using System.Text.Json;
using GlmDerive.IO;
using GlmDerive.Testing;
using static GlmDerive.Cli.Tests.Scratch;

namespace GlmDerive.Cli.Tests.Commands;

[Collection(nameof(Scratch))]
public sealed class FitCommandTests : IDisposable
{
    private const string Beetles = "fit beetles.csv --formula 'cbind(killed, survived) ~ logdose' --family binomial";
    private const string Trees = "fit trees.csv --formula 'Volume ~ log(Girth)' --family gamma";

    private readonly Scratch scratch = new();

    public static TheoryData<string, FitOptions> Options =>
        new()
        {
            {
                "--link identity",
                new FitOptions { Link = new IdentityLink() }
            },
            {
                "--weights Height",
                new FitOptions { Weights = "Height" }
            },
            {
                "--link log --covariance OBSERVED",
                new FitOptions { Link = new LogLink(), Covariance = CovarianceKind.Observed }
            },
            {
                "--covariance hc3",
                new FitOptions { Covariance = CovarianceKind.HC3 }
            },
            {
                "--cluster Height",
                new FitOptions { Cluster = "Height" }
            },
            {
                "--set shape=Height",
                new FitOptions { SymbolColumns = new Dictionary<string, string> { ["shape"] = "Height" } }
            },
            {
                "--link log --solver newton --start -1,2 --tolerance 0.5",
                new FitOptions
                {
                    Link = new LogLink(),
                    Solver = Solver.Newton,
                    Start = [-1, 2],
                    Tolerance = 0.5,
                }
            },
        };

    [Theory]
    [MemberData(nameof(Options), DisableDiscoveryEnumeration = true)]
    public void Each_option_reaches_the_fit(string flags, FitOptions options)
    {
        GlmFit expected = Glm.Fit("Volume ~ log(Girth)", TableFile.Read("trees.csv"), new GammaFamily(), options);
        JsonElement json = Run($"{Trees} {flags} --format json").Json;
        Assert.Equal(
            expected.Coefficients[1].Estimate,
            json.GetProperty("coefficients")[1].GetProperty("estimate").GetDouble()
        );
        Assert.Equal(
            expected.Coefficients[1].StandardError,
            json.GetProperty("coefficients")[1].GetProperty("standardError").GetDouble()
        );
        Assert.Equal(expected.Covariance[0, 1], json.GetProperty("covariance")[0][1].GetDouble());
        Assert.Equal(expected.Iterations, json.GetProperty("iterations").GetInt32());
    }

    [Fact]
    public void Json_holds_the_figures_of_R()
    {
        // glm(counts ~ factor(outcome) + factor(treatment), poisson), the example of ?glm.
        JsonElement json = Run(
            "fit dobson.csv --formula 'counts ~ factor(outcome) + factor(treatment)' --family poisson --format json"
        ).Json;
        (string, double)[] figures =
        [
            ("deviance", 5.1291),
            ("nullDeviance", 10.5814),
            ("residualDegreesOfFreedom", 4),
            ("dispersion", 1),
            ("logLikelihood", -23.3807),
            ("aic", 56.7613),
            ("observations", 9),
        ];
        Assert.All(figures, figure =>
            Close.To(figure.Item2, json.GetProperty(figure.Item1).GetDouble(), 0, 5e-5, figure.Item1)
        );
        Close.To(17.815, json.GetProperty("coefficients")[0].GetProperty("statistic").GetDouble(), 0, 5e-4);
    }

    [Fact]
    public void An_infinite_estimate_is_null_with_its_limit_and_a_warning_on_both_streams()
    {
        Outcome outcome = Run("fit endometrial.csv --formula 'HG ~ .' --family binomial --format json");
        JsonElement infinite = outcome.Json.GetProperty("coefficients")[1];
        Assert.Equal(
            (JsonValueKind.Null, "inf"),
            (infinite.GetProperty("estimate").ValueKind, infinite.GetProperty("limit").GetString())
        );
        Assert.False(outcome.Json.GetProperty("converged").GetBoolean());
        Assert.Equal("separation", outcome.Json.GetProperty("warnings")[0].GetProperty("code").GetString());
        Assert.StartsWith("warning (separation): ", outcome.Error, StringComparison.Ordinal);
        Assert.True(
            Run("fit endometrial.csv --formula 'HG ~ .' --family binomial --firth --format json")
                .Json.GetProperty("converged")
                .GetBoolean()
        );
    }

    [Fact]
    public void No_estimate_is_status_3_and_saves_nothing()
    {
        Outcome outcome = Run($"{Beetles} --solver gradient --max-iterations 1 --save model.json");
        Assert.Equal((3, ""), (outcome.Status, outcome.Output));
        Assert.False(File.Exists("model.json"));
    }

    [Fact]
    public void Rows_holds_the_figures_of_R()
    {
        // fitted, residuals, rstandard, hatvalues and cooks.distance of the first row.
        double[] expected =
        [
            0.056959624352581464,
            1.3431621512648253,
            1.4826122010313092,
            1.6409940621920414,
            0.3300492593285017,
            0.8081987291545233,
        ];
        Assert.Equal(0, Run($"{Beetles} --link probit --rows rows.csv").Status);
        string[][] rows = Outcome.Split(File.ReadAllText("rows.csv"));
        Assert.Equal(
            [
                "fitted",
                "residual_deviance",
                "residual_pearson",
                "residual_standardized",
                "leverage",
                "cooks_distance",
                "residual_quantile",
                "fitted_response",
            ],
            rows[0][^8..]
        );
        Assert.All(expected.Zip(rows[1][^8..]), pair =>
            Close.To(pair.First, double.Parse(pair.Second, CultureInfo.InvariantCulture), 1e-6)
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("--stream")]
    public void Rows_keeps_every_input_row_as_it_was_written(string flag)
    {
        File.WriteAllText("d.csv", "id,fitted,x,y\n007,=1+1,1.50,2\n008,b,,3\n009,c,3,7\n010,d,4,8\n");
        Outcome outcome = Run($"fit d.csv --formula 'y ~ x' --family poisson --rows rows.csv {flag}");
        string[] lines = File.ReadAllLines("rows.csv");
        Assert.StartsWith("id,input_fitted,x,y,fitted,", lines[0], StringComparison.Ordinal);
        Assert.StartsWith("007,'=1+1,1.50,2,2.", lines[1], StringComparison.Ordinal);
        Assert.Equal(("008,b,,3,,,,,,,,", 5), (lines[2], lines.Length));
        Assert.All(["rows-dropped", "renamed-column", "formula-cells"], code =>
            Assert.Contains($"warning ({code})", outcome.Error, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Streaming_changes_no_figure()
    {
        const string Line =
            "fit airquality.csv --formula 'Ozone ~ poly(Temp, 2) + factor(Month)' --family gamma --link log "
            + "--terms --intervals profile --variance-power";
        Assert.Equal(Run(Line).Text, Run(Line + " --stream").Text);
    }

    [Theory]
    [InlineData("--set shape", "NAME=NUMBER")]
    [InlineData("--set shape=2 --set shape=3", "'shape' twice")]
    [InlineData("--set k=2", "'k'")]
    [InlineData("--level 95", "between 0 and 1")]
    [InlineData("--start 1,x", "--start takes numbers")]
    [InlineData("--solver quick", "--solver takes auto, irls")]
    [InlineData("--exponentate", "Did you mean --exponentiate?")]
    [InlineData("--weights --terms", "--weights needs a value")]
    [InlineData("--link log --link log", "only once")]
    [InlineData("--estimate Girht", "Girht")]
    [InlineData("--offset Height", "An offset is part of the formula")]
    [InlineData("extra.csv", "'extra.csv' was not expected")]
    [InlineData("--rows ./trees.csv", "would replace ./trees.csv, which this command reads")]
    [InlineData("--rows out --save out", "which --save writes")]
    [InlineData("--save absent/model.json", "Its folder does not exist")]
    public void A_mistake_is_refused_with_what_to_change(string flags, string mention)
    {
        Run($"{Trees} {flags}").IsRefused(mention);
        Assert.Equal(File.ReadAllText(Repository.PathOf("tests/Data/trees.csv")), File.ReadAllText("trees.csv"));
    }

    [Fact]
    public void What_csv_cannot_hold_is_not_dropped_in_silence() =>
        Assert.Contains("result of --terms", Run($"{Trees} --terms --format csv").Error, StringComparison.Ordinal);

    [Fact]
    public void Ratios_under_a_link_that_gives_none_come_with_a_warning()
    {
        Assert.StartsWith(
            "warning (not-ratios): Under the inverse link",
            Run($"{Trees} --exponentiate").Error,
            StringComparison.Ordinal
        );
        Assert.Equal("", Run($"{Trees} --exponentiate --link log").Error);
    }

    public void Dispose() => scratch.Dispose();
}
