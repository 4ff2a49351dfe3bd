using System.Globalization;
using GlmDerive.Cli.Tests.Documents;
using GlmDerive.IO;
using GlmDerive.Reports;
using GlmDerive.Reports.Likelihoods;
using GlmDerive.Reports.Plots;
using GlmDerive.Scoring.Parts;

namespace GlmDerive.Cli.Tests.Reports;

/// <summary>The report of a likelihood fit, and the figures behind its plots.</summary>
[Collection(nameof(Scratch))]
public sealed class LikelihoodReportTests : IDisposable
{
    private const string Lung = "Surv(time, status) ~ age + factor(sex) + ecog";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Each_kind_of_model_has_its_plot_and_reads_on_a_phone()
    {
        File.WriteAllLines(
            "marked.csv",
            ["y,x", .. Enumerable.Range(0, 60).Select(i => $"<b>{i * i % 7 % 3}</b>,{i % 11}")]
        );
        (string Line, string Passage)[] models =
        [
            (
                $"likelihood/lung.csv --formula '{Lung}' --family weibull --exponentiate --terms",
                "Survival curve by sex"
            ),
            (
                "likelihood/cracks.csv --formula \"Surv(after, by, type "
                    + "= 'interval2') ~ 1\" --family weibull --weights parts",
                "Turnbull’s"
            ),
            (
                "likelihood/articles.csv --formula 'art ~ fem; zi ~ ment' --family poisson --stream",
                "There are 275 zeros"
            ),
            ("likelihood/sprays.csv --formula 'count ~ spray; zi ~ 1' --family poisson", "Warning (boundary)"),
            (
                "likelihood/abdomen.csv --formula 'girth ~ weeks; variance ~ weeks' --family normal",
                "The lines are the fitted quantiles"
            ),
            ("likelihood/returns.csv --formula 'dax ~ 1' --family student-t", "Share above each value"),
            ("likelihood/wine.csv --formula 'rating ~ temp + contact' --family ordinal", "Probabilities by category"),
            ("marked.csv --formula 'y ~ x' --family multinomial", "<b>1</b>~x"),
        ];
        Rendering[] pages = Browser.Render([.. models.Select(model => (Page(model.Line), Browser.Phone))]);
        Assert.All(
            pages,
            (page, i) =>
            {
                Assert.Contains(models[i].Passage, page.Text, StringComparison.Ordinal);
                Assert.DoesNotContain("NaN", page.Text, StringComparison.Ordinal);
                Assert.DoesNotContain("b", page.Elements);
                Assert.Equal(0, page.Overflow);
                Assert.Empty(page.CutLabels);
                Assert.InRange(page.Plots, 3, 30);
            }
        );
    }

    [Fact]
    public void It_is_the_page_that_the_command_writes()
    {
        LikelihoodFit fit = Glm.FitLikelihood(
            Lung,
            TableFile.Read("likelihood/lung.csv"),
            new WeibullFamily(),
            new FitOptions { Trace = true }
        );
        Assert.Equal(
            Page($"likelihood/lung.csv --formula '{Lung}' --family weibull --exponentiate --seed 4"),
            FitReport.Of(fit, new ReportOptions { Exponentiate = true, Seed = 4 }).ToHtml()
        );
        Assert.Equal(
            fit.Rows(seed: 4).OfType<LikelihoodRow>().Select(row => row.QuantileResidual),
            new LikelihoodSample(fit, 4).Drawn.Select(row => row.Residual)
        );
        Assert.Contains(
            "has no meaning for a likelihood fit",
            Assert
                .Throws<GlmInputException>(() => FitReport.Of(fit, new ReportOptions { VariancePower = true }))
                .Message,
            StringComparison.Ordinal
        );
    }

    /// <summary>R: summary(survival::survfit(Surv(…) ~ 1, data), times = at)$surv.</summary>
    [Theory]
    [InlineData("lung", "Surv(time, status) ~ 1", 365, 0.409241624460)]
    [InlineData("channing", "Surv(entry, exit, died) ~ 1", 25, 0.389006704817)]
    public void Kaplan_Meier_is_survfit_s(string data, string formula, double at, double survival)
    {
        LikelihoodFit fit = Glm.FitLikelihood(
            formula,
            TableFile.Read($"likelihood/{data}.csv"),
            new ExponentialFamily()
        );
        Assert.Equal(
            survival,
            At(
                SurvivalEstimate.KaplanMeier([
                    .. new LikelihoodSample(fit, 1).Summed.Select(row => (row.Seen, row.Weight)),
                ]),
                at
            ),
            1e-9
        );
    }

    /// <summary>
    /// Both maximise the same likelihood. Read from the other end, so does Turnbull's for left censoring and truncation
    /// from above.
    /// </summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Turnbull_is_Kaplan_Meier_where_both_apply(int seed)
    {
        var random = new Random(seed);
        (Observation Seen, double Weight)[] rows =
        [
            .. Enumerable
                .Range(0, 80)
                .Select(i =>
                {
                    double entry = i % 2 * random.NextDouble(),
                        time = entry + (2 * random.NextDouble());
                    return (
                        new Observation(time, i % 3 == 0 ? double.PositiveInfinity : time, entry),
                        1.0 + random.Next(3)
                    );
                }),
        ];
        List<Dot> product = SurvivalEstimate.KaplanMeier(rows),
            forward = SurvivalEstimate.Turnbull(rows);
        List<Dot> mirrored = SurvivalEstimate.Turnbull([
            .. rows.Select(row =>
                (
                    new Observation(-row.Seen.Upper, -row.Seen.Lower, TruncatedAbove: -row.Seen.TruncatedBelow),
                    row.Weight
                )
            ),
        ]);
        foreach (double at in (double[])[0.3, 0.9, 1.6])
        {
            Assert.Equal(At(product, at), At(forward, at), 1e-3);
            Assert.Equal(At(product, at), 1 - At(mirrored, -at), 1e-3);
        }
    }

    [Fact]
    public void The_rootogram_expects_what_pscl_does()
    {
        // R: colSums(predict(pscl::zeroinfl(art ~ fem + ment | ment, bioChemists), type = "prob")).
        Frequency[] bars = Bars(
            Glm.FitLikelihood(
                "art ~ fem + ment; zi ~ ment",
                TableFile.Read("likelihood/articles.csv"),
                new PoissonFamily()
            )
        );
        Assert.Equal([275, 246, 178], bars[..3].Select(bar => bar.Observed));
        Assert.Equal(273.7360, bars[0].Expected, 0.01);
        Assert.Equal(192.9336, bars[2].Expected, 0.01);
    }

    [Fact]
    public void A_truncated_rootogram_shares_the_rows_among_the_counts_that_can_be_seen()
    {
        Frequency[] bars = Bars(
            Glm.FitLikelihood(
                "art ~ fem",
                TableFile.Read("articles.csv"),
                new PoissonFamily(),
                new FitOptions { TruncateBelow = "0" }
            )
        );
        Assert.Equal(1, bars[0].Count);
        Assert.Equal(640, bars.Sum(bar => bar.Expected), 0.1);
    }

    [Fact]
    public void A_sample_of_many_rows_stands_for_them_and_says_so()
    {
        // A constant hurdle gives every row the share of zeros, and the later rows have none.
        var random = new Random(5);
        File.WriteAllLines(
            "many.csv",
            [
                "y,x",
                .. Enumerable
                    .Range(0, 30_000)
                    .Select(i =>
                        string.Create(
                            CultureInfo.InvariantCulture,
                            $"{(i < 9000 ? 0 : 1 + random.Next(4))},{random.NextDouble()}"
                        )
                    ),
            ]
        );
        LikelihoodFit fit = Glm.FitLikelihood("y ~ x; hurdle ~ 1", TableFile.Read("many.csv"), new PoissonFamily());
        var sample = new LikelihoodSample(fit, 1);
        Assert.Equal((20_000, 3000), (sample.Summed.Length, sample.Drawn.Length));
        Assert.InRange(sample.Drawn.Count(row => row.Seen.Lower == 0), 820, 980);
        Assert.Equal(6000, Bars(fit)[0].Expected, 1e-3);
        Assert.InRange(Bars(fit)[0].Observed, 5880, 6120);
        Assert.Contains("a random 20,000 of the 30,000 rows", FitReport.Of(fit).ToHtml(), StringComparison.Ordinal);
    }

    private static Frequency[] Bars(LikelihoodFit fit) =>
        Rootogram.Frequencies(new LikelihoodSample(fit, 1).Summed, default)!;

    private static double At(List<Dot> corners, double time) => corners.Last(corner => corner.X <= time).Y;

    private static string Page(string line)
    {
        Assert.NotEmpty(Scratch.Run($"fit {line} --report page.html").Text);
        return File.ReadAllText("page.html");
    }
}
