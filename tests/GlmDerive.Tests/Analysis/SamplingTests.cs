using GlmDerive.Families;
using GlmDerive.Families.Densities;
using GlmDerive.Scoring.Sampling;
using GlmDerive.Testing;
using MathNet.Numerics.Distributions;
using static GlmDerive.Tests.Analysis.Examples;

namespace GlmDerive.Tests.Analysis;

/// <summary>The figures are those of R 4.5's distribution functions, and statmod's for the inverse Gaussian.</summary>
public sealed class SamplingTests
{
    private static readonly double[] Probabilities = [0.001, 0.3, 0.5, 0.97, 0.999999];

    [Theory]
    [InlineData(
        "gamma",
        3,
        0.05,
        new[] { 3.506779234372e-59, 1.222738313240e-09, 3.344327064448e-05, 2.872697178324e+01, 5.218117600736e+02 }
    )]
    [InlineData(
        "gamma",
        3,
        1e6,
        new[] { 2.990737851959, 2.998426073752, 2.999999000000, 3.005644917666, 3.014281874140 }
    )]
    [InlineData(
        "inverse-gaussian",
        2,
        0.3,
        new[] { 0.02701755458434, 0.23596105286353, 0.48990406705851, 12.97027992854106, 202.56241594280206 }
    )]
    [InlineData(
        "normal",
        1e6,
        1e-4,
        new[] { 999999.9690977, 999999.9947560, 1000000.0000000, 1000000.0188079, 1000000.0475342 }
    )]
    [InlineData("poisson", 0.2, null, new double[] { 0, 0, 0, 1, 5 })]
    [InlineData("poisson", 1e9, null, new double[] { 999902280, 999983417, 1000000000, 1000059476, 1000150320 })]
    [InlineData("negative-binomial", 1e6, 0.5, new double[] { 1, 148472, 454936, 4709293, 23928133 })]
    [InlineData(
        "binomial",
        0.9,
        5000.0,
        new[] { 4433 / 5000.0, 4489 / 5000.0, 4500 / 5000.0, 4540 / 5000.0, 4598 / 5000.0 }
    )]
    public void Quantiles_come_from_the_density_alone(string family, double mean, double? symbol, double[] expected)
    {
        RowDistribution distribution = DistributionOf(family, mean, symbol);
        Assert.All(
            expected.Zip(Probabilities),
            pair =>
                Close.To(
                    pair.First,
                    distribution.Quantile(pair.Second),
                    0,
                    1e-5 * Math.Min(pair.First, Math.Abs(pair.First - mean) + 0.01)
                )
        );
    }

    [Theory]
    [InlineData("poisson", 2, null, 60, 17.08253699406)]
    [InlineData("poisson", 2, null, 1000, 102.1383844217)]
    [InlineData("poisson", 1e9, null, 1e9 + 5e4, 1.581130924423)]
    [InlineData("negative-binomial", 1e6, 0.5, 1e5, -0.6802577494346)]
    [InlineData("gamma", 1, 1e-6, 1e-310, 3.18380062882)]
    [InlineData("normal", 10, 4.0, -90, -50)]
    [InlineData("normal", 10, 4.0, 11, 0.5)]
    public void A_residual_keeps_its_digits_far_in_a_tail(
        string family,
        double mean,
        double? symbol,
        double y,
        double expected
    ) => Close.To(expected, QuantileResiduals.Of(DistributionOf(family, mean, symbol), new(y, y), uniform: 0.5), 1e-7);

    [Fact]
    public void Continuous_residuals_take_the_dispersion_over_the_weight()
    {
        double?[] plain =
        [
            .. Fit("trees", "Volume ~ log(Girth) + log(Height)", new GammaFamily(), Log).QuantileResiduals(),
        ];
        Match([0.2665374826010, -2.0281318628816, -0.1690351316582], [plain[0], plain[17], plain[30]], 1e-6);
        GlmFit weighted = Fit(
            "spending_cells",
            "expenditure ~ owner + band",
            new GammaFamily(),
            Log with
            {
                Weights = "people",
            }
        );
        Match([1.17106073240932, 0.04269156002767, -0.61199298777917], [.. weighted.QuantileResiduals().Take(3)], 1e-5);
    }

    [Fact]
    public void A_counts_residual_falls_within_its_step()
    {
        double[] lower = [1.1214826681010, 0.9344181755413, -1.3179183245588, -1.7344085117626],
            upper = [1.584503156971, 1.257613818297, -1.044438122902, -1.466544368759];
        GlmFit fit = Fit("beetles", "cbind(killed, survived) ~ logdose", new BinomialFamily());
        double[][] bySeed =
        [
            .. Enumerable
                .Range(1, 100)
                .Select(seed => fit.QuantileResiduals(seed).Select(residual => residual!.Value).ToArray()),
        ];
        Assert.All(
            Enumerable.Range(0, lower.Length),
            row =>
            {
                Assert.InRange(bySeed.Min(residuals => residuals[row]), lower[row], lower[row] + 0.03);
                Assert.InRange(bySeed.Max(residuals => residuals[row]), upper[row] - 0.03, upper[row]);
            }
        );
    }

    [Fact]
    public void A_fit_with_no_likelihood_has_no_residuals_and_no_draws()
    {
        GlmFit fit = Fit("quine", "Days ~ Eth", new QuasiPoissonFamily());
        Assert.All(fit.QuantileResiduals(), Assert.Null);
        Refused("no distribution to draw from", () => fit.Model.Simulate(Data("quine"), seed: 1));
    }

    [Fact]
    public void A_row_at_the_edge_of_its_range_is_drawn_and_a_separated_one_is_not()
    {
        Table counts = Numbers(("y", [0, 0, 0, 2, 5, 9]), ("x", [0.1, 0.7, 1.3, 2.9, 3.7, 4.3]));
        GlmFit edge = Glm.Fit("y ~ x", counts, new PoissonFamily(), new FitOptions { Link = new IdentityLink() });
        Assert.Equal(("boundary", 0), (edge.Warnings.Single().Code, edge.Model.Simulate(counts, seed: 1)[0]));

        Table events = Numbers(("y", [0, 1, 0, 1, 1, 1]), ("g", [0, 0, 0, 0, 1, 1]));
        IReadOnlyList<double?> draws = Glm.Fit("y ~ g", events, new BernoulliFamily()).Model.Simulate(events, seed: 1);
        Assert.Equal((true, null), (draws[0] is 0 or 1, draws[5]));
    }

    [Fact]
    public void Draws_depend_on_the_seed_and_not_on_the_batches()
    {
        GlmModel model = Fit("airquality", "Temp ~ Ozone", new GammaFamily()).Model;
        IReadOnlyList<double?> draws = model.Simulate(Data("airquality"), seed: 5);
        Assert.Equal(draws, model.Simulate(new InBatches(Data("airquality"), 11), seed: 5));
        Assert.Equal([null], draws.Intersect(model.Simulate(Data("airquality"), seed: 6)));
    }

    [Fact]
    public void Grouped_trials_draw_successes_and_weighted_ones_proportions()
    {
        Table data = Data("menarche");
        IReadOnlyList<double?> successes = Glm.Fit(
                "cbind(Menarche, Total - Menarche) ~ Age",
                data,
                new BinomialFamily()
            )
            .Model.Simulate(data, seed: 3);
        IReadOnlyList<double?> shares = Glm.Fit(
                "Share ~ Age",
                data,
                new BinomialFamily(),
                new FitOptions { Weights = "Total" }
            )
            .Model.Simulate(data, seed: 3);
        Assert.Equal(shares, successes.Select((count, row) => count / data["Total"].Numbers.Span[row]));
        Refused(
            "their sum is a row's trials",
            () =>
                Glm.Fit("cbind(Menarche, Total - Menarche) ~ Age", data, new BinomialFamily())
                    .Model.Simulate(Numbers(("Age", [13])), seed: 3)
        );
        Assert.Contains(shares, share => share is > 0.3 and < 0.7);
    }

    [Theory]
    [InlineData("poisson")]
    [InlineData("negative-binomial")]
    [InlineData("gamma")]
    [InlineData("normal")]
    public void Simulated_rows_give_back_their_model_and_normal_residuals(string name)
    {
        const int Rows = 1500;
        Family family = BuiltIn.FindFamily(name)!;
        FitOptions options = name is "gamma" or "normal" ? Log with { Weights = "w" } : Log;
        GlmFit truth = Glm.Fit(
            "y ~ x",
            Numbers(("y", [1, 1, 9, 2, 19, 4]), ("x", [0, 0.2, 0.4, 0.6, 0.8, 1]), ("w", [1, 1, 1, 1, 1, 1])),
            family,
            options
        );
        double[] x = [.. Enumerable.Range(0, Rows).Select(i => (double)i / Rows)],
            w = [.. x.Select((_, i) => 1.0 + (i % 9))];
        double[] y = [.. truth.Model.Simulate(Numbers(("x", x), ("w", w)), seed: 1).Select(draw => draw!.Value)];
        GlmFit fit = Glm.Fit("y ~ x", Numbers(("y", y), ("x", x), ("w", w)), family, options);
        Assert.All(
            fit.Coefficients.Zip(truth.Coefficients),
            pair => Close.To(pair.Second.Estimate!.Value, pair.First.Estimate, 0, 4 * pair.First.StandardError!.Value)
        );
        Close.To(truth.Nuisance?.Value ?? 1, fit.Nuisance?.Value ?? 1, 0.2);

        // Kolmogorov's distance, at its 0.1% point.
        double distance = fit.QuantileResiduals(seed: 1)
            .Order()
            .Select((z, rank) => Math.Abs(Normal.CDF(0, 1, z!.Value) - ((rank + 0.5) / Rows)))
            .Max();
        Assert.InRange(distance, 0, 1.95 / Math.Sqrt(Rows));
    }

    private static RowDistribution DistributionOf(string name, double mean, double? symbol)
    {
        Family family = BuiltIn.FindFamily(name)!;
        RowModel model = family.Bind(family.DefaultLink);
        double[] symbols = symbol is { } value ? [value] : [];
        return RowDensity
            .Of(family, family.DefaultLink, nuisanceIsFree: false)
            .At([model.Predictor(mean, symbols)], symbols);
    }
}
