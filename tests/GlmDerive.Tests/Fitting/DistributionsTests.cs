using GlmDerive.Inference;
using GlmDerive.Testing;

namespace GlmDerive.Tests.Fitting;

/// <summary>Far tails and huge degrees of freedom, against R's pt, pf, pchisq and qt.</summary>
public sealed class DistributionsTests
{
    [Theory]
    [InlineData(2, 10_000_000, 0.0455002908918429)]
    [InlineData(0.001, 1_000_000_000, 0.999202115572377)]
    [InlineData(30, 1_000_000, 1.20200942336633e-197)]
    [InlineData(30, 1_000_001, 1.20200917971127e-197)]
    [InlineData(1.7, 100_000_000, 0.0891309286268188)]
    [InlineData(1e5, 1, 6.36619772346361e-06)]
    public void Two_sided_t(double t, long df, double expected) =>
        Close.To(expected, Distributions.TwoSided(t, df), 1e-7);

    [Theory]
    [InlineData(1.1, 500, 1e6, 0.0603551424491299)]
    [InlineData(0.99, 5000, 1e7, 0.689659209319478)]
    [InlineData(3, 2, 3, 0.192450089729875)]
    public void Upper_F(double f, double numerator, double denominator, double expected) =>
        Close.To(expected, Distributions.FTail(f, numerator, denominator), 1e-7);

    [Theory]
    [InlineData(520, 499, 0.249306811359314)]
    [InlineData(1400, 3, 2.94561936101632e-303)]
    [InlineData(1e-3, 1, 0.97477287936996)]
    public void Upper_chi_square(double statistic, double df, double expected) =>
        Close.To(expected, Distributions.ChiSquareTail(statistic, df), 1e-9);

    [Theory]
    [InlineData(0.95, 100_000_000, 1.95996400826277)]
    [InlineData(0.999999, 1, 636619.77241943)]
    [InlineData(0.95, 7, 2.36462425159278)]
    public void Quantiles_of_t(double level, long df, double expected) =>
        Close.To(expected, Distributions.Quantile(level, df), 1e-8);
}
