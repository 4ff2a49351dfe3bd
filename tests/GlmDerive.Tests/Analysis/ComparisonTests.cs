using static GlmDerive.Tests.Analysis.Examples;

namespace GlmDerive.Tests.Analysis;

/// <summary>The figures are those of R 4.5's anova, AIC and BIC; Wald's is bᵀV⁻¹b from its vcov.</summary>
public sealed class ComparisonTests
{
    private const string WithDistrict = Claims + " + factor(District)";

    [Fact]
    public void A_fixed_dispersion_gives_three_chi_squares_in_either_order()
    {
        GlmFit small = Fit("insurance", Claims, new PoissonFamily()),
            large = Fit("insurance", WithDistrict, new PoissonFamily());
        IReadOnlyList<ComparedModel> models = Glm.Compare(small, large).Models;
        NestedTests tests = models[1].Tests!;
        Match(
            [396.6128126351, 411.7249942186, 388.7415539985, 410.3303848321],
            [models[0].Aic, models[0].Bic, models[1].Aic, models[1].Bic]
        );
        Match([13.871258636600, 14.691517528007, 14.63444143516], Statistics(tests));
        Match(
            [3, 0.003085733684135, 0.002100177443541],
            [tests.DegreesOfFreedom, tests.LikelihoodRatio!.PValue, tests.Score!.PValue]
        );
        Assert.Equal(tests, Glm.Compare(large, small).Models[1].Tests);
        Assert.Equal(tests with { Score = null }, Glm.Compare([small.Model, large.Model]).Models[1].Tests);
    }

    [Fact]
    public void A_free_dispersion_gives_F_on_the_scale_of_the_largest_model()
    {
        IReadOnlyList<ComparedModel> models = Glm.Compare([
            .. new[] { "1", "log(Girth)", "log(Girth) + log(Height)" }.Select(terms =>
                Fit("trees", $"Volume ~ {terms}", new GammaFamily(), Log)
            ),
        ]).Models;
        Match(
            [1234.28731240313, 5.603661935396e-06],
            [models[1].Tests!.LikelihoodRatio!.Statistic, models[2].Tests!.LikelihoodRatio!.PValue],
            1e-6
        );
        Match([31.20580197132, 30.52412662527, 31.6460741813], Statistics(models[2].Tests!));
    }

    [Fact]
    public void In_a_linear_model_the_three_tests_are_one()
    {
        var weighted = new FitOptions { Weights = "weight" };
        NestedTests tests = Glm.Compare(
                Fit("hills", "time ~ dist", new NormalFamily(), weighted),
                Fit("hills", "time ~ poly(dist, 3) + climb", new NormalFamily(), weighted)
            )
            .Models[1]
            .Tests!;
        Match([tests.LikelihoodRatio!.Statistic, tests.LikelihoodRatio.Statistic], Statistics(tests)[1..], 1e-9);
    }

    [Fact]
    public void An_estimated_shape_is_tested_by_the_likelihood()
    {
        TestStatistic test = Glm.Compare(
                Fit("quine", "Days ~ Eth", new NegativeBinomialFamily()),
                Fit("quine", "Days ~ Eth + Age", new NegativeBinomialFamily())
            )
            .Models[1]
            .Tests!.LikelihoodRatio!;
        Match([10.83260218829810, 0.01266636822636], [test.Statistic, test.PValue]);
    }

    [Fact]
    public void Only_the_rows_show_that_a_trend_is_nested_in_a_factor()
    {
        GlmFit trend = Fit("birthwt", "low ~ age + race", new BinomialFamily()),
            factor = Fit("birthwt", "low ~ age + factor(race)", new BinomialFamily());
        Match(
            [1.080842467358, 1.115197664069, 1.103549283227],
            Statistics(Glm.Compare(trend, factor).Models[1].Tests!)
        );
        Untested("compare the fits themselves", Glm.Compare([trend.Model, factor.Model]));
    }

    [Fact]
    public void An_offset_is_nested_in_its_term() =>
        Match(
            [34.51240946756, 35.47192949738, 35.42022670353],
            Statistics(
                Glm.Compare(
                        Fit("insurance", "Claims ~ Age + offset(log(Holders))", new PoissonFamily()),
                        Fit("insurance", "Claims ~ Age + log(Holders)", new PoissonFamily())
                    )
                    .Models[1]
                    .Tests!
            )
        );

    [Fact]
    public void Wald_uses_a_robust_covariance()
    {
        ModelComparison comparison = Glm.Compare(
            Fit("insurance", Claims, new PoissonFamily()),
            Fit("insurance", WithDistrict, new PoissonFamily(), new FitOptions { Covariance = CovarianceKind.HC1 })
        );
        Match([27.83531592555], [comparison.Models[1].Tests!.Wald!.Statistic]);
        Assert.Equal("not-robust", Assert.Single(comparison.Warnings).Code);
    }

    [Fact]
    public void Models_that_are_not_nested_get_no_test()
    {
        GlmFit small = Fit("insurance", "Claims ~ Age + offset(log(Holders))", new PoissonFamily()),
            unexposed = Fit("insurance", "Claims ~ Age + Group", new PoissonFamily());
        Untested(
            "not nested",
            Glm.Compare(
                small,
                Fit("insurance", "Claims ~ Group + District + offset(log(Holders))", new PoissonFamily())
            )
        );
        Untested("not nested", Glm.Compare(small, unexposed));
        Untested("compare the fits themselves", Glm.Compare([small.Model, unexposed.Model]));
        Untested("differ in family", Glm.Compare(small, Fit("insurance", Claims, new QuasiPoissonFamily())));
        Untested(
            "differ in family",
            Glm.Compare(
                Fit("quine", "Days ~ 1", new NegativeBinomialFamily(k: 1)),
                Fit("quine", "Days ~ Eth", new NegativeBinomialFamily(k: 2))
            )
        );
    }

    [Fact]
    public void A_separated_fit_gets_only_the_likelihood_ratio()
    {
        GlmFit small = Fit("endometrial", "HG ~ EH", new BinomialFamily()),
            large = Fit("endometrial", "HG ~ EH + NV", new BinomialFamily());
        Assert.Equal(
            [small.Deviance - large.Deviance, null, null],
            Statistics(Glm.Compare(small, large).Models[1].Tests!)
        );
    }

    [Fact]
    public void The_criteria_of_a_density_and_a_probability_come_with_a_warning() =>
        Assert.Contains(
            Glm.Compare(
                Fit("quine", "Days ~ Eth", new PoissonFamily()),
                Fit("quine", "Days ~ Eth", new NormalFamily())
            ).Warnings,
            warning => warning.Code == "different-measures"
        );

    [Fact]
    public void Other_rows_responses_or_weights_are_refused()
    {
        GlmFit fit = Fit("trees", "Volume ~ Girth", new NormalFamily()),
            larger = Fit("trees", "Volume ~ Girth + Height", new NormalFamily());
        Refused("different rows", () => Glm.Compare(fit, Fit("trees", "log(Volume) ~ Girth", new NormalFamily())));
        Refused(
            "different rows",
            () =>
                Glm.Compare(
                    fit,
                    Fit("trees", "Volume ~ Girth", new NormalFamily(), new FitOptions { Weights = "Height" })
                )
        );
        Refused(
            "does not hold the rows",
            () => Glm.Compare([fit.Model, larger.Model], Data("trees").Take(Enumerable.Range(0, 30).Append(0)))
        );
    }

    private static double?[] Statistics(NestedTests tests) =>
        [tests.LikelihoodRatio?.Statistic, tests.Score?.Statistic, tests.Wald?.Statistic];

    private static void Untested(string mention, ModelComparison comparison)
    {
        Assert.Null(comparison.Models[1].Tests);
        Assert.Contains(mention, Assert.Single(comparison.Warnings).Message, StringComparison.Ordinal);
    }
}
