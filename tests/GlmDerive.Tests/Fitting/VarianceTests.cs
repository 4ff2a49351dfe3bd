using GlmDerive.Families;
using GlmDerive.IO;
using GlmDerive.Testing;

namespace GlmDerive.Tests.Fitting;

/// <summary>Laws of smooths and random effects. Their figures against R's are in the command line's tests.</summary>
public sealed class VarianceTests
{
    private static readonly Table Data = Panels.Of(480, 40, 12);
    private static readonly Table Sleep = TableFile.Read(Repository.PathOf("tests/Data/structure/sleepstudy.csv"));

    /// <summary>In a balanced one-way layout REML gives the estimates of the analysis of variance.</summary>
    [Fact]
    public void A_balanced_layout_has_the_classical_variances_and_credibility()
    {
        double[][] groups =
        [
            .. Data["y"]
                .Numbers.ToArray()
                .Index()
                .GroupBy(row => row.Index % 40, row => row.Item)
                .Select(group => group.ToArray()),
        ];
        double mean = groups.Average(group => group.Average()),
            within = groups.Sum(group => group.Sum(y => Math.Pow(y - group.Average(), 2))) / 440;
        double between = ((12 * groups.Sum(group => Math.Pow(group.Average() - mean, 2)) / 39) - within) / 12;

        GlmFit fit = Glm.Fit("y ~ (1 | firm)", Data, new NormalFamily(), new() { Reml = true });

        Close.To(within, fit.Dispersion!.Value, 1e-5);
        Close.To(Math.Sqrt(between), fit.RandomEffects[0].StandardDeviation, 1e-5);
        Close.To(
            12 / (12 + (within / between)) * (groups[3].Average() - mean),
            fit.RandomEffects[0].Levels[3].Estimate,
            1e-5
        );
    }

    /// <summary>As R's terms() expands them.</summary>
    [Theory]
    [InlineData("(firm + I1):I2", new[] { "firm:I2", "I1:I2" })]
    [InlineData("(firm + I1)/I2", new[] { "firm", "I1", "firm:I1:I2" })]
    public void A_sum_of_groupings_is_crossed_term_by_term(string grouping, string[] groups)
    {
        GlmFit fit = Glm.Fit(
            $"y ~ (1 | {grouping})",
            Data,
            new NormalFamily(),
            new() { Definitions = ["I1 = x > 0", "I2 = x^2 > 0.25"] }
        );

        Assert.Equal(groups, fit.RandomEffects.Select(effect => effect.Group));
    }

    [Fact]
    public void A_correlated_slope_does_not_depend_on_its_origin_or_unit()
    {
        GlmFit plain = Glm.Fit("Reaction ~ Days + (1 + Days | Subject)", Sleep, new NormalFamily()),
            moved = Glm.Fit(
                "Reaction ~ t + (1 + t | Subject)",
                Sleep,
                new NormalFamily(),
                new() { Definitions = ["t = 2000 + Days / 10"] }
            );

        Close.To(plain.LogLikelihood!.Value, moved.LogLikelihood!.Value, 1e-9);
        Close.To(10 * plain.RandomEffects[1].StandardDeviation, moved.RandomEffects[1].StandardDeviation, 1e-4);
    }

    [Theory]
    [InlineData("y ~ x + (1 | firm) + (1 | market)", "normal")]
    [InlineData("wait ~ x + (1 | firm)", "gamma")]
    [InlineData("count ~ x + (1 + x | firm)", "negative-binomial")]
    public void A_GLM_and_its_likelihood_fit_have_one_marginal_likelihood(string formula, string name)
    {
        Family family = BuiltIn.FindFamily(name)!;
        var options = new FitOptions { Link = name == "normal" ? null : new LogLink() };
        GlmFit glm = Glm.Fit(formula, Data, family, options);

        LikelihoodFit joint = Glm.FitLikelihood(formula, Data, family, options);

        Close.To(glm.Aic!.Value, joint.Aic!.Value, 1e-8);
        Close.To(glm.Coefficients["x"].StandardError!.Value, joint.Coefficients["x"].StandardError!.Value, 1e-4);
        Close.To(glm.RandomEffects[0].StandardDeviation, joint.RandomEffects[0].StandardDeviation, 1e-4);
    }

    [Fact]
    public void A_smooth_of_a_straight_line_is_that_line()
    {
        GlmFit smooth = Glm.Fit("y ~ s(x)", Panels.Of(480, 40, 12, seed: 1), new NormalFamily()),
            line = Glm.Fit("y ~ x", smooth.Design.Data, new NormalFamily());

        Assert.Empty(smooth.Warnings);
        Close.To(1, smooth.Smooths[0].EffectiveDegreesOfFreedom, 1e-6);
        Close.To(line.Coefficients["x"].PValue!.Value, smooth.Smooths[0].PValue!.Value, 1e-4);
        Close.To(line.Model.Predict(Data)[0].Upper!.Value, smooth.Model.Predict(Data)[0].Upper!.Value, 1e-6);
    }

    [Fact]
    public void Too_few_knots_are_named() =>
        Assert.Contains(Glm.Fit("I(sin(3 * x) + z / 9) ~ s(x, k = 6)", Data, new NormalFamily()).Warnings, warning =>
            warning.Code == "small-k"
        );

    [Fact]
    public void A_correlation_of_one_is_a_boundary()
    {
        GlmFit fit = Glm.Fit(
            "I(y + size * (3 + 3 * z)) ~ z + (1 + z | firm)",
            Panels.Of(480, 40, 12, seed: 2),
            new NormalFamily()
        );
        GlmFit few = Glm.Fit("I(x + size * (3 + 3 * z)) ~ z + (1 + z | firm)", Data, new NormalFamily());

        Assert.DoesNotContain(fit.Warnings, warning => warning.Code == "boundary");
        Assert.Contains("±1", Assert.Single(few.Warnings).Message);
        Close.To(1, few.RandomEffects[1].Correlations[0]!.Value, 1e-12);
    }

    /// <summary>The counts are Poisson given their firm and their market, and no zero is extra.</summary>
    [Fact]
    public void A_shape_or_a_share_of_zeros_may_run_to_its_limit_only_beside_the_random_effects()
    {
        const string Formula = "count ~ x + (1 | firm) + (1 | market)";
        var options = new FitOptions { Subset = "firm != 'f00000'", Definitions = ["even = round(count / 2 + 3)"] };
        GlmFit poisson = Glm.Fit(Formula.Replace("count", "even"), Data, new PoissonFamily(), options);

        GlmFit binomial = Glm.Fit(poisson.Formula, Data, new NegativeBinomialFamily(), options);
        LikelihoodFit inflated = Glm.FitLikelihood(poisson.Formula + "; zi ~ 1", Data, new PoissonFamily(), options);

        Assert.All([binomial.Warnings, inflated.Warnings], warnings =>
            Assert.Contains(warnings, warning => warning.Message.Contains("runs to"))
        );
        Assert.All([binomial.LogLikelihood!.Value, inflated.LogLikelihood], value =>
            Close.To(poisson.LogLikelihood!.Value, value, 1e-8)
        );
    }

    [Fact]
    public void An_unseen_level_has_the_populations_prediction_and_a_warning()
    {
        GlmModel model = Glm.Fit("count ~ x + (1 + x | firm)", Data, new PoissonFamily()).Model;
        var x = Column.FromNumbers("x", new[] { 0.5, 0.5 });

        Predictions both = model.Predict(new Table(x, Column.FromText("firm", ["f00003", "new"])));

        Predictions population = model.Predict(new Table(x), new() { Population = true });
        Assert.Equal(population[1].Value, both[1].Value);
        Assert.True(population[1].StandardError < both[1].StandardError);
        Assert.NotEqual(population[0], both[0]);
        Assert.Contains("1 of 2 rows", Assert.Single(both.Warnings).Message);
        Assert.Empty(population.Warnings);
    }

    /// <summary>lme4's anova gives χ² = 42.139 on 2 degrees of freedom for this pair.</summary>
    [Fact]
    public void A_variance_is_tested_on_its_boundary_and_REML_fits_of_other_terms_are_refused()
    {
        GlmFit Fit(string terms, bool reml = false) =>
            Glm.Fit("Reaction ~ " + terms, Sleep, new NormalFamily(), new() { Reml = reml });

        ModelComparison comparison = Glm.Compare(Fit("Days + (1 | Subject)"), Fit("Days + (1 + Days | Subject)"));

        NestedTests tests = comparison.Models[1].Tests!;
        Close.To(42.139, tests.LikelihoodRatio!.Statistic, 2e-5);
        Assert.Equal((2, true), (tests.DegreesOfFreedom, tests.IsOnBoundary));
        Assert.Equal(
            "restricted-likelihood",
            Assert
                .Throws<GlmInputException>(() =>
                    Glm.Compare(Fit("(1 | Subject)", true), Fit("Days + (1 | Subject)", true))
                )
                .Code
        );
    }

    [Theory]
    [InlineData("y ~ s(round(x))", "k")]
    [InlineData("y ~ (1 | I(0 * x))", "one level")]
    [InlineData("y ~ (1 | z)", "values repeat")]
    [InlineData("y ~ s(firm)", "(1 | g)")]
    [InlineData("y ~ x:s(z)", "interaction")]
    [InlineData("y ~ (1 | firm) + (1 + x | firm)", "(0 + x | g)")]
    public void What_has_no_estimate_is_refused_with_what_to_change(string formula, string advice) =>
        Assert.Contains(
            advice,
            Assert.Throws<GlmInputException>(() => Glm.Fit(formula, Data, new NormalFamily())).Message
        );
}
