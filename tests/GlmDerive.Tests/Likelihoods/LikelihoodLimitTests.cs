using GlmDerive.Testing;
using MathNet.Numerics.Distributions;

namespace GlmDerive.Tests.Likelihoods;

/// <summary>Fits with no ordinary maximum. Each limit's figures are those of the simpler model that it is.</summary>
public sealed class LikelihoodLimitTests
{
    private const int Rows = 90;

    private static readonly Table Data = Simulate();

    [Fact]
    public void Tails_no_heavier_than_the_normals_send_nu_to_infinity()
    {
        LikelihoodFit fit = Glm.Fit("flat ~ x", Data, new StudentTDistribution());
        LikelihoodFit normal = Glm.FitLikelihood("flat ~ x", Data, new NormalFamily());

        Assert.Equal(["boundary"], Codes(fit));
        Assert.Equal(
            (true, null, CoefficientLimit.PositiveInfinity),
            (fit.Converged, fit.Part("nu").Value, fit.Coefficients[^1].Limit)
        );
        SameLimit(normal, fit, "(Intercept)", "x");
    }

    [Theory]
    [InlineData("zi ~ 1", "boundary")]
    [InlineData("zi ~ g", "separation")]
    public void Too_few_zeros_send_their_share_to_zero(string part, string code)
    {
        LikelihoodFit fit = Glm.FitLikelihood($"steady ~ x; {part}", Data, new PoissonFamily());

        Assert.Equal([code], Codes(fit));
        Assert.Equal(code == "boundary" ? 0 : null, fit.Part("zi").Value);
        SameLimit(Glm.FitLikelihood("steady ~ x", Data, new PoissonFamily()), fit, "(Intercept)", "x");
    }

    [Fact]
    public void Two_parameters_can_run_off_at_once()
    {
        LikelihoodFit fit = Glm.FitLikelihood("steady ~ x; zi ~ 1", Data, new NegativeBinomialFamily());

        Assert.Equal(["boundary", "boundary"], Codes(fit));
        SameLimit(Glm.FitLikelihood("steady ~ x", Data, new PoissonFamily()), fit, "(Intercept)", "x");
    }

    [Theory]
    [InlineData("weibull", "g", "gc")]
    [InlineData("lognormal", "g", "gc")]
    [InlineData("weibull", "relevel(g, ref = \"c\")", "(Intercept)")]
    public void A_level_with_no_events_is_named(string name, string term, string infinite)
    {
        Family family = Families.BuiltIn.FindFamily(name)!;
        LikelihoodFit fit = Glm.FitLikelihood($"Surv(time, event) ~ x + {term}", Data, family);

        Assert.Equal(["separation"], Codes(fit));
        Assert.Equal((false, CoefficientLimit.PositiveInfinity), (fit.Converged, fit.Coefficients[infinite].Limit));
        SameLimit(
            Glm.FitLikelihood("Surv(time, event) ~ x + g", Data, family, new FitOptions { Subset = "g != \"c\"" }),
            fit,
            "x"
        );
    }

    [Fact]
    public void A_level_of_only_zeros_tells_nothing_of_the_counts_beyond_a_hurdle()
    {
        LikelihoodFit fit = Glm.FitLikelihood("barren ~ x + g; hurdle ~ g", Data, new PoissonFamily());

        Assert.Equal(
            [("gc", CoefficientLimit.Undetermined), ("hurdle~gc", CoefficientLimit.PositiveInfinity)],
            fit.Coefficients.Where(c => c.Limit is not null).Select(c => (c.Name, c.Limit!.Value))
        );
        SameLimit(
            Glm.FitLikelihood(
                "barren ~ x + g; hurdle ~ g",
                Data,
                new PoissonFamily(),
                new FitOptions { Subset = "g != \"c\"" }
            ),
            fit,
            "x",
            "hurdle~gb"
        );
    }

    /// <summary>The Lomax tends to the exponential as its shape and its scale grow together.</summary>
    [Fact]
    public void A_limit_along_a_ridge_is_found()
    {
        LikelihoodFit fit = Glm.Fit("time ~ 1", Data, new FreeLomaxDistribution());

        Assert.Contains("boundary", Codes(fit));
        Close.To(Glm.FitLikelihood("time ~ 1", Data, new ExponentialFamily()).LogLikelihood, fit.LogLikelihood, 1e-9);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_empty_category_is_named_and_left_out(bool isOrdinal)
    {
        LikelihoodFit Fit(string formula, FitOptions options) =>
            isOrdinal ? Glm.FitOrdinal(formula, Data, options) : Glm.FitMultinomial(formula, Data, options);
        LikelihoodFit fit = Fit("factor(steady) ~ x", new FitOptions { Weights = "ifelse(steady == 3, 0, 1)" });

        Assert.Contains("'3'", Assert.Single(fit.Warnings).Message);
        SameLimit(Fit("factor(steady) ~ x", new FitOptions { Subset = "steady != 3" }), fit, fit.Coefficients[0].Name);
    }

    [Fact]
    public void A_category_that_one_level_never_has_is_separated()
    {
        LikelihoodFit fit = Glm.FitMultinomial("factor(barren > 0) ~ g + x", Data);
        Assert.Equal(CoefficientLimit.NegativeInfinity, fit.Coefficients["TRUE~gc"].Limit);
        Close.To(
            Glm.Fit("I(barren > 0) ~ g + x", Data, new BernoulliFamily()).LogLikelihood!.Value,
            fit.LogLikelihood,
            1e-10
        );
    }

    [Theory]
    [InlineData("flat ~ lone; variance ~ lone")]
    [InlineData("I(flat * (1 - lone)) ~ 0 + I(1 - lone); variance ~ lone")]
    public void A_scale_that_collapses_on_one_row_gives_no_number(string formula) =>
        Assert.Contains(
            "no maximum. It rises without bound as 'variance'",
            Assert.Throws<GlmConvergenceException>(() => Glm.FitLikelihood(formula, Data, new NormalFamily())).Message
        );

    /// <summary>With one trial a row, extra zeros and a smaller probability are the same thing.</summary>
    [Fact]
    public void Parameters_that_cannot_be_told_apart_give_no_number() =>
        Assert.Contains(
            "'(Intercept)', 'zi~(Intercept)' cannot be told apart",
            Assert
                .Throws<GlmConvergenceException>(() =>
                    Glm.FitLikelihood("event ~ 1; zi ~ 1", Data, new BernoulliFamily())
                )
                .Message
        );

    /// <summary>A Cauchy's location has a maximum near each of two far groups of rows.</summary>
    [Fact]
    public void Starts_that_disagree_are_reported()
    {
        var rows = new Table(Column.FromNumbers("y", new[] { -5.2, -5, -4.9, -0.1, 5, 5.1, 5.3, 5.4 }));
        LikelihoodFit fit = Glm.Fit("y ~ 1", rows, new StudentTDistribution(sigma: 0.5, nu: 1));

        Assert.InRange(fit.Coefficients[0].Estimate!.Value, 5, 5.4);
        Assert.Equal(["several-maxima"], Codes(fit));
    }

    [Fact]
    public void Aliased_and_far_columns_are_treated_as_in_a_glm()
    {
        LikelihoodFit plain = Glm.FitLikelihood("flat ~ g * x; variance ~ x", Data, new NormalFamily());
        LikelihoodFit fit = Glm.FitLikelihood(
            "flat ~ g * t; variance ~ x + I(2 * x)",
            Data,
            new NormalFamily(),
            new FitOptions { Definitions = ["t = x + 1e9"] }
        );

        Assert.Equal(["aliased"], Codes(fit));
        SameLimit(plain, fit, "variance~x");
        Assert.Equal(["aliased"], Codes(Glm.FitOrdinal("factor(steady) ~ x + I(1 - x)", Data)));
    }

    [Theory]
    [InlineData("time ~ x; zi ~ 1", "hurdle ~")]
    [InlineData("time ~ x; hurdle ~ 1; zi ~ 1", "not both")]
    [InlineData("time ~ x; spread ~ 1", "may be k, zi, hurdle")]
    [InlineData("time ~ x; scale ~ 1", "already models")]
    [InlineData("time ~ x; cube(k) ~ 1", "not a built-in link")]
    [InlineData("barren ~ x; k ~ 1", "add the part hurdle")]
    [InlineData("Surv(time - 2, 0 * event) ~ x", "support")]
    public void What_has_no_meaning_is_refused_by_name(string formula, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<GlmInputException>(() => Glm.FitLikelihood(formula, Data, new WeibullFamily())).Message
        );

    [Fact]
    public void A_row_that_its_truncation_would_have_hidden_is_refused() =>
        Assert.Contains(
            "seen only if 1 < Y",
            Assert
                .Throws<GlmInputException>(() =>
                    Glm.FitLikelihood("time ~ x", Data, new WeibullFamily(), new FitOptions { TruncateBelow = "1" })
                )
                .Message
        );

    [Fact]
    public void The_logistic_distribution_is_not_taken_for_logistic_regression() =>
        Assert.Contains(
            "BinomialFamily",
            Assert.Throws<GlmInputException>(() => Glm.Fit("event ~ x", Data, new LogisticDistribution())).Message
        );

    /// <summary>
    /// With the mean held high, extra zeros are needed after all: each bound is where the fit with that offset has lost
    /// χ²/2.
    /// </summary>
    [Fact]
    public void A_profile_may_draw_a_limit_back_inside()
    {
        var rows = new Table(
            Column.FromNumbers(
                "y",
                Enumerable
                    .Range(0, 60)
                    .Select(row =>
                        row % 10 < 3 ? 0.0
                        : row % 10 < 7 ? 1
                        : row % 10 < 9 ? 2
                        : 3
                    )
                    .ToArray()
            )
        );
        LikelihoodFit fit = Glm.FitLikelihood("y ~ 1; zi ~ 1", rows, new PoissonFamily());
        string upper = FormattableString.Invariant(
            $"y ~ 0 + offset(0 * y + {fit.Intervals(IntervalMethod.Profile)[0].Upper:R}); zi ~ 1"
        );
        LikelihoodFit held = Glm.FitLikelihood(upper, rows, new PoissonFamily());

        Assert.Equal(["boundary"], Codes(fit));
        Assert.Empty(held.Warnings);
        Close.To(3.841458820694124, 2 * (fit.LogLikelihood - held.LogLikelihood), 1e-6);
    }

    [Theory]
    [InlineData("1e-10")]
    [InlineData("1e9")]
    public void The_size_of_the_weights_changes_no_estimate(string weight)
    {
        LikelihoodFit plain = Glm.Fit("flat ~ x", Data, new StudentTDistribution()),
            weighted = Glm.Fit(
                "flat ~ x",
                Data,
                new StudentTDistribution(),
                new FitOptions { Weights = $"0 * x + {weight}" }
            );

        Assert.Equal(Codes(plain), Codes(weighted));
        Close.To(plain.Coefficients["x"].Estimate!.Value, weighted.Coefficients["x"].Estimate, 1e-7);
    }

    [Fact]
    public void Where_either_of_two_coefficients_can_reach_the_limit_neither_has_a_sign()
    {
        LikelihoodFit fit = Glm.FitLikelihood("I(barren * event) ~ g; zi ~ g", Data, new PoissonFamily());
        Assert.All(["gc", "zi~gc"], name => Assert.Equal(CoefficientLimit.Undetermined, fit.Coefficients[name].Limit));
    }

    [Fact]
    public void An_ordinal_model_takes_a_timestamp()
    {
        LikelihoodFit near = Glm.FitOrdinal("factor(steady) ~ x + g", Data),
            far = Glm.FitOrdinal("factor(steady) ~ I(x + 1.7e9) + g", Data);

        SameLimit(near, far, "gb");
        Close.To(
            near.Coefficients[^1].Estimate!.Value + (1.7e9 * near.Coefficients[0].Estimate!.Value),
            far.Coefficients[^1].Estimate,
            1e-7
        );
    }

    private static IEnumerable<string> Codes(LikelihoodFit fit) => fit.Warnings.Select(warning => warning.Code);

    private static void SameLimit(LikelihoodFit expected, LikelihoodFit actual, params string[] names)
    {
        Close.To(expected.LogLikelihood, actual.LogLikelihood, 1e-10);
        foreach (Coefficient wanted in names.Select(name => expected.Coefficients[name]))
        {
            Close.To(
                wanted.Estimate!.Value,
                actual.Coefficients[wanted.Name].Estimate,
                0,
                1e-7 * wanted.StandardError!.Value
            );
            Close.To(wanted.StandardError.Value, actual.Coefficients[wanted.Name].StandardError, 1e-7);
        }
    }

    private static Table Simulate()
    {
        var random = new Random(5);
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, Rows).Select(value)];
        double[] x = Each(_ => random.Next(64) / 64.0);
        return new Table(
            Column.FromNumbers("x", x),
            Column.FromText("g", Enumerable.Range(0, Rows).Select(row => "abc"[row % 3].ToString())),
            Column.FromNumbers("lone", Each(row => row == 4 ? 1 : 0)),
            Column.FromNumbers("flat", Each(row => 3 + x[row] + random.NextDouble())),
            Column.FromNumbers("steady", Each(_ => random.Next(2, 6))),
            Column.FromNumbers("barren", Each(row => row % 3 == 2 ? 0 : Poisson.Sample(random, 1 + x[row]))),
            Column.FromNumbers("time", Each(row => Weibull.Sample(random, 2, 1 + x[row]))),
            Column.FromNumbers("event", Each(row => row % 3 == 2 || row % 5 == 0 ? 0 : 1))
        );
    }
}
