using GlmDerive.Families;
using GlmDerive.Tests.Fitting;
using static GlmDerive.Tests.Analysis.Examples;

namespace GlmDerive.Tests.Analysis;

/// <summary>Models that look nested or comparable by their names, and are not.</summary>
public sealed class ComparabilityTests
{
    private static readonly Table Panel = Panels.Of(400, 20, 6);

    [Theory]
    [InlineData("z + (1 + z | firm)", "z + x + size + (1 + z || firm)", null)]
    [InlineData("z + (1 + z | firm)", "z + (1 + x | firm) + (0 + z | firm)", null)]
    [InlineData("z + (1 + z || firm)", "z + (1 + z | firm)", 1)]
    [InlineData("z + (1 | firm)", "z + (1 + z || firm)", 1)]
    public void A_correlation_of_the_smaller_model_must_be_in_the_larger(string small, string large, int? degrees) =>
        Assert.Equal(degrees, Glm.Compare(Normal(small), Normal(large)).Models[1].Tests?.DegreesOfFreedom);

    [Theory]
    [InlineData("v + (1 | firm)", "v + (1 | firm) + (1 | market)")]
    [InlineData("v", "v + size")]
    [InlineData("offset(v)", "offset(v) + size")]
    public void A_name_that_is_defined_in_two_ways_shows_no_nesting(string small, string large)
    {
        GlmFit first = Normal(small, "v = x"),
            same = Normal(large, "v = x"),
            other = Normal(large, "v = z");

        Assert.NotNull(Glm.Compare([first.Model, same.Model]).Models[1].Tests);
        Assert.Null(Glm.Compare([first.Model, other.Model]).Models[1].Tests);
        Assert.Null(Glm.Compare(first, other).Models[1].Tests);
    }

    /// <summary>Scaling a column changes no test.</summary>
    [Fact]
    public void The_rows_still_show_nesting_under_another_definition()
    {
        NestedTests expected = Glm.Compare(Normal("x"), Normal("x + z")).Models[1].Tests!,
            tests = Glm.Compare(Normal("v", "v = x"), Normal("v + z", "v = 2 * x")).Models[1].Tests!;

        Match([expected.Wald!.Statistic, expected.Score!.Statistic], [tests.Wald!.Statistic, tests.Score!.Statistic]);
    }

    [Fact]
    public void Parts_that_define_a_name_in_two_ways_are_not_nested()
    {
        LikelihoodFit Spread(string terms, string definition) =>
            Glm.FitLikelihood(
                $"y ~ x; variance ~ {terms}",
                Panel,
                new NormalFamily(),
                new() { Definitions = [definition] }
            );

        Assert.Null(Glm.CompareLikelihoods(Spread("v", "v = x"), Spread("v + size", "v = z")).Models[1].Tests);
    }

    [Fact]
    public void REML_fits_must_define_their_fixed_terms_alike()
    {
        GlmFit first = Normal("v + (1 | firm)", "v = x", reml: true);

        Refused("REML", () => Glm.Compare(first, Normal("v + (1 | firm) + (1 | market)", "v = z", reml: true)));
        Assert.NotNull(
            Glm.Compare(first, Normal("v + (1 | firm) + (1 | market)", "v = x", reml: true)).Models[1].Tests
        );
    }

    [Theory]
    [InlineData("gamma", "exponential", "1 + (x > 0)", true)]
    [InlineData("weibull", "lognormal", "1 + (x > 0)", true)]
    [InlineData("weibull", "exponential", "1 + (x > 0)", false)]
    [InlineData("gamma", "lognormal", "1 + (x > 0)", false)]
    [InlineData("weibull", "lognormal", null, false)]
    public void Weights_of_two_meanings_give_no_ranking(string first, string second, string? weights, bool differ)
    {
        FitOptions options = new() { Weights = weights };

        IReadOnlyList<GlmWarning> warnings = Glm.CompareLikelihoods(
            Glm.Fit("wait ~ 1", Panel, BuiltIn.FindFamily(first)!, options),
            Glm.FitLikelihood("wait ~ 1", Panel, BuiltIn.FindFamily(second)!, options)
        ).Warnings;

        Assert.Equal(differ, warnings.Any(warning => warning.Code == "different-weights"));
        Assert.Equal(!differ, warnings.Any(warning => warning.Message.Contains("Compare them by AIC")));
    }

    [Fact]
    public void A_mixed_model_is_not_ranked_against_one_with_smooths()
    {
        IReadOnlyList<GlmWarning> warnings = Glm.Compare(
            Normal("x + (1 | firm)"),
            Normal("s(x) + (1 | firm)")
        ).Warnings;

        Assert.Contains(warnings, warning => warning.Code == "different-measures");
        Assert.DoesNotContain(warnings, warning => warning.Message.Contains("Compare them by AIC"));
    }

    [Fact]
    public void Levels_in_another_order_are_named_as_the_obstacle()
    {
        Table wine = Data("likelihood/wine");

        Refused("levels in different orders", () =>
            Glm.CompareLikelihoods(
                Glm.FitOrdinal("factor(rating, levels = c(5, 4, 3, 2, 1)) ~ contact", wine),
                Glm.FitMultinomial("rating ~ contact", wine)
            )
        );
    }

    private static GlmFit Normal(string terms, string? definition = null, bool reml = false) =>
        Glm.Fit(
            $"y ~ {terms}",
            Panel,
            new NormalFamily(),
            new() { Definitions = definition is null ? [] : [definition], Reml = reml }
        );
}
