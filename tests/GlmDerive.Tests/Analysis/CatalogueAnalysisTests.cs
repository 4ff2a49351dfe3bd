using GlmDerive.Families;
using GlmDerive.Families.Densities;
using GlmDerive.Numerics;
using GlmDerive.Scoring.Sampling;
using GlmDerive.Testing;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using static GlmDerive.Tests.Analysis.Examples;

namespace GlmDerive.Tests.Analysis;

/// <summary>The analyses where T(y) is not y, a shape is estimated, or a symbol is a column.</summary>
public sealed class CatalogueAnalysisTests
{
    public static TheoryData<string> Densities =>
        [.. BuiltIn.Families.Where(family => family.HasDensity).Select(family => family.Name)];

    [Theory]
    [MemberData(nameof(Densities))]
    public void Quantiles_average_to_the_mean_and_residuals_undo_them(string name)
    {
        const int Strata = 400;
        Family family = BuiltIn.FindFamily(name)!;
        RowModel model = family.Bind(family.DefaultLink);
        double[] symbols = [.. family.Symbols.Select(_ => 2.0)];
        family = family.Symbols.Aggregate(family, (sofar, symbol) => sofar.Fix(symbol.Name, 2));
        PredictorRange range = model.PredictorRange(symbols);
        foreach (double position in new[] { -1.5, 0.3, 1.2 })
        {
            double eta = new IntervalMap(range.Lower, range.Upper).ValueAt(position),
                mean = model.Predict(PredictedQuantity.Mean, eta, symbols).Value;
            RowDistribution distribution = RowDensity
                .Of(family, family.DefaultLink, nuisanceIsFree: false)
                .At([eta], symbols);
            double[] statistics =
            [
                .. Enumerable.Range(0, Strata).Select(i => family.Statistic(distribution.Quantile((i + 0.5) / Strata))),
            ];
            Close.To(
                mean,
                statistics.Average(),
                0,
                0.03 * Math.Sqrt(statistics.Average(t => (t - mean) * (t - mean))),
                $"E[T] at {position}"
            );
            foreach (double probability in new[] { 0.02, 0.4, 0.9 })
            {
                double y = distribution.Quantile(probability),
                    z = Normal.InvCDF(0, 1, probability);
                Assert.InRange(
                    z,
                    QuantileResiduals.Of(distribution, new(y, y), 1e-9)!.Value - 1e-6,
                    QuantileResiduals.Of(distribution, new(y, y), 1 - 1e-9)!.Value + 1e-6
                );
            }
        }
    }

    [Fact]
    public void Interpolated_expectations_keep_ten_digits_up_to_a_pole_and_are_infinite_past_it()
    {
        // A Pareto's mean is m·α/(α − 1), here with ln α = η.
        var curve = new Scoring.PredictionCurve(
            new ParetoFamily(minimum: 3).Bind(new LogLink().Around("alpha")),
            PredictedQuantity.Response,
            [3]
        );
        foreach (double eta in Enumerable.Range(1, 40).Select(i => 0.1 + (i * i / 300.0)))
        {
            double alpha = Math.Exp(eta);
            (double value, double slope) = curve.At(eta, [3]);
            Match(
                [3 * alpha / (alpha - 1), -3 * alpha / ((alpha - 1) * (alpha - 1)), 6 * alpha / (alpha - 1)],
                [value, slope, curve.At(eta, [6]).Value],
                1e-9
            );
        }

        Assert.Equal(double.PositiveInfinity, curve.At(-0.3, [3]).Value);
    }

    [Fact]
    public void An_estimated_Weibull_shape_is_in_the_standard_error_under_either_link()
    {
        // survival::survreg's mean exp(x·β)·Γ(1 + σ), by the delta method on its joint covariance.
        foreach (Link link in new[] { new LogLink().Around("scale"), new LogLink() })
        {
            Prediction prediction = Fit(
                "insulation",
                "time ~ log(voltage)",
                new WeibullFamily(),
                new FitOptions { Link = link }
            )
                .Model.Predict(Row(("voltage", 30)));
            double reach = Math.Exp(1.959963984540054 * 26.57354268393 / 101.720926346);
            Match(
                [101.720926346, 26.57354268393, 101.720926346 / reach, 101.720926346 * reach],
                [prediction.Value, prediction.StandardError, prediction.Lower, prediction.Upper],
                1e-6
            );
        }
    }

    [Fact]
    public void Each_type_of_prediction_is_its_own_quantity()
    {
        GlmModel model = Fit("insulation", "time ~ log(voltage)", new WeibullFamily(k: 0.8)).Model;
        double?[] byType =
        [
            .. Enum.GetValues<PredictionType>()
                .Where(type => type <= PredictionType.Parameter)
                .Select(type => model.Predict(Row(("voltage", 30)), new() { Type = type }).Value),
        ];
        double scale = Math.Exp(
            model.Coefficients[0].Estimate!.Value + (model.Coefficients[1].Estimate!.Value * Math.Log(30))
        );
        Match([scale * SpecialFunctions.Gamma(1 + (1 / 0.8)), Math.Log(scale), Math.Pow(scale, 0.8), scale], byType);
    }

    [Fact]
    public void A_Pareto_mean_needs_its_minimums_column_and_may_be_infinite()
    {
        // Each group's α is 1 over the mean of ln(y/minimum): 2 and 1/2.
        Table losses = Numbers(
            ("y", [Math.Exp(0.25), 10 * Math.Exp(0.75), Math.Exp(1), 10 * Math.Exp(3)]),
            ("floor", [1, 10, 1, 10]),
            ("x", [0, 0, 1, 1])
        );
        GlmFit fit = Glm.Fit("y ~ x", losses, new ParetoFamily(minimum: null), Symbol("minimum", "floor"));
        Predictions predictions = fit.Model.Predict(losses);
        Match(
            [2, 20, 10, 2],
            [
                predictions[0].Value,
                predictions[1].Value,
                fit.Model.Predict(Row(("x", 0), ("floor", 5))).Value,
                fit.Model.Predict(Row(("x", 0)), new() { Type = PredictionType.Parameter }).Value,
            ]
        );
        Assert.Equal(
            (PredictionStatus.Infinite, "infinite", null),
            (predictions[2].Status, Assert.Single(predictions.Warnings).Code, predictions[0].Upper)
        );
        Refused("'floor'", () => fit.Model.Predict(Row(("x", 0))));
        Refused("'minimum' the value -1", () => fit.Model.Predict(Row(("x", 0), ("floor", -1))));
        Validation validation = fit.Model.Validate(losses);
        Match([fit.Deviance!.Value, fit.NullDeviance!.Value], [validation.Deviance, validation.NullDeviance]);
        Assert.Equal((null, "infinite"), (validation.Gini, Assert.Single(validation.Warnings).Code));
    }

    [Fact]
    public void A_lognormal_is_compared_and_diagnosed_as_the_normal_of_its_logarithm()
    {
        GlmFit[] lognormal = Fits("Volume", new LognormalFamily()),
            normal = Fits("log(Volume)", new NormalFamily());
        Match(
            [Glm.Compare(normal).Models[1].Tests!.Score!.Statistic],
            [Glm.Compare(lognormal).Models[1].Tests!.Score!.Statistic]
        );
        Match(
            [
                .. normal[1]
                    .Rows()
                    .Select(row => row!.Value.PearsonResidual!.Value / Math.Sqrt(normal[1].Dispersion!.Value)),
            ],
            [.. lognormal[1].QuantileResiduals()],
            1e-6
        );

        static GlmFit[] Fits(string response, Family family) =>
            [Fit("trees", $"{response} ~ Girth", family), Fit("trees", $"{response} ~ Girth + Height", family)];
    }
}
