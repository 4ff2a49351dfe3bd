using CsCheck;
using GlmDerive.Testing;
using MathNet.Numerics.Distributions;

namespace GlmDerive.Tests.Fitting;

/// <summary>
/// Numbers far from 0. Each expected value is that of the same fit with the number moved to near 0, which is exact.
/// </summary>
public sealed class ScaleTests
{
    [Theory]
    [InlineData("y ~ g * t", "gb:t")]
    [InlineData("y ~ g / t", "gc:t")]
    [InlineData("y ~ 0 + g + t", "t")]
    [InlineData("y ~ 0 + g + g:t", "gb:t")]
    [InlineData("y ~ t * z", "t:z")]
    [InlineData("y ~ g * t * z", "gc:t:z")]
    public void A_timestamp_keeps_its_digits_in_any_term(string formula, string slope) =>
        Gen.Int[1, 1000]
            .Always(
                seed =>
                {
                    GlmFit near = Glm.Fit(formula, Rows(seed, 0), new PoissonFamily()),
                        far = Glm.Fit(formula, Rows(seed, 1.7e9), new PoissonFamily());
                    Coefficient expected = near.Coefficients[slope];
                    Close.To(
                        expected.Estimate!.Value,
                        far.Coefficients[slope].Estimate,
                        0,
                        2e-8 * expected.StandardError!.Value
                    );
                    Close.To(expected.StandardError.Value, far.Coefficients[slope].StandardError, 2e-8);
                    Close.To(near.Deviance!.Value, far.Deviance, 1e-11);
                },
                samples: 10
            );

    [Theory]
    [InlineData(1000)]
    [InlineData(-1e6)]
    public void A_statistic_beyond_a_double_needs_no_shift_by_hand(double shift)
    {
        GlmFit near = Glm.Fit("size ~ t", Rows(1, 0), new GumbelFamily()),
            far = Glm.Fit(FormattableString.Invariant($"I(size + {shift}) ~ t"), Rows(1, 0), new GumbelFamily());

        Close.To(near.Coefficients[0].Estimate!.Value + shift, far.Coefficients[0].Estimate, 1e-11);
        Close.To(near.Coefficients[1].StandardError!.Value, far.Coefficients[1].StandardError, 1e-7);
        Close.To(near.LogLikelihood!.Value, far.LogLikelihood, 1e-9);
        Close.To(near.Rows().First()!.Value.Predictor!.Value + shift, far.Rows().First()!.Value.Predictor, 1e-11);
    }

    [Fact]
    public void Nor_does_it_need_a_change_of_unit()
    {
        GlmFit near = Glm.Fit("size ~ t", Rows(1, 0), new RayleighFamily()),
            far = Glm.Fit("I(size * 1e200) ~ t", Rows(1, 0), new RayleighFamily());

        Close.To(near.Coefficients[1].Statistic!.Value, far.Coefficients[1].Statistic, 1e-7);
        Close.To(near.LogLikelihood!.Value - (near.Observations * Math.Log(1e200)), far.LogLikelihood, 1e-12);
    }

    private static Table Rows(int seed, double origin)
    {
        var random = new Random(seed);
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, 120).Select(value)];
        double[] t = Each(_ => random.Next(64) / 16.0);
        return new Table(
            Column.FromNumbers("t", Each(row => t[row] + origin)),
            Column.FromNumbers("z", Each(_ => random.Next(-8, 9) / 4.0)),
            Column.FromText("g", Enumerable.Range(0, 120).Select(row => "abc"[row % 3].ToString())),
            Column.FromNumbers("y", Each(row => Poisson.Sample(random, Math.Exp(1 + (0.2 * t[row]))))),
            Column.FromNumbers(
                "size",
                Each(row => Math.Ceiling(1024 * Gamma.Sample(random, 4, 2 / (1 + t[row]))) / 1024)
            )
        );
    }
}
