using GlmDerive.Testing;
using static GlmDerive.PredictionType;
using static GlmDerive.Tests.Analysis.Examples;

namespace GlmDerive.Tests.Analysis;

/// <summary>
/// The figures are R 4.5's, from the estimates and covariance of survreg, pscl's zeroinfl, nnet's multinom, and MASS's
/// polr and glm.nb, by the delta method. Some of those covariances are numerical, and keep five digits.
/// </summary>
public sealed class LikelihoodPredictionTests
{
    private static readonly Lazy<LikelihoodModel> Lung = new(() => LungFit().Model);
    private static readonly Lazy<LikelihoodModel> Articles = new(() => Counts("art ~ kid5 + ment; zi ~ ment").Model);

    [Theory]
    [InlineData(Response, null, null, new[] { 502.80853054, 54.24681862, 406.97574195, 621.20758640 })]
    [InlineData(Variance, null, null, new[] { 146535.95585, 39136.86486, 86817.05523, 247333.73300 })]
    [InlineData(Parameter, null, null, new[] { 546.53688714, 57.86099916, 444.12386702, 672.56590150 })]
    [InlineData(Parameter, "k", null, new[] { 1.3261703378, 0.0820677599, 1.1746924384, 1.4971814812 })]
    [InlineData(Quantile, null, 0.9, new[] { 1025.0582899, 119.9994034, 814.8953897, 1289.4225577 })]
    [InlineData(Survival, null, 365.0, new[] { 0.55685729679, 0.04575938478, 0.46262507091, 0.64105353435 })]
    [InlineData(Density, null, 365.0, new[] { 1.184506381e-03, 9.456468468e-05, 1.012935995e-03, 1.385137239e-03 })]
    public void A_Weibull_predicts_what_survreg_does(PredictionType type, string? part, double? at, double[] expected)
    {
        var options = new PredictOptions
        {
            Type = type,
            Part = part,
            At = at,
        };
        Prediction one = Lung.Value.Predict(Row(("age", 60), ("sex", 2)), options);
        Match(expected, Figures(one), 2e-6);
        Assert.Equal(one, Lung.Value.Predict(Numbers(("age", [60]), ("sex", [2])), options)[0]);
    }

    [Theory]
    [InlineData(Response, null, null, new[] { 1.33584618305, 0.05771221322, 1.22738897030, 1.45388712784 })]
    [InlineData(Variance, null, null, new[] { 1.8951220949, 0.1062726264, 1.6978699691, 2.1152902283 })]
    [InlineData(PredictionType.Link, "zi", null, new[] { -1.1602422185, 0.1314022469 })]
    [InlineData(Parameter, "zi", null, new[] { 0.23862327558, 0.02387345035, 0.19500892087, 0.28849626098 })]
    [InlineData(Density, null, 0.0, new[] { 0.37033481109, 0.01848072483 })]
    [InlineData(Survival, null, 0.5, new[] { 1 - 0.37033481109, 0.01848072483 })]
    [InlineData(Mean, null, null, new[] { 1.33584618305 / (1 - 0.23862327558) })]
    public void Extra_zeros_predict_what_zeroinfl_does(
        PredictionType type,
        string? part,
        double? at,
        double[] expected
    ) =>
        Match(
            expected,
            Figures(
                Articles.Value.Predict(
                    Row(("kid5", 1), ("ment", 4)),
                    new()
                    {
                        Type = type,
                        Part = part,
                        At = at,
                    }
                )
            )[..expected.Length],
            2e-4
        );

    [Fact]
    public void A_counts_quantile_has_an_interval_and_no_standard_error()
    {
        // P(0) is 0.370, within 0.334 and 0.407.
        Assert.Equal([0, null, 0, 0], At(0.3));
        Assert.Equal([0, null, 0, 1], At(0.35));
        Assert.Equal([1, null, 0, 1], At(0.39));
        Assert.Equal([1, null, 1, 1], At(0.45));

        static double?[] At(double q) =>
            Figures(Articles.Value.Predict(Row(("kid5", 1), ("ment", 4)), new() { Type = Quantile, At = q }));
    }

    [Fact]
    public void What_is_certain_has_no_error()
    {
        Dictionary<string, object?> row = Row(("age", 60), ("sex", 2));
        Assert.Equal([1, 0, 1, 1], Figures(Lung.Value.Predict(row, new() { Type = Survival, At = -1 })));
        Assert.Equal([0, 0, 0, 0], Figures(Lung.Value.Predict(row, new() { Type = Density, At = -1 })));
        Assert.Equal(
            [0, 0, 0, 0],
            Figures(Articles.Value.Predict(Row(("kid5", 1), ("ment", 4)), new() { Type = Density, At = 1.5 }))
        );
        Assert.Equal(PredictionStatus.MissingValue, Lung.Value.Predict(Row(("age", null), ("sex", 2))).Status);
    }

    [Fact]
    public void Levels_have_the_probabilities_of_multinom_and_polr()
    {
        LikelihoodModel votes = Glm.FitMultinomial("vote ~ dem + rep", Data("likelihood/votes")).Model;
        IReadOnlyDictionary<string, Predictions> all = votes.Probabilities(Numbers(("dem", [1]), ("rep", [0])));
        Match(
            [0.05180180216, 0.01051793572, 0.80180180152, 0.01891872568, 0.14639639632, 0.01677651804],
            [.. votes.ResponseLevels.SelectMany(level => Figures(all[level][0])[..2])],
            1e-6
        );

        LikelihoodModel wine = Glm.FitOrdinal("factor(rating) ~ temp + contact", Data("likelihood/wine")).Model;
        Dictionary<string, object?> row = Row(("temp", "warm"), ("contact", "no"));
        Match(
            [0.50157554515, 0.07498378155],
            Figures(wine.Predict(row, new() { Type = PredictionType.Probability, Part = "3" }))[..2],
            1e-5
        );
        Close.To(2.5031020526, wine.Predict(row, new() { Type = PredictionType.Link }).Value, 1e-6);
        Refused("LikelihoodModel.Probabilities", () => wine.Predict(row));
        Refused(
            "choose from 1, 2, 3, 4, 5",
            () => wine.Predict(row, new() { Type = PredictionType.Probability, Part = "6" })
        );
        Refused("Clinton, Perot", () => votes.Predict(row, new() { Type = PredictionType.Link }));
    }

    [Fact]
    public void A_GLM_with_a_density_has_the_same_types()
    {
        GlmModel gamma = Fit("trees", "Volume ~ log(Girth)", new GammaFamily(), Log).Model;
        Match(
            [26.0536732580, 0.5671226224, 24.9192173211, 27.2397756915],
            Figures(gamma.Predict(Row(("Girth", 12)), new() { Type = Quantile, At = 0.9 })),
            1e-6
        );
        GlmModel counts = Fit("quine", "Days ~ Eth", new NegativeBinomialFamily()).Model;
        Match(
            [410.7983943, 103.7932158],
            Figures(counts.Predict(Row(("Eth", "A")), new() { Type = Variance }))[..2],
            1e-5
        );
        Refused(
            "only a variance",
            () =>
                Fit("quine", "Days ~ Eth", new QuasiPoissonFamily())
                    .Model.Predict(Row(("Eth", "A")), new() { Type = Quantile, At = 0.5 })
        );
    }

    [Fact]
    public void Trials_are_asked_for_only_where_they_matter()
    {
        GlmModel binomial = Fit("beetles", "cbind(killed, survived) ~ logdose", new BinomialFamily()).Model;
        Dictionary<string, object?> dose = Row(("logdose", 1.8));
        double p = binomial.Predict(dose).Value!.Value;
        Close.To(
            p * (1 - p) / 20,
            binomial.Predict(Row(("logdose", 1.8), ("killed", 0), ("survived", 20)), new() { Type = Variance }).Value,
            1e-12
        );
        Refused("their sum is a row's trials", () => binomial.Predict(dose, new() { Type = Variance }));

        LikelihoodModel stays = Glm.Fit(
            "cbind(needless, days - needless) ~ year",
            Data("likelihood/stays"),
            new BetaBinomialDistribution(n: null)
        ).Model;
        p = stays.Predict(Row(("year", 90)), new() { Type = Parameter }).Value!.Value;
        Close.To(7 * p, stays.Predict(Row(("year", 90), ("needless", 0), ("days", 7))).Value, 1e-10);
        Refused("their sum is a row's trials", () => stays.Predict(Row(("year", 90))));
    }

    [Fact]
    public void An_infinite_coefficient_leaves_undetermined_only_what_depends_on_it()
    {
        Table data = Numbers(("y", [3, 4, 5, 4, 3, 5, 4, 4, 0, 0, 0]), ("g", [0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1]));
        Table plain = data.Take(Enumerable.Range(0, 8));
        LikelihoodModel noZeros = Glm.FitLikelihood("y ~ 1; zi ~ 1", plain, new NegativeBinomialFamily()).Model;
        Match([4, Math.Sqrt(4 / 8.0)], Figures(noZeros.Predict(plain)[0])[..2], 1e-6);
        Close.To(4, noZeros.Predict(plain, new() { Type = Variance })[0].Value, 1e-6);
        Assert.Equal(4, noZeros.Predict(plain, new() { Type = Quantile, At = 0.5 })[0].Value);
        Assert.Equal(
            PredictionStatus.Undetermined,
            noZeros.Predict(plain, new() { Type = Parameter, Part = "k" })[0].Status
        );
        Assert.Equal(
            PredictionStatus.Undetermined,
            noZeros.Predict(plain, new() { Type = PredictionType.Link, Part = "zi" })[0].Status
        );
        Assert.All(noZeros.Simulate(plain, seed: 1), draw => Assert.NotNull(draw));

        LikelihoodModel allZeros = Glm.FitLikelihood("y ~ 1; hurdle ~ g", data, new PoissonFamily()).Model;
        Predictions expected = allZeros.Predict(data);
        Close.To(4, expected[0].Value, 1e-6);
        Assert.Equal(
            (PredictionStatus.Undetermined, "undetermined"),
            (expected[10].Status, expected.Warnings.Single().Code)
        );

        LikelihoodModel normal = Glm.Fit("y ~ 1", plain, new StudentTDistribution()).Model;
        Match([0.5, 0.5 * Math.Sqrt(2 / 8.0)], Figures(normal.Predict(plain, new() { Type = Variance })[0])[..2], 1e-5);
    }

    [Fact]
    public void A_moment_that_does_not_exist_is_not_a_number()
    {
        Table data = Data("likelihood/lung");
        LikelihoodModel heavy = Glm.Fit("time ~ 1", data, new LogLogisticDistribution(shape: 1.5)).Model;
        Assert.Equal(PredictionStatus.Predicted, heavy.Predict(Row()).Status);
        Assert.Equal(PredictionStatus.Infinite, heavy.Predict(Row(), new() { Type = Variance }).Status);
    }

    [Theory]
    [InlineData(Quantile, null, null, "needs PredictOptions.At, a probability")]
    [InlineData(Quantile, null, 1.0, "between 0 and 1")]
    [InlineData(Survival, null, double.NaN, "needs PredictOptions.At")]
    [InlineData(Response, null, 2.0, "is for a quantile")]
    [InlineData(Variance, "zi", null, "is for a link")]
    [InlineData(Parameter, "phi", null, "choose from mean, zi")]
    [InlineData(PredictionType.Probability, null, null, "fitted as a number")]
    public void What_has_no_meaning_is_refused(PredictionType type, string? part, double? at, string mention) =>
        Refused(
            mention,
            () =>
                Articles.Value.Predict(
                    Row(("kid5", 1), ("ment", 4)),
                    new()
                    {
                        Type = type,
                        Part = part,
                        At = at,
                    }
                )
        );

    private static double?[] Figures(Prediction prediction) =>
        [prediction.Value, prediction.StandardError, prediction.Lower, prediction.Upper];
}
