using GlmDerive.Families;
using GlmDerive.Foundation;
using GlmDerive.Summaries;
using static GlmDerive.Tests.Analysis.Examples;

namespace GlmDerive.Tests.Analysis;

/// <summary>What a summary says about its figures.</summary>
public sealed class CaveatTests
{
    private const string Offset = "status ~ arm + offset(log(time))";

    [Theory]
    [InlineData(Offset, null)]
    [InlineData("I(status/time) ~ arm", "time")]
    [InlineData("I(round(status/time, 3)) ~ arm", "time")]
    [InlineData(Offset, "copies")]
    public void Survival_times_fitted_as_counts_are_not_called_overdispersed(string formula, string? weights)
    {
        GlmFit fit = Glm.Fit(formula, ExponentialSurvival(), new PoissonFamily(), new FitOptions { Weights = weights });
        var check = DispersionCheck.Of(fit);
        Assert.InRange(check.PearsonRatio!.Value, 2, 1000);
        Assert.False(check.IsOverdispersed);
        Assert.EndsWith("no reason to widen the standard errors.", check.Remark, StringComparison.Ordinal);
    }

    [Fact]
    public void A_dispersion_that_is_estimated_from_single_events_is_said_to_mislead() =>
        Assert.Contains(
            "it widens these standard errors",
            DispersionCheck.Of(Glm.Fit(Offset, ExponentialSurvival(), new QuasiPoissonFamily())).Remark,
            StringComparison.Ordinal
        );

    [Fact]
    public void Groups_that_all_succeed_or_all_fail_are_overdispersed()
    {
        Table litters = Numbers(("hits", [9, 0, 8, 0, 0, 10]), ("misses", [0, 7, 0, 9, 8, 0]));
        Assert.True(
            DispersionCheck.Of(Glm.Fit("cbind(hits, misses) ~ 1", litters, new BinomialFamily())).IsOverdispersed
        );
    }

    // From each link's definition. The canonical links are ln μ, ln(μ/(1 − μ)), 1/μ, μ and ln(μ/(μ + k)).
    [Theory]
    [InlineData("poisson", "log", nameof(EffectMeasure.LogRatio))]
    [InlineData("poisson", "canonical", nameof(EffectMeasure.LogRatio))]
    [InlineData("poisson", "identity", nameof(EffectMeasure.Difference))]
    [InlineData("poisson", "sqrt", nameof(EffectMeasure.Other))]
    [InlineData("binomial", "log", nameof(EffectMeasure.LogRatio))]
    [InlineData("binomial", "canonical", nameof(EffectMeasure.LogOddsRatio))]
    [InlineData("binomial", "cloglog", nameof(EffectMeasure.LogHazardRatio))]
    [InlineData("binomial", "loglog", nameof(EffectMeasure.LogHazardRatio))]
    [InlineData("binomial", "probit", nameof(EffectMeasure.Other))]
    [InlineData("binomial", "cauchit", nameof(EffectMeasure.Other))]
    [InlineData("gamma", "canonical", nameof(EffectMeasure.Other))]
    [InlineData("normal", "canonical", nameof(EffectMeasure.Difference))]
    [InlineData("negative-binomial", "canonical", nameof(EffectMeasure.Other))]
    public void What_a_link_measures_is_found_from_its_formula(string family, string link, string measure)
    {
        Family found = BuiltIn.FindFamily(family)!;
        RowModel model = found.Bind(BuiltIn.FindLink(link)!);
        Assert.Equal(
            measure,
            LinkScale.Of(model, PredictedQuantity.Mean, [.. found.Symbols.Select(_ => 1.0)]).ToString()
        );
    }

    [Fact]
    public void Ratios_under_a_canonical_link_that_gives_none_are_warned_of_in_the_words_of_CSharp()
    {
        GlmFit fit = Fit("trees", "Volume ~ Girth", new GammaFamily(), new FitOptions { Link = Link.Canonical });
        GlmWarning warning = Assert.Single(new GlmAnalysis(fit, new AnalysisRequest { Exponentiate = true }).Warnings);
        Assert.Equal("not-ratios", warning.Code);
        Assert.Contains("use LogLink", warning.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void With_an_estimated_shape_terms_show_the_log_likelihoods_that_give_their_statistic()
    {
        // logLik of MASS::glm.nb without Age, and without Eth. The full model's is -547.900602.
        GlmFit fit = Fit("quine", "Days ~ Age + Eth", new NegativeBinomialFamily());
        var table = TermTable.Of(fit);
        Assert.Equal("Log-likelihood", table.Measure?.Name);
        Match([-553.316903, -553.907812], table.Measure!.Value.Values, 1e-8);
        Assert.Contains("from -547.90, with k estimated again", table.Explanation, StringComparison.Ordinal);
    }

    [Fact]
    public void Under_Firths_penalty_terms_show_no_deviance()
    {
        GlmFit fit = Fit("birthwt", "low ~ smoke + ht", new BinomialFamily(), new FitOptions { Firth = true });
        string text = Summary(fit, new AnalysisRequest { TestTerms = true });
        Assert.Matches(@"\n +Df +χ²", text);
        Assert.Contains("penalised log-likelihood", text, StringComparison.Ordinal);
    }

    [Fact]
    public void F_is_that_of_Rs_anova_and_says_where_drop1_differs()
    {
        // For Height, anova(test = "F") gives 25.96 and drop1(test = "F") 26.061. In least squares they agree.
        var terms = new AnalysisRequest { TestTerms = true };
        Assert.Matches(
            @"(?s)Height +1 +0\.50677 +25\.96.*drop1",
            Summary(Fit("trees", "Volume ~ Girth + Height", new GammaFamily(), Log), terms)
        );
        Assert.DoesNotContain(
            "drop1",
            Summary(Fit("trees", "Volume ~ Girth + Height", new NormalFamily()), terms),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("poisson", "negative-binomial", "Compare them by AIC or BIC.")]
    [InlineData("quasi-poisson", "quasi-poisson", "Neither has a likelihood")]
    [InlineData("poisson", "quasi-poisson", "model 2 has no likelihood")]
    [InlineData("poisson", "normal", "not on one scale")]
    public void A_comparison_advises_AIC_only_where_it_can_be_used(string first, string second, string advice)
    {
        string message = Glm.Compare(
                Fit("quine", "Days ~ Eth", BuiltIn.FindFamily(first)!),
                Fit("quine", "Days ~ Sex", BuiltIn.FindFamily(second)!)
            )
            .Warnings.Single(warning => warning.Code == "not-nested")
            .Message;
        Assert.Contains(advice, message, StringComparison.Ordinal);
        Assert.Equal(
            advice.Contains("AIC", StringComparison.Ordinal),
            message.Contains("AIC", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData(2000, false, "2,000 coefficients", "'factor(g)' has 1,999")]
    [InlineData(2000, true, "2,000 coefficients", "takes 32 MB")]
    [InlineData(2, false, "for 4,000 rows", "TableFile.Stream")]
    [InlineData(2, true, "although the rows are streamed", "only 100 MB")]
    public void A_shortage_of_memory_is_put_down_to_its_cause(int levels, bool isStreamed, string cause, string detail)
    {
        Table rows = Numbers(
            ("y", new double[4000]),
            ("g", [.. Enumerable.Range(0, 4000).Select(i => (double)(i % levels))])
        );
        var design = Designs.Design.Learn("y ~ factor(g)", rows, new([], null), default);
        string message = MemoryShortage.Explain([design.Layout], isStreamed ? null : rows, availableBytes: 100_000_000);
        Assert.All([cause, detail], part => Assert.Contains(part, message, StringComparison.Ordinal));
        Assert.Equal(detail == "TableFile.Stream", message.Contains("TableFile.Stream", StringComparison.Ordinal));
    }

    private static string Summary(GlmFit fit, AnalysisRequest request) =>
        SummaryLayout.Text([], page => FitSummary.Write(page, new GlmAnalysis(fit, request)));

    /// <summary>
    /// The Poisson likelihood of these rows is their true one, so the model's standard errors are right.
    /// </summary>
    private static Table ExponentialSurvival()
    {
        const double FollowUp = 1.5;
        var random = new Random(3);
        double[] arms = [.. Enumerable.Range(0, 600).Select(row => (double)(row % 2))];
        double[] lives = Array.ConvertAll(arms, arm => -Math.Log(random.NextDouble()) / (1 + arm));
        return Numbers(
            ("arm", arms),
            ("time", Array.ConvertAll(lives, life => Math.Min(life, FollowUp))),
            ("status", Array.ConvertAll(lives, life => life < FollowUp ? 1.0 : 0)),
            ("copies", Array.ConvertAll(arms, arm => 2 + arm))
        );
    }
}
