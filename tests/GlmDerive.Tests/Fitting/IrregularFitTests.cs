using GlmDerive.IO;
using GlmDerive.Testing;
using MathNet.Numerics.LinearAlgebra;

namespace GlmDerive.Tests.Fitting;

/// <summary>Small problems whose answers can be had with a pencil.</summary>
public sealed class IrregularFitTests
{
    private static readonly Table Beetles = TableFile.Read(Repository.PathOf("tests/Data/beetles.csv"));

    [Theory]
    [InlineData("1 2 3 4 5 6", "0 0 0 1 1 1", CoefficientLimit.NegativeInfinity, CoefficientLimit.PositiveInfinity)]
    [InlineData("1 2 3 3 5 6", "1 1 1 0 0 0", CoefficientLimit.PositiveInfinity, CoefficientLimit.NegativeInfinity)]
    [InlineData("-3 -2 -1 1 2 3", "0 0 0 1 1 1", CoefficientLimit.Undetermined, CoefficientLimit.PositiveInfinity)]
    [InlineData("-1 0 0 0 1 2", "0 0 1 1 1 1", null, CoefficientLimit.PositiveInfinity)]
    [InlineData("-1 0 1 2 3 4", "1 1 1 1 1 1", CoefficientLimit.PositiveInfinity, CoefficientLimit.Undetermined)]
    [InlineData("1 2 3 4 5 6", "0 0 1 0 1 1", null, null)]
    public void Separation_has_the_same_limits_under_every_link(
        string x,
        string y,
        CoefficientLimit? intercept,
        CoefficientLimit? slope
    )
    {
        foreach (
            Link link in new Link[]
            {
                new LogitLink(),
                new ProbitLink(),
                new CloglogLink(),
                new LoglogLink(),
                new CauchitLink(),
            }
        )
        {
            GlmFit fit = Glm.Fit("y ~ x", Data(y, x), new BernoulliFamily(), new FitOptions { Link = link });
            Assert.Equal([intercept, slope], fit.Coefficients.Select(c => c.Limit));
            Assert.Equal(slope is null, fit.Converged);
        }
    }

    /// <summary>Firth's estimates for a 2 × 2 table are those of adding a half to every cell.</summary>
    [Theory]
    [InlineData(Solver.Auto)]
    [InlineData(Solver.Irls)]
    [InlineData(Solver.Gradient)]
    public void Firths_method_is_finite_under_separation(Solver solver)
    {
        GlmFit fit = Glm.Fit(
            "y ~ x",
            Data("0 0 0 1 1 1 1", "0 0 0 0 1 1 1"),
            new BinomialFamily(),
            new FitOptions { Firth = true, Solver = solver }
        );

        Assert.Empty(fit.Warnings);
        Close.To(Math.Log(1.5 / 3.5), fit.Coefficients[0].Estimate, 1e-8);
        Close.To(Math.Log(3.5 / 0.5) - Math.Log(1.5 / 3.5), fit.Coefficients[1].Estimate, 1e-8);
    }

    [Fact]
    public void Firths_method_is_refused_where_the_dispersion_is_estimated() =>
        Assert.Contains(
            "the constructor's argument 'shape'",
            Assert
                .Throws<GlmInputException>(() =>
                    Glm.Fit("y ~ x", Data("1 2 4", "1 2 3"), new GammaFamily(), new FitOptions { Firth = true })
                )
                .Message
        );

    /// <summary>
    /// With the slope held at b, the group of zeros has the mean 2eᵇ/(1 + eᵇ), and the deviance rises by 8·ln(1 + eᵇ).
    /// </summary>
    [Fact]
    public void An_infinite_estimate_has_a_profile_bound_on_one_side()
    {
        IntervalEstimate slope = Glm.Fit("y ~ x", Data("1 3 0 0", "0 0 1 1"), new PoissonFamily())
            .Intervals(IntervalMethod.Profile)[1];

        Assert.Null(slope.Lower);
        Close.To(Math.Log(Math.Exp(3.841458820694124 / 8) - 1), slope.Upper, 1e-8);
    }

    [Theory]
    [InlineData("identity", 2)]
    [InlineData("sqrt", 1.4142135623730951)]
    public void A_group_of_zeros_rests_on_the_edge_of_the_means_range(string link, double slope)
    {
        foreach (
            Family family in new Family[]
            {
                new PoissonFamily(),
                new QuasiPoissonFamily(),
                new NegativeBinomialFamily(k: 0.05),
            }
        )
        {
            GlmFit fit = Glm.Fit(
                "y ~ x",
                Data("0 0 0 1 3", "0 0 0 1 1"),
                family,
                new FitOptions { Link = Families.BuiltIn.FindLink(link) }
            );

            Assert.Equal(["boundary"], fit.Warnings.Select(warning => warning.Code));
            Assert.Equal(0, fit.Coefficients[0].Estimate);
            Close.To(slope, fit.Coefficients[1].Estimate, 1e-9);
        }
    }

    [Fact]
    public void A_saturated_model_has_estimates_but_no_dispersion()
    {
        GlmFit fit = Glm.Fit("y ~ x", Data("3 7", "0 1"), new NormalFamily());

        Close.To(4, fit.Coefficients[1].Estimate, 1e-14);
        Assert.Equal((null, null), (fit.Dispersion, fit.Coefficients[1].StandardError));
        Assert.Equal(["no-covariance"], fit.Warnings.Select(warning => warning.Code));
    }

    [Fact]
    public void A_row_of_leverage_one_leaves_HC3_without_standard_errors()
    {
        GlmFit fit = Glm.Fit(
            "y ~ x",
            Data("3 7 4 9", "0 0 0 1"),
            new PoissonFamily(),
            new FitOptions { Covariance = CovarianceKind.HC3 }
        );

        Assert.All(fit.Coefficients, c => Assert.Equal((true, null), (c.Estimate is not null, c.StandardError)));
        Assert.Contains("leverage 1", Assert.Single(fit.Warnings).Message);
    }

    [Fact]
    public void Columns_beyond_the_number_of_rows_are_aliased_in_order()
    {
        GlmFit fit = Glm.Fit("y ~ x + I(x^2) + I(x^3) + I(x^4)", Data("3 7 4", "0 1 2"), new PoissonFamily());
        Assert.Equal([true, true, true, false, false], fit.Coefficients.Select(c => c.Estimate is not null));
    }

    /// <summary>The figures are R's.</summary>
    [Theory]
    [InlineData(Solver.Auto, 30)]
    [InlineData(Solver.Newton, -400)]
    [InlineData(Solver.Irls, 5000)]
    public void A_start_far_in_a_tail_still_leads_to_the_optimum(Solver solver, double start)
    {
        GlmFit fit = Glm.Fit(
            "cbind(killed, survived) ~ logdose",
            Beetles,
            new BinomialFamily(),
            new FitOptions
            {
                Link = new ProbitLink(),
                Solver = solver,
                Start = [start, 0],
            }
        );
        Close.To(10.106710521034953, fit.Deviance, 1e-9);
    }

    /// <summary>
    /// The intercept is the logarithm of the average y/eˣ. The first full step is some 10,000 long, and does lower the
    /// deviance.
    /// </summary>
    [Fact]
    public void A_step_does_not_leap_into_the_opposite_tail()
    {
        GlmFit fit = Glm.Fit(
            "y ~ offset(x)",
            Data("1 2 3 4", "-11 0 2 9"),
            new GammaFamily(),
            new FitOptions { Link = new LogLink() }
        );

        Close.To(
            Math.Log((Math.Exp(11) + 2 + (3 * Math.Exp(-2)) + (4 * Math.Exp(-9))) / 4),
            fit.Coefficients[0].Estimate,
            1e-9
        );
        Close.To(fit.Deviance!.Value, fit.NullDeviance, 1e-9);
    }

    /// <summary>Each group's coefficient is the logarithm of its mean, however little its rows weigh.</summary>
    [Fact]
    public void A_group_of_tiny_weight_is_still_solved()
    {
        var rows = new Table([
            .. Data("1 3 400 600", "0 0 1 1").Columns,
            Column.FromNumbers("w", new[] { 1, 1, 1e-16, 1e-16 }),
        ]);
        GlmFit fit = Glm.Fit("y ~ x", rows, new PoissonFamily(), new FitOptions { Weights = "w" });

        Close.To(Math.Log(250), fit.Coefficients[1].Estimate, 1e-7);
        Close.To(Math.Sqrt(1e13), fit.Coefficients[1].StandardError, 1e-6);
    }

    [Fact]
    public void A_start_outside_the_means_range_is_refused() =>
        Assert.Contains(
            "outside the family's range",
            Assert
                .Throws<GlmInputException>(() =>
                    Glm.Fit("y ~ x", Data("1 2 4", "1 2 3"), new GammaFamily(), new FitOptions { Start = [1, -1] })
                )
                .Message
        );

    [Fact]
    public void A_search_that_is_cut_short_says_where_it_ended_and_what_to_do()
    {
        var failure = Assert.Throws<GlmConvergenceException>(() =>
            Glm.Fit(
                "cbind(killed, survived) ~ logdose",
                Beetles,
                new BinomialFamily(),
                new FitOptions { Solver = Solver.Fisher, MaxIterations = 2 }
            )
        );

        Assert.Equal(2, failure.LastIterate.Count);
        Assert.Matches(
            @"after 2 iterations the fisher solver had not converged\. .*logdose = \d.* Raise FitOptions.MaxIterations",
            failure.Message
        );
    }

    [Fact]
    public void An_array_that_is_changed_under_a_fit_is_noticed()
    {
        double[] x = [1, 2, 3, 4],
            y = [1, 3, 2, 7];
        GlmFit fit = Glm.Fit(
            "y ~ x",
            new Table(Column.FromNumbers("x", x), Column.FromNumbers("y", y)),
            new PoissonFamily()
        );
        x[2] = 0;

        Func<object?>[] analyses =
        [
            fit.TestTerms,
            () => fit.Intervals(IntervalMethod.Profile),
            () => fit.Rows().Count(),
            () => fit.Likelihood.Score(Same.Estimates(fit)),
            () => Glm.Compare(fit, fit),
        ];
        Assert.All(analyses, analysis => Assert.Equal("x", Assert.Throws<GlmInputException>(analysis).Column));
    }

    [Fact]
    public void A_model_with_no_valid_means_says_so() =>
        Assert.Contains(
            "Add an intercept",
            Assert
                .Throws<GlmConvergenceException>(() => Glm.Fit("y ~ 0 + x", Data("1 2 4", "-1 2 3"), new GammaFamily()))
                .Message
        );

    /// <summary>Two counts, 1 and 3, at the means 1 and 2.</summary>
    [Fact]
    public void An_unfitted_model_has_a_likelihood_and_its_derivatives()
    {
        GlmLikelihood likelihood = Glm.Likelihood(
            "y ~ x",
            Data("1 3", "0 1"),
            new PoissonFamily(),
            new FitOptions { Link = new IdentityLink() }
        );
        Vector<double> at = Vector<double>.Build.Dense([1, 1]);

        Close.To(-3 + Math.Log(8.0 / 6), likelihood.LogLikelihood(at), 1e-13);
        double[] found =
        [
            .. likelihood.Score(at),
            .. likelihood.ExpectedInformation(at).Enumerate(),
            .. likelihood.ObservedInformation(at).Enumerate(),
        ];
        Assert.Equal(
            [0.5, 0.5, 1.5, 0.5, 0.5, 0.5, 1.75, 0.75, 0.75, 0.75],
            found.Select(value => Math.Round(value, 12))
        );
    }

    /// <summary>
    /// The light rows let one η fall to 1e-17 of the largest. The figures are those of an interior-point search in
    /// mpmath, at 60 digits.
    /// </summary>
    [Fact]
    public void An_optimum_within_a_rounding_of_a_steep_wall_is_on_the_boundary()
    {
        Table rows = new([
            .. Data("2.5 1.6 2.9 9.4 13 70 130", "0 1 2 3 4 5 6").Columns,
            Column.FromNumbers("z", new double[] { 1, 4, 1, 3, 1, 1, 2 }),
            Column.FromNumbers("w", new[] { 100, 1e4, 1e6, 1e-5, 1e4, 1e-4, 1e-4 }),
        ]);
        GlmFit fit = Glm.Fit("y ~ x + z", rows, new InverseGaussianFamily(), new FitOptions { Weights = "w" });

        Assert.Equal("boundary", Assert.Single(fit.Warnings).Code);
        double[] expected = [0.1162941106516, -0.03892142769365, 0.07831302781664];
        Assert.All(fit.Coefficients, (coefficient, j) => Close.To(expected[j], coefficient.Estimate, 1e-9));
    }

    [Fact]
    public void A_link_that_cannot_reach_the_responses_is_reported()
    {
        GlmFit Fit(string y, Family family) =>
            Glm.Fit("y ~ x", Data(y, "1 2 3 4 5 6"), family, new FitOptions { Link = new LogitLink() });

        Assert.Contains(
            "between 0 and 1, but 4 of 6",
            Assert.Throws<GlmInputException>(() => Fit("0 1 2 5 3 8", new PoissonFamily())).Message
        );
        Assert.Contains(
            "write logit(p)",
            Assert.Throws<GlmInputException>(() => Fit("0 1 2 5 3 8", new GeometricFamily())).Message
        );
        Assert.Equal("link-range", Assert.Single(Fit("0.2 0.1 0.5 0.4 1.1 0.8", new NormalFamily()).Warnings).Code);
        Assert.Empty(Fit("0.2 0 0.5 0.4 1 0.8", new NormalFamily()).Warnings);
    }

    [Fact]
    public void A_design_matrix_gives_the_formulas_fit()
    {
        Table rows = Data("1 3 2 7", "0 1 2 3");
        Vector<double> ColumnOf(string name) => Vector<double>.Build.Dense(rows[name].Numbers.ToArray());
        Matrix<double> x = Matrix<double>.Build.DenseOfColumnVectors(Vector<double>.Build.Dense(4, 1), ColumnOf("x"));

        GlmFit expected = Glm.Fit("y ~ x + offset(x)", rows, new PoissonFamily(), new FitOptions { Weights = "y" });
        GlmFit actual = Glm.Fit(x, ColumnOf("y"), new PoissonFamily(), weights: ColumnOf("y"), offset: ColumnOf("x"));
        Assert.Equal(
            expected.Coefficients.Select(c => (c.Estimate, c.StandardError)),
            actual.Coefficients.Select(c => (c.Estimate, c.StandardError))
        );
    }

    private static Table Data(string y, string x) =>
        new(
            Column.FromNumbers("y", Array.ConvertAll(y.Split(' '), ReferenceCase.Number)),
            Column.FromNumbers("x", Array.ConvertAll(x.Split(' '), ReferenceCase.Number))
        );
}
