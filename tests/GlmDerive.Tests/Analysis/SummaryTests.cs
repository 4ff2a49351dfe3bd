using System.Globalization;
using GlmDerive.Foundation;
using GlmDerive.Summaries;
using static GlmDerive.Tests.Analysis.Examples;

namespace GlmDerive.Tests.Analysis;

public sealed class SummaryTests
{
    [Fact]
    public void A_summary_shows_what_R_shows_in_any_locale()
    {
        // summary(glm(counts ~ outcome + treatment, poisson)), the example of ?glm. The treatments' estimates are 0 but
        // for rounding.
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("")
        {
            NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "−" },
        };
        string text = Fit("dobson", "counts ~ factor(outcome) + factor(treatment)", new PoissonFamily()).ToString();
        CultureInfo.CurrentCulture = before;
        Assert.Contains(
            """
                                Estimate  Std. Error  z value  Pr(>|z|)
            (Intercept)           3.0445      0.1709   17.815    <2e-16 ***
            factor(outcome)2     -0.4543      0.2022   -2.247   0.02465 *
            factor(outcome)3     -0.2930      0.1927   -1.520   0.12849
            factor(treatment)2    0.0000      0.2000    0.000   1.00000
            """,
            text,
            StringComparison.Ordinal
        );
        Assert.Contains("Residual deviance: 5.1291 on 4 degrees of freedom", text, StringComparison.Ordinal);
    }

    [Fact]
    public void A_summary_in_code_carries_its_warnings() =>
        Assert.Matches(
            @"(?s)\nNV +Inf +NA.*Warning \(separation\)",
            Fit("endometrial", "HG ~ .", new BinomialFamily()).ToString()
        );

    [Fact]
    public void Overdispersion_is_named_only_where_it_is_plain()
    {
        Assert.Contains(
            "The data are overdispersed: they vary 14 times",
            Fit("quine", "Days ~ Age + Eth", new PoissonFamily()).ToString(),
            StringComparison.Ordinal
        );
        Assert.Null(Remark(Fit("quine", "Days ~ Age + Eth", new QuasiPoissonFamily())));
        Assert.Null(Remark(Fit("quine", "Days ~ Age + Eth", new NegativeBinomialFamily())));

        // A ratio of 1.7 on 6 degrees of freedom is chance, and weights on single outcomes are no sign at all.
        Assert.Null(Remark(Fit("beetles", "cbind(killed, survived) ~ logdose", new BinomialFamily())));
        Assert.Null(Remark(Fit("birthwt", "low ~ lwt", new BinomialFamily(), new FitOptions { Weights = "age" })));
    }

    [Fact]
    public void The_variance_power_is_that_of_a_gamma_regression_in_R()
    {
        // glm(w*(y - mu)^2/(1 - h) ~ log(mu), Gamma("log")), with sandwich::vcovHC(type = "HC3") and t.
        Match(
            [1.2971084108562, 0.4352710203553, 0.4367625651434, 2.1574542565691],
            Figures(Fit("quine", "Days ~ Age + Eth", new PoissonFamily())),
            1e-6
        );
        Match(
            [1.9078575967093, 0.7709111449152, 0.3090857355227, 3.5066294578960],
            Figures(
                Fit("spending_cells", "expenditure ~ owner + band", new GammaFamily(), Log with { Weights = "people" })
            ),
            1e-6
        );

        static double?[] Figures(GlmFit fit) =>
            fit.EstimateVariancePower() is var p ? [p.Estimate, p.StandardError, p.Lower, p.Upper] : [];
    }

    [Fact]
    public void The_variance_power_needs_positive_means_that_differ()
    {
        Refused("means that differ", () => Fit("quine", "Days ~ 1", new PoissonFamily()).EstimateVariancePower());
        Refused(
            "positive means",
            () => Fit("trees", "I(Volume - 30) ~ Girth", new NormalFamily()).EstimateVariancePower()
        );
    }

    [Theory]
    [InlineData(0.000012345678, "1.2346e-05")]
    [InlineData(-0.0012345678, "-0.0012346")]
    [InlineData(1234567.8, "1234568")]
    [InlineData(1.5e300, "1.5000e+300")]
    [InlineData(null, "NA")]
    public void A_number_keeps_five_digits_at_any_size(double? value, string text) =>
        Assert.Equal(text, Figures.Number(value));

    private static string? Remark(GlmFit fit) =>
        DispersionCheck.Of(fit) is { IsOverdispersed: true } check ? check.Remark : null;
}
