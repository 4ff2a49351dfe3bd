using GlmDerive.Testing;
using MathNet.Numerics.Distributions;

namespace GlmDerive.Tests.Likelihoods;

/// <summary>Likelihoods with a long curved ridge, a kink, or a moving end.</summary>
public sealed class NoMaximumTests
{
    private const int Rows = 200;

    /// <summary>Prentice's Q is negative here, and Stacy's form reaches only as far as the lognormal's 0.</summary>
    [Theory]
    [InlineData("y ~ 1")]
    [InlineData("Surv(ifelse(y < 5, y, 5), y < 5) ~ x")]
    public void A_search_that_creeps_towards_infinity_is_recognised(string formula) =>
        Assert.Contains(
            "a ridge on which '(Intercept)' falls, 'd~(Intercept)' rises, 'p~(Intercept)' falls",
            Refusal(formula, Lifetimes(shape: 4, sign: -1), new GlmDerive.GeneralisedGammaDistribution())
        );

    /// <summary>Expected: R's optim on Prentice's form, where Q is 0.08139 and there is no ridge.</summary>
    [Fact]
    public void A_maximum_far_along_a_ridge_is_reached_in_few_iterations()
    {
        LikelihoodFit fit = Glm.Fit(
            "y ~ 1",
            Lifetimes(shape: 150, sign: 1),
            new GlmDerive.GeneralisedGammaDistribution()
        );

        Assert.Empty(fit.Warnings);
        Close.To(-432.213322259, fit.LogLikelihood, 1e-11);
        Close.To(0.08139448, Math.Sqrt(fit.Part("p").Value!.Value / fit.Part("d").Value!.Value), 1e-5);
        Assert.InRange(fit.Iterations, 1, 60);
    }

    [Fact]
    public void A_kink_at_the_maximum_is_named() =>
        Assert.Contains(
            "a kink of the likelihood: the density has one that moves with 'm'.",
            Refusal("y ~ x", Lifetimes(shape: 4, sign: 1), new DoubleExponentialDistribution())
        );

    [Fact]
    public void An_end_at_the_maximum_is_named() =>
        Assert.Contains(
            "the edge of the support, which moves with 'top'.",
            Refusal("y ~ 1", Lifetimes(shape: 4, sign: 1), new UpToDistribution())
        );

    /// <summary>The limit is a half-normal from the least response, whose error is of order 1/n and not normal.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(1e6)]
    public void A_limit_with_a_moving_end_has_no_standard_errors(double unit)
    {
        double[] y =
        [
            .. Enumerable.Range(0, Rows).Select(row => unit * Normal.InvCDF(0, 1, 0.5 + ((row + 0.5) / (2 * Rows)))),
        ];
        LikelihoodFit fit = Glm.Fit(
            "y ~ 1",
            new Table(Column.FromNumbers("y", y)),
            new GlmDerive.SkewNormalDistribution()
        );

        Close.To(y[0], fit.Coefficients[0].Estimate, 1e-2);
        Assert.Null(fit.Coefficients[0].StandardError);
        Assert.Equal(["boundary", "no-covariance"], fit.Warnings.Select(warning => warning.Code));
    }

    [Fact]
    public void A_constant_response_is_refused_before_any_search() =>
        Assert.Contains(
            "'y' is 5 in every row",
            Refusal(
                "y ~ 1",
                new Table(Column.FromNumbers("y", new[] { 5.0, 5, 5, 5 })),
                new GlmDerive.CompoundPoissonGammaDistribution()
            )
        );

    private static string Refusal(string formula, Table rows, Distribution distribution) =>
        Assert.Throws<GlmConvergenceException>(() => Glm.Fit(formula, rows, distribution)).Message;

    /// <summary>Even quantiles of a generalised gamma whose Q is sign/√shape.</summary>
    private static Table Lifetimes(double shape, int sign) =>
        new(
            Column.FromNumbers("x", Enumerable.Range(0, Rows).Select(row => row * 37 % 101 / 101.0).ToArray()),
            Column.FromNumbers(
                "y",
                Enumerable
                    .Range(0, Rows)
                    .Select(row => Gamma.InvCDF(shape, shape, (row + 0.5) / Rows))
                    .Select(ratio => Math.Exp(1 + (0.8 * sign * Math.Sqrt(shape) * Math.Log(ratio))))
                    .ToArray()
            )
        );
}
