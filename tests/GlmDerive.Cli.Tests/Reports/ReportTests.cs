using System.Globalization;
using GlmDerive.Cli.Tests.Documents;
using GlmDerive.Testing;

namespace GlmDerive.Cli.Tests.Reports;

/// <summary>Expected figures are from R 4.5: glm, confint.default, predict, cooks.distance and hatvalues.</summary>
[Collection(nameof(Scratch))]
public sealed class ReportTests : IDisposable
{
    private const string Birthweight = "birthwt.csv --formula 'low ~ lwt + factor(race)' --family binomial";
    private const string Markup = "<img src=x onerror=alert(1)>";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_table_and_the_forest_plot_have_Rs_estimates()
    {
        Page page = Report(Birthweight);
        Assert.Equal(
            ["factor(race)2", "1.081", "0.1245 to 2.038", "0.4881", "2.22", "0.027"],
            page.Table("Coefficient")[2]
        );
        Near([-0.015223102, 1.081066190, 0.480603260], page.Points("Forest plot").Select(dot => dot.X), 0.003);
        Near(
            [-0.027844017, -0.002602188, 0.124501474, 2.037630906, -0.218464405, 1.179670924],
            page.Corners("Forest plot", "bar").Select(dot => dot.X),
            0.003
        );
        Assert.Contains("reference level: 1 for factor(race)", page.Text, StringComparison.Ordinal);
    }

    [Fact]
    public void The_model_is_given_in_symbols_and_the_derivation_is_for_the_link_that_was_used()
    {
        Page page = Report(Birthweight + " --link cloglog");
        Assert.Equal("The Binomial family", page.Headings[^1]);
        Assert.Contains("The cloglog link", page.Text, StringComparison.Ordinal);
        Assert.DoesNotContain("The logit link", page.Text, StringComparison.Ordinal);
        Assert.Contains(
            "ln(μ1−μ)=0.8058−0.01522lwt+1.081factor(race)2+0.4806factor(race)3",
            Report(Birthweight).Text,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Where_the_statistic_is_not_the_response_the_plots_are_still_on_the_datas_scale()
    {
        // R: f <- lm(log(Volume) ~ Girth, trees); exp(fitted(f) + sigma(f)^2/2) has a mean of 67.7199 over the three
        // thickest trees, and Volume 59.8333.
        Assert.Equal(
            ["10 (highest)", "3", "67.72", "59.83"],
            Report("trees.csv --formula 'Volume ~ Girth' --family lognormal").Table("Decile")[^1][..4]
        );
    }

    [Theory]
    [InlineData("levy")]
    [InlineData("laplace")]
    public void Where_the_responses_mean_is_infinite_or_fixed_the_plots_are_of_the_parameter(string family)
    {
        Page page = Report($"trees.csv --formula 'Volume ~ Girth' --family {family}");
        Assert.Contains("The fitted scale as", page.Text, StringComparison.Ordinal);
        Assert.DoesNotContain("Actual against expected", page.Headings);
    }

    [Fact]
    public void An_effect_is_the_prediction_with_the_other_columns_at_their_median()
    {
        Page page = Report(Birthweight);
        Assert.Contains("lwt\u00A0=\u00A0121 and race\u00A0=\u00A01", page.Text, StringComparison.Ordinal);
        Near([0.26187577, 0.51120419, 0.36455719], page.Points("race").Select(dot => dot.X), 0.001);
        Near(
            [0.18018944, 0.36414479, 0.30968291, 0.70914820, 0.25745327, 0.48699549],
            page.Corners("race", "bar").Select(dot => dot.X),
            0.001
        );
        (double X, double Y)[] curve = page.Corners("lwt", "line");
        Near([80, 250], [curve[0].X, curve[^1].X], 0.2);
        Near(
            [.. curve.Select(dot => 1 / (1 + Math.Exp(-0.805753470 + (0.015223102 * dot.X))))],
            curve.Select(dot => dot.Y),
            0.002
        );
    }

    [Fact]
    public void The_most_influential_rows_are_named_by_their_lines() =>
        Assert.Equal(
            [
                ["birthwt.csv, line 148", "0.0508", "0.0568", "1", "0.2391"],
                ["birthwt.csv, line 184", "0.0476", "0.0226", "1", "0.1104"],
            ],
            Report(Birthweight).Table("Row")[..2]
        );

    [Fact]
    public void Actual_and_expected_are_weighted_means_with_the_range_that_chance_allows()
    {
        Page page = Report(
            "trees.csv --formula 'Volume ~ log(Girth) + log(Height)' --family gamma --link log --weights Height"
        );
        Assert.Equal(["1 (lowest)", "4", "11.66", "11.60", "0.995"], page.Table("Decile")[0]);
        Assert.Equal(["10 (highest)", "3", "62.86", "60.32", "0.960"], page.Table("Decile")[^1]);
        Near(
            [62.862504 - 5.6495888, 62.862504 + 5.6495888],
            page.Corners("Means by decile", "allowance")[^2..].Select(dot => dot.Y),
            0.1
        );
    }

    [Fact]
    public void With_an_exposure_the_deciles_are_those_of_validate()
    {
        // R: the rows in the order of fitted/Holders, cut into tenths of the Holders.
        Page page = Report(
            "insurance.csv --formula 'Claims ~ Group + Age + factor(District) + offset(log(Holders))' "
                + "--family poisson --save model.json"
        );
        string[][] shown = page.Table("Decile");
        Assert.Equal(["10 (highest)", "29", "0.2079", "0.2067", "0.994"], shown[^1]);
        Near(
            [0.09545409 - 0.01185064, 0.09545409 + 0.01185064],
            page.Corners("Means by decile", "allowance")[..2].Select(dot => dot.Y),
            2e-4
        );
        string[][] validated = Scratch.Run("validate model.json insurance.csv --format csv").Cells[1..];
        Assert.Equal(validated.Select(row => row[1]), shown.Select(row => row[1]));
        Near([.. validated.Select(row => Page.Number(row[5]))], shown.Select(row => Page.Number(row[4])), 5e-4);
    }

    [Fact]
    public void The_terminal_the_report_and_the_JSON_say_alike_what_is_not_robust()
    {
        const string Fit =
            "quine.csv --formula 'Days ~ Eth + Sex' --family poisson --terms --intervals profile --variance-power";
        string[] caveats =
        [
            .. Scratch
                .Run($"fit {Fit} --cluster Age --format json")
                .Json.GetProperty("warnings")
                .EnumerateArray()
                .Where(warning => warning.GetProperty("code").GetString() != "few-clusters")
                .Select(warning => warning.GetProperty("message").GetString()!),
        ];
        string text = Scratch.Run($"fit {Fit} --cluster Age").Text.ReplaceLineEndings(" ");
        string page = Report(Fit + " --cluster Age").Text;
        Assert.Equal(3, caveats.Length);
        Assert.All(
            caveats,
            caveat =>
                Assert.All(
                    [caveat, text, page],
                    said => Assert.Contains(said == caveat ? "not robust" : caveat, said, StringComparison.Ordinal)
                )
        );
        Assert.Matches("(?s)Tests of terms.*not robust.*Deviance without it", page);
        Assert.DoesNotContain("not robust", Report(Fit).Text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("g", "a", "reference level: d for g (the fit cannot compare them with a)")]
    [InlineData("g * x", "a", "reference level: d for g (the fit cannot compare them with a)")]
    [InlineData("g", "b", "reference level: a for g.")]
    [InlineData("g", "d", "reference level: a for g.")]
    public void The_reference_level_is_one_that_took_part(string terms, string unweighted, string said)
    {
        File.WriteAllLines(
            "levels.csv",
            Enumerable
                .Range(0, 24)
                .Select(row => (Level: "abcd"[row % 4].ToString(), Row: row))
                .Select(row => $"{1 + (row.Row % 5)},{row.Row},{row.Level},{(row.Level == unweighted ? 0 : 1)}")
                .Prepend("y,x,g,w")
        );
        Assert.Contains(
            said,
            Report($"levels.csv --formula 'y ~ {terms}' --family poisson --weights w").Text,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_coefficients_of_a_curve_stay_out_of_the_forest_plot()
    {
        Page page = Report(
            "birthwt.csv --formula 'low ~ ns(age, 3) + smoke + poly(lwt, 2) + smoke:poly(lwt, 2)' --family binomial"
        );
        Near(
            [Page.Number(page.Table("Coefficient").Single(row => row[0] == "smoke")[1])],
            page.Points("Forest plot").Select(dot => dot.X),
            0.003
        );
        Assert.Contains("The coefficients of ns(age, 3), poly(lwt, 2) and", page.Text, StringComparison.Ordinal);
    }

    [Fact]
    public void The_trace_ends_at_the_fit_and_stays_out_of_the_result()
    {
        Outcome outcome = Scratch.Run($"fit {Birthweight} --report report.html --format json");
        Assert.False(outcome.Json.TryGetProperty("trace", out _));
        Close.To(
            outcome.Json.GetProperty("logLikelihood").GetDouble(),
            new Page(File.ReadAllText("report.html")).Points("Log-likelihood by iteration")[^1].Y,
            1e-4
        );
    }

    [Fact]
    public void Warnings_come_first_and_an_infinite_estimate_is_not_drawn()
    {
        Page page = Report("endometrial.csv --formula 'HG ~ NV + PI + I(2*PI)' --family binomial");
        Assert.InRange(
            page.Text.IndexOf("Warning (separation)", StringComparison.Ordinal),
            0,
            page.Text.IndexOf("The model", StringComparison.Ordinal)
        );
        Assert.Equal(["∞", "aliased"], [page.Table("Coefficient")[1][1], page.Table("Coefficient")[3][1]]);
        Assert.Single(page.Points("Forest plot"));
        Assert.Single(page.Points("NV"));
    }

    [Theory]
    [InlineData("dobson.csv --formula 'counts ~ 1' --family poisson")]
    [InlineData("dobson.csv --formula 'counts ~ 0 + offset(log(counts + 1))' --family poisson")]
    [InlineData("dobson.csv --formula 'counts ~ factor(outcome) * factor(treatment)' --family normal")]
    [InlineData("birthwt.csv --formula 'low ~ bwt' --family binomial --exponentiate --intervals profile")]
    [InlineData(
        "birthwt.csv --formula 'low ~ ns(age, 3) * smoke * ui + cut(lwt, c(0, 120, Inf))' --family bernoulli --firth"
    )]
    [InlineData(
        "quine.csv --formula 'Days ~ Eth + I(Age == \"F1\")' --family "
            + "tweedie --set p=1.5 --terms --cluster Lrn --estimate EthN/2"
    )]
    [InlineData(
        "airquality.csv --formula 'Ozone ~ poly(Temp, 2) + factor(round(Wind/8))' --family inverse-gaussian "
            + "--link log --solver newton"
    )]
    public void An_unusual_model_gives_a_page_with_no_hole_in_it(string fit)
    {
        Page page = Report(fit);
        Assert.DoesNotMatch("NaN|Infinity", page.Html);
        Assert.Contains("The model", page.Headings);
    }

    [Fact]
    public void Many_rows_and_levels_give_a_small_page_that_misses_no_outlier_and_is_the_same_when_streamed()
    {
        const int Rows = 30_000,
            Outlier = 23_456;
        var random = new Random(5);
        File.WriteAllLines(
            "many.csv",
            Enumerable
                .Range(1, Rows)
                .Select(row =>
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"{(row == Outlier ? 60 : random.Next(4))},{random.NextDouble():F4},g{random.Next(70)}"
                    )
                )
                .Prepend("y,x,g")
        );
        const string Fit = "many.csv --formula 'y ~ x + g' --family quasi-poisson";
        Page page = Report(Fit);
        Assert.InRange(page.Html.Length, 0, 700_000);
        Assert.Equal($"many.csv, line {Outlier + 1}", page.Table("Row")[0][0]);
        Assert.True(page.Points("Residuals against fitted values").Max(dot => dot.Y) > 15);
        Assert.Equal(Rows, page.Table("Decile").Sum(group => Page.Number(group[1])));
        Assert.Equal(71, page.Table("Coefficient").Length);
        Assert.Equal(page.Text, Report(Fit + " --stream").Text);
    }

    [Fact]
    public void A_users_text_stays_text()
    {
        Page page = Hostile();
        Assert.DoesNotContain("<img", page.Html, StringComparison.Ordinal);
        Assert.Contains($"g\"{Markup}", page.PlotTitles);
        Assert.Contains(page.Table("Coefficient"), row => row[0].EndsWith("</svg>&amp;", StringComparison.Ordinal));
    }

    [Fact]
    public void The_report_cannot_replace_the_data() =>
        Scratch.Run($"fit {Birthweight} --report birthwt.csv").IsRefused("--report", "birthwt.csv");

    [Needs(Programs.Chromium)]
    public void It_fits_a_phone_a_desktop_and_paper()
    {
        Page[] pages =
        [
            Report(
                "insurance.csv --formula 'Claims ~ factor(District) + Group*Age + offset(log(Holders))' "
                    + "--family poisson --exponentiate --terms"
            ),
            Hostile(),
            Report(Birthweight),
        ];
        Rendering[] seen = Browser.Render([
            .. pages.SelectMany(page => ((string, int)[])[(page.Html, Browser.Phone), (page.Html, Browser.Desktop)]),
        ]);
        Assert.All(
            seen,
            (rendering, index) =>
            {
                Assert.Equal(0, rendering.Overflow);
                Assert.Empty(rendering.CutLabels);
                Assert.InRange(rendering.SmallestLabel, 9, 14);
                Assert.Equal(pages[index / 2].PlotTitles.Length, rendering.Plots);
                Assert.Empty(rendering.Elements.Intersect(["script", "img", "link", "iframe", "a", "merror"]));
            }
        );
        Assert.Contains(Markup, seen[2].Text, StringComparison.Ordinal);
        Assert.InRange(Browser.Print("report.html"), 3, 10);
    }

    private static Page Report(string fit)
    {
        Assert.NotEmpty(Scratch.Run($"fit {fit} --report report.html").Text);
        return new Page(File.ReadAllText("report.html"));
    }

    private static Page Hostile()
    {
        string[] levels = ["</svg>&amp;", Markup, "<!--"];
        File.WriteAllLines(
            "odd.csv",
            Enumerable
                .Range(0, 30)
                .Select(row => $"{row % 7},{levels[row % 3]},{row * 1000}")
                .Prepend($"y{Markup},\"g\"\"{Markup}\",x{Markup}")
        );
        return Report($"odd.csv --formula '`y{Markup}` ~ .' --family poisson --terms");
    }

    private static void Near(double[] expected, IEnumerable<double> actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Count());
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, tolerance));
    }
}
