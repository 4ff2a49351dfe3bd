using GlmDerive.ModelValidation;
using GlmDerive.Testing;
using MathNet.Numerics.Distributions;
using static GlmDerive.Tests.Analysis.Examples;

namespace GlmDerive.Tests.Analysis;

/// <summary>
/// Rows, draws, validation and comparison of likelihood fits. Figures are R 4.5's: survival, pscl and nnet.
/// </summary>
public sealed class LikelihoodAnalysisTests
{
    private const int Rows = 1200;

    [Theory]
    [InlineData("y ~ x", null, null)]
    [InlineData("Surv(right, seen) ~ x", null, null)]
    [InlineData("Surv(floor, ceiling, type = \"interval2\") ~ x", null, null)]
    [InlineData("Surv(entry, right, seen) ~ x", null, "right > entry")]
    [InlineData("y ~ x", "entry", "y > entry & y <= 900")]
    public void Residuals_of_simulated_rows_are_normal_however_they_were_seen(
        string formula,
        string? below,
        string? subset
    )
    {
        Table lung = Data("likelihood/lung");
        var scale = new FitOptions { Link = new LogLink().Around("scale") };
        double[] x = [.. Enumerable.Range(0, Rows).Select(i => 40.0 + (i % 40))],
            limit = [.. x.Select((_, i) => 150.0 + (i % 7 * 100))];
        LikelihoodModel truth = Glm.FitLikelihood("Surv(time, status) ~ age", lung, new WeibullFamily(), scale).Model;
        double[] y = [.. truth.Simulate(Numbers(("age", x)), seed: 3).Select(draw => draw!.Value)];
        Table data = Numbers(
            ("x", x),
            ("y", y),
            ("right", [.. y.Zip(limit, Math.Min)]),
            ("seen", [.. y.Zip(limit, (t, c) => t <= c ? 1.0 : 0)]),
            ("entry", [.. x.Select((_, i) => i % 3 * 70.0)]),
            ("floor", [.. y.Select(t => t < 200 ? double.NaN : 200 * Math.Floor(t / 200))]),
            ("ceiling", [.. y.Select(t => 200 * Math.Ceiling(t / 200))])
        );
        LikelihoodFit fit = Glm.FitLikelihood(
            formula,
            data,
            new WeibullFamily(),
            scale with
            {
                Subset = subset,
                TruncateBelow = below,
                TruncateAbove = below is null ? null : "900",
            }
        );

        Assert.All(fit.Coefficients.Zip(truth.Coefficients), pair =>
            Close.To(pair.Second.Estimate!.Value, pair.First.Estimate, 0, 4 * pair.First.StandardError!.Value)
        );
        AreNormal(fit);
    }

    [Theory]
    [InlineData("poisson", "zi")]
    [InlineData("negative-binomial", "hurdle")]
    [InlineData("gamma", "hurdle")]
    public void Simulated_zeros_give_back_their_model(string name, string zeros)
    {
        Family family = Families.BuiltIn.FindFamily(name)!;
        string formula = $"art ~ ment; {zeros} ~ ment";
        Table articles = Data("likelihood/articles");
        LikelihoodModel truth = Glm.FitLikelihood(formula, articles, family, Log).Model;
        Table data = Numbers(
            ("ment", articles["ment"].Numbers.ToArray()),
            ("art", [.. truth.Simulate(articles, seed: 2).Select(draw => draw!.Value)])
        );
        LikelihoodFit fit = Glm.FitLikelihood(formula, data, family, Log);

        Assert.All(fit.Coefficients.Zip(truth.Coefficients), pair =>
            Close.To(pair.Second.Estimate!.Value, pair.First.Estimate, 0, 4 * pair.First.StandardError!.Value)
        );
        AreNormal(fit);
    }

    [Fact]
    public void Levels_are_drawn_with_their_probabilities()
    {
        Table wine = Data("likelihood/wine"),
            many = wine.Take(Enumerable.Range(0, Rows).Select(row => row % wine.RowCount));
        LikelihoodModel truth = Glm.FitOrdinal("factor(rating) ~ temp", wine).Model;
        double[] drawn = [.. truth.Simulate(many, seed: 1).Select(level => level!.Value + 1)];
        IReadOnlyDictionary<string, Predictions> probabilities = truth.Probabilities(many);
        Assert.All(truth.ResponseLevels.Index(), level =>
        {
            double expected = probabilities[level.Item].Sum(row => row.Value!.Value);
            Close.To(expected, drawn.Count(rating => rating == level.Index + 1), 0, 4 * Math.Sqrt(expected));
        });
        AreNormal(
            Glm.FitOrdinal("factor(rating) ~ temp", new Table(many["temp"], Column.FromNumbers("rating", drawn)))
        );
    }

    [Fact]
    public void Rows_have_their_expectations_and_residuals()
    {
        LikelihoodRow[] lung = [.. LungFit().Rows().OfType<LikelihoodRow>()];
        Match([0.3035797157, 0.7484511475], [lung[0].QuantileResidual, lung[1].QuantileResidual], 1e-6);
        Assert.True(lung[2].QuantileResidual > 1.8830541692, "A censored row lies beyond its time.");
        Match(
            [1.664853325, 1.595814897],
            [.. Counts("art ~ kid5 + ment; zi ~ ment").Rows().Take(2).Select(row => row!.Fitted)],
            1e-6
        );
    }

    [Fact]
    public void Validation_measures_what_the_response_allows()
    {
        LikelihoodValidation lung = LungFit().Model.Validate(Data("likelihood/lung"));
        Match(
            [-1147.0544314319, 0.6029029679, 165, 165],
            [lung.LogLikelihood, lung.Concordance, lung.Actual, lung.Expected],
            1e-6
        );

        LikelihoodValidation articles = Counts("art ~ kid5 + ment; zi ~ ment")
            .Model.Validate(Data("likelihood/articles"));
        Match(
            [1549, 1548.784695642, -(3241.873959 - 10) / 2],
            [articles.Actual, articles.Expected, articles.LogLikelihood],
            1e-6
        );

        Table ballots = Data("likelihood/votes");
        LikelihoodValidation votes = Glm.FitMultinomial("vote ~ dem + rep", ballots).Model.Validate(ballots);
        Match([0.7271727173, 0.4089646229], [votes.Accuracy, votes.BrierScore], 1e-6);
        Assert.Equal((null, null), (votes.Actual, votes.ResidualMean));

        Table channing = Data("likelihood/channing");
        LikelihoodModel late = Glm.FitLikelihood(
            "Surv(entry, exit, died) ~ sex",
            channing,
            new ExponentialFamily(),
            Log
        ).Model;
        Close.To(0.5283984228, late.Validate(channing).Concordance, 1e-8);
    }

    [Fact]
    public void A_row_that_could_not_have_been_seen_is_refused()
    {
        LikelihoodModel model = Glm.FitLikelihood(
            "loss ~ 1",
            Data("likelihood/losses"),
            new LognormalFamily(),
            new() { TruncateBelow = "deductible" }
        ).Model;
        Refused("outside the range to which the model is truncated", () =>
            model.Validate(Numbers(("loss", [100]), ("deductible", [250])))
        );
        Refused("outside the support", () => Counts("art ~ 1; zi ~ 1").Model.Validate(Numbers(("art", [-1]))));
        Assert.Null(model.Validate(Data("likelihood/losses")).Expected);
    }

    [Fact]
    public void Concordance_counts_the_pairs_that_its_definition_does()
    {
        var random = new Random(5);
        Lifetime[] lives =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(_ => new Lifetime(
                    random.Next(-3, 6),
                    random.Next(6, 12) - random.Next(3),
                    random.Next(3) > 0,
                    1 + random.Next(3),
                    random.Next(8),
                    0
                ))
                .Where(life => life.Entry < life.Exit),
        ];
        (double Weight, int Order)[] pairs =
        [
            .. from failure in lives
            from other in lives
            where
                failure.Fails
                && other.Entry < failure.Exit
                && (other.Exit > failure.Exit || (other.Exit == failure.Exit && !other.Fails))
            select (failure.Weight * other.Weight, other.Median.CompareTo(failure.Median)),
        ];
        Close.To(
            pairs.Sum(pair => pair.Weight * (pair.Order + 1) / 2) / pairs.Sum(pair => pair.Weight),
            Concordance.Of(lives),
            1e-12
        );
    }

    [Fact]
    public void Extra_zeros_are_tested_on_their_boundary()
    {
        GlmFit poisson = Fit("likelihood/articles", "art ~ kid5 + ment", new PoissonFamily());
        LikelihoodComparison comparison = Glm.CompareLikelihoods(
            poisson,
            Counts("art ~ kid5 + ment; zi ~ 1"),
            Counts("art ~ kid5 + ment; zi ~ ment")
        );
        (NestedTests first, NestedTests second) = (comparison.Models[1].Tests!, comparison.Models[2].Tests!);

        Match([3334.902225, 3271.380450, 3241.873959], [.. comparison.Models.Select(model => model.Aic)]);
        Match(
            [65.52177527, 5.747539367e-16 / 2, 31.50649088, 1.987746886e-08],
            [
                first.LikelihoodRatio!.Statistic,
                first.LikelihoodRatio.PValue,
                second.LikelihoodRatio!.Statistic,
                second.LikelihoodRatio.PValue,
            ],
            1e-6
        );
        Close.To(11.16573285, second.Wald!.Statistic, 2e-3);
        Assert.Equal((true, null, false), (first.IsOnBoundary, first.Wald, second.IsOnBoundary));
        Assert.Contains("equal mixture", comparison.Warnings.Single().Message, StringComparison.Ordinal);
        Assert.Contains(
            "only a guide",
            Glm.CompareLikelihoods(poisson, Counts("art ~ kid5 + ment; zi ~ ment")).Warnings.Single().Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("art ~ kid5; zi ~ 1", "art ~ factor(kid5); zi ~ 1", 2)]
    [InlineData("art ~ 1; zi ~ offset(ment/10)", "art ~ 1; zi ~ ment", 1)]
    [InlineData("art ~ kid5; zi ~ 1", "art ~ ment + fem; zi ~ 1", null)]
    [InlineData("art ~ kid5; zi ~ 1", "art ~ kid5; hurdle ~ ment", null)]
    [InlineData("art ~ kid5", "art ~ kid5; hurdle ~ 1", null)]
    public void Rows_show_which_parts_are_nested(string small, string large, int? degrees)
    {
        (LikelihoodFit first, LikelihoodFit second) = (Counts(small), Counts(large));
        Assert.Equal(degrees, Glm.CompareLikelihoods(first, second).Models[1].Tests?.DegreesOfFreedom);
        Assert.Equal(
            degrees,
            Glm.CompareLikelihoods([second.Model, first.Model], Data("likelihood/articles"))
                .Models[1]
                .Tests?.DegreesOfFreedom
        );
        Assert.Equal("not-nested", Glm.CompareLikelihoods(first.Model, second.Model).Warnings.Single().Code);
    }

    [Fact]
    public void A_constant_or_a_set_symbol_lies_within_its_part()
    {
        Table quine = Data("quine");
        LikelihoodFit spread = Glm.FitLikelihood("Days ~ Eth; k ~ Sex", quine, new NegativeBinomialFamily());
        GlmFit common = Glm.Fit("Days ~ Eth", quine, new NegativeBinomialFamily()),
            set = Glm.Fit("Days ~ Eth", quine, new NegativeBinomialFamily(k: 1));
        NestedTests tests = Glm.CompareLikelihoods(common, spread).Models[1].Tests!;
        Match(
            [2 * (spread.LogLikelihood - common.LogLikelihood!.Value), spread.Coefficients[^1].PValue!.Value],
            [tests.LikelihoodRatio!.Statistic, tests.Wald!.PValue]
        );
        Assert.Equal(
            (2, null),
            Glm.CompareLikelihoods(set, spread).Models[1].Tests is { } two ? (two.DegreesOfFreedom, two.Wald) : default
        );

        LikelihoodFit otherwiseSet = Glm.FitLikelihood("Days ~ Eth + Age", quine, new NegativeBinomialFamily(k: 2));
        Assert.Null(Glm.CompareLikelihoods(set, otherwiseSet).Models[1].Tests);
        Assert.Null(Glm.CompareLikelihoods(common, otherwiseSet).Models[1].Tests);
        Refused("different rows", () =>
            Glm.CompareLikelihoods(Fit("likelihood/lung", "time ~ age", new WeibullFamily()), LungFit())
        );
    }

    /// <summary>
    /// By Kolmogorov's distance, at its 0.1% point. The rows' terms must also make up the log-likelihood.
    /// </summary>
    private static void AreNormal(LikelihoodFit fit)
    {
        LikelihoodRow[] rows = [.. fit.Rows(seed: 4).OfType<LikelihoodRow>()];
        double distance = rows.Select(row => row.QuantileResidual!.Value)
            .Order()
            .Select((z, rank) => Math.Abs(Normal.CDF(0, 1, z) - ((rank + 0.5) / rows.Length)))
            .Max();
        Assert.InRange(distance, 0, 1.95 / Math.Sqrt(rows.Length));
        Close.To(fit.LogLikelihood, rows.Sum(row => row.LogLikelihood), 1e-9);
    }
}
