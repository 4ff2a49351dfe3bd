using GlmDerive.Families;

namespace GlmDerive.Compiler.Tests;

/// <summary>The generated classes as a user meets them.</summary>
public class FamilyTests
{
    private static readonly Lazy<object[]> Declared = new(() =>
        Declare.Instances(
            Declare.Compile("link NoInverse; mean mu in (0, inf); function mu + ln(mu)"),
            Declare.Compile("link NoFunction; mean m in (0, inf); inverse eta + exp(eta)"),
            Declare.Compile("link Angle; mean p in (0, 1); inverse sin(eta)^2"),
            Declare.Compile("family Root; response y in [0, 1]; parameter m in (0, 1); variance sqrt(m*(1 - m))"),
            Declare.Compile("family Steep; response y in [0, inf); parameter m in (0, inf); variance m^2*(1 + sqrt(m))")
        )
    );

    // The means of Johnson, Kotz and Balakrishnan, Continuous Univariate Distributions.
    [Theory]
    [InlineData("lognormal", 1.5, 2.0, 33.11545195869231)]
    [InlineData("lognormal", -300, 0.001, 5.148202796512768e-131)]
    [InlineData("weibull", 3, 0.5, 6)]
    [InlineData("rayleigh", 2, null, 2.5066282746310007)]
    [InlineData("chi-square", 7, null, 7)]
    [InlineData("beta", 0.9, 3.0, 0.9)]
    [InlineData("laplace", 2, -5.0, -5)]
    [InlineData("gumbel", 1, 2.0, 2.1544313298030657)]
    [InlineData("pareto", 1.01, 2.0, 202)]
    [InlineData("pareto", 1, 2.0, double.PositiveInfinity)]
    [InlineData("pareto", 0.7, 2.0, double.PositiveInfinity)]
    [InlineData("inverse-gamma", 2, 1.5, 4)]
    [InlineData("levy", 1, null, double.PositiveInfinity)]
    public void The_expected_response_is_on_the_datas_scale(
        string name,
        double parameter,
        double? symbol,
        double expected
    )
    {
        Family family = BuiltIn.FindFamily(name)!;
        RowModel model = family.Bind(new IdentityLink().Around(family.ParameterName));
        double[] symbols = symbol is null ? [] : [symbol.Value];
        (double value, double slope) = model.Predict(PredictedQuantity.Response, parameter, symbols);

        Close.To(expected, value, 1e-7);
        if (double.IsFinite(expected))
        {
            double Near(double shift) => model.Predict(PredictedQuantity.Response, parameter + shift, symbols).Value;
            Close.To((Near(1e-5) - Near(-1e-5)) / 2e-5, slope, 1e-3, 1e-5 * Math.Abs(value), "slope");
        }
    }

    /// <summary>
    /// By mpmath, summing the series. For s = 3 the mean stays below ζ(2)/ζ(3), so a count of 5 is likeliest at z = 1;
    /// for s = 1.5 it has no bound.
    /// </summary>
    [Fact]
    public void The_mean_ends_where_its_series_converges_at_the_end_of_the_parameters_set()
    {
        var family = (Family)
            Declare.Instances(
                Declare.Compile(
                    "family Polylog; response k in {1, 2, ...}; parameter "
                        + "z in (0, 1); known s > 0; pmf proportional to z^k/k^s"
                )
            )[0];

        Close.To(5.32068294545798, family.Fix("s", 3).UnitDeviance(5, 1.08381650598445), 1e-9);
        Close.To(0.485521011404261, family.Fix("s", 1.5).UnitDeviance(2, 1.29013918219034), 1e-9);
    }

    [Fact]
    public void Limits_are_taken_at_edges_and_removable_singularities()
    {
        Assert.Equal(
            (0.5, 0.0),
            (new ContinuousBernoulliFamily().Mean(0), new ContinuousBernoulliFamily().NaturalParameter(0.5))
        );
        Close.To(1.0 / 12, new ContinuousBernoulliFamily().Variance(0.5), 1e-14);
        Close.To(1.0 / 3, Corpus.Family("Langevin", new Dictionary<Algebra.Symbol, double>()).Variance(0), 1e-14);
        Assert.Equal(
            (double.NegativeInfinity, 0.0, 6.0),
            (
                new PoissonFamily().NaturalParameter(0),
                new PoissonFamily().Variance(0),
                new PoissonFamily().UnitDeviance(0, 3)
            )
        );
        Close.To(new PoissonFamily().UnitDeviance(2, 3), new TweedieFamily(1).UnitDeviance(2, 3), 1e-13);
        Close.To(new GammaFamily().UnitDeviance(2, 3), new TweedieFamily(2).UnitDeviance(2, 3), 1e-13);
        Assert.Equal(double.PositiveInfinity, new TweedieFamily(2.5).UnitDeviance(0, 3));
    }

    [Fact]
    public void Outside_its_range_a_formula_has_no_value()
    {
        double[] values =
        [
            new GammaFamily().Mean(1),
            new PoissonFamily().Variance(-1),
            new BorelFamily().Mean(-0.5),
            new BernoulliFamily().UnitDeviance(2, 0.5),
            new LogitLink().Predictor(2),
            new SqrtLink().Mean(-1),
        ];
        Assert.All(values, value => Assert.True(double.IsNaN(value)));
        Assert.Equal(double.NegativeInfinity, new PoissonFamily().LogDensity(1.5, 2));
    }

    [Fact]
    public void Symbols_are_checked_and_asked_for_only_where_they_matter()
    {
        Assert.Equal(4, new GammaFamily().Variance(2));
        Assert.Contains(
            "needs a value for 'k'",
            Assert.Throws<GlmInputException>(() => new NegativeBinomialFamily().Variance(2)).Message
        );
        Assert.Contains(
            "must be in (0, inf), but is -1",
            Assert.Throws<GlmInputException>(() => new WeibullFamily(k: -1)).Message
        );
        Assert.Contains(
            "must be in integers [1, inf), but is 2.5",
            Assert.Throws<GlmInputException>(() => new BinomialFamily().Fix("n", 2.5)).Message
        );
        Assert.Contains(
            "It has k",
            Assert.Throws<GlmInputException>(() => new WeibullFamily().Fix("shape", 2)).Message
        );
    }

    [Fact]
    public void A_link_that_cannot_serve_is_refused()
    {
        Assert.Contains(
            "Write log(rate)",
            Assert.Throws<GlmInputException>(() => new GammaFamily().Bind(new LogLink().Around("scale"))).Message
        );
        Assert.Contains(
            "not defined anywhere in (1, inf)",
            Assert.Throws<GlmInputException>(() => new BorelFamily().Bind(new LogitLink())).Message
        );
    }

    [Fact]
    public void The_default_link_is_the_simplest_multiple_of_the_canonical_one()
    {
        string[] names = ["IGPhi", "GammaScale", "PoisLog", "BernOdds", "NormPrec", "GeomMean", "QSqrtBin"];
        Assert.Equal(
            ["inverse-squared", "inverse", "log", "logit", "identity", "canonical", "logit"],
            names.Select(name =>
                Corpus.Family(name, Samples.Of(Corpus.Compile(name).Family!.Declaration)[0]).DefaultLink.Name
            )
        );
        Assert.True(
            new GammaFamily().Bind(new InverseLink()).IsCanonical && !new GammaFamily().Bind(new LogLink()).IsCanonical
        );
    }

    [Fact]
    public void A_link_is_solved_where_it_has_no_closed_inverse()
    {
        (var noInverse, var noFunction, var angle) = (
            (Link)Declared.Value[0],
            (Link)Declared.Value[1],
            (Link)Declared.Value[2]
        );

        // The omega constant, W(1).
        Close.To(0.5671432904097838, noInverse.Mean(0), 1e-14);
        Close.To(1 / (1 + (1 / 0.5671432904097838)), noInverse.MeanSlope(0), 1e-13);
        Close.To(-0.5671432904097838, noFunction.Predictor(0), 1e-14);
        Close.To(1, noFunction.Predictor(1 + Math.E), 1e-14);
        Close.To(Math.PI / 6, angle.Predictor(0.25), 1e-14);
        Assert.Equal(Math.PI / 2, angle.Predictor(1));
    }

    [Fact]
    public void A_quasi_deviance_is_integrated_numerically_where_it_must_be()
    {
        // With V = √(m(1 − m)), ∫ 1/V is 2·arcsin √m, and ∫ m/V is arcsin √m − V.
        static double Kernel(double y, double m) => (((2 * y) - 1) * Math.Asin(Math.Sqrt(m))) + Math.Sqrt(m * (1 - m));
        Assert.All(
            new[] { (0.3, 0.8), (0, 0.4), (1, 0.2), (1e-6, 0.5) },
            at =>
                Close.To(
                    2 * (Kernel(at.Item1, at.Item1) - Kernel(at.Item1, at.Item2)),
                    ((Family)Declared.Value[3]).UnitDeviance(at.Item1, at.Item2),
                    1e-9
                )
        );
        Close.To(Math.Pow(2, -59), ((Family)Declared.Value[3]).UnitDeviance(0.5 + Math.Pow(2, -30), 0.5), 1e-10);
        Assert.Equal(double.PositiveInfinity, ((Family)Declared.Value[4]).UnitDeviance(0, 1));
    }

    [Fact]
    public void A_block_is_right_in_far_tails_at_singularities_and_at_huge_counts()
    {
        using var rows = new RowBuffers(0) { Count = 5 };
        Evaluate(new BernoulliFamily().Bind(new CloglogLink()), [-1000, 1000, 30, -1000, 0], [0, 1, 1, 1, 1]);
        Assert.Equal([0, 0, 0, 2000], rows.Deviance[..4].ToArray().Select(value => Math.Round(value, 9)));
        Assert.Equal([0, 0, 0, 1], rows.Score[..4].ToArray().Select(value => Math.Round(value, 9)));

        Evaluate(
            new ContinuousBernoulliFamily().Bind(Link.Canonical),
            [0, 1e-15, 1e-9, 1e-5, 0],
            [0.25, 0.25, 0.25, 0.25, 0.5]
        );
        Assert.All(rows.Weight[..5].ToArray(), weight => Close.To(1.0 / 12, weight, 1e-10));

        // 2(y·ln(y/μ) − y + μ) is d²/μ − d³/(3μ²) for a small d = y − μ.
        Evaluate(new PoissonFamily().Bind(new IdentityLink()), [1e12, 1e12, 0, -1, 2], [1e12 + 1e6, 1e12, 0, 0, 0]);
        Close.To(1 - (1e-6 / 3), rows.Deviance[0], 1e-11);
        Close.To(0, rows.Deviance[1], 0, 1e-15);
        Assert.Equal((-1, double.NaN, 4), (rows.Score[2], rows.Objective[3], rows.Deviance[4]));

        void Evaluate(RowModel model, double[] etas, double[] responses)
        {
            etas.CopyTo(rows.Eta);
            responses.CopyTo(rows.Statistic);
            model.Evaluate(rows, RowOutputs.Deviance | RowOutputs.Pearson);
        }
    }

    [Fact]
    public void The_library_holds_whatever_the_catalogues_folder_does()
    {
        Assert.Equal(
            Corpus.CatalogueNames,
            BuiltIn.Families.Select(family => family.Name).Order(StringComparer.Ordinal)
        );
        Assert.Equal(
            Corpus.DistributionNames,
            BuiltIn.Distributions.Select(distribution => distribution.Name).Order(StringComparer.Ordinal)
        );
        Assert.Equal(Corpus.LinkNames.Count(), BuiltIn.Links.Count);
        Assert.All(BuiltIn.Families, family => Assert.NotEmpty(family.Summary));
        Assert.Equal(
            ["Normal", "InverseGaussian", "QuasiPoisson"],
            new[] { "GAUSSIAN", "inverse.gaussian", "quasi_poisson" }.Select(name => BuiltIn.FindFamily(name)?.Name)
        );
    }
}
