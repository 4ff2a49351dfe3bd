using GlmDerive.ModelValidation;
using static GlmDerive.Tests.Analysis.Examples;

namespace GlmDerive.Tests.Analysis;

public sealed class ValidationTests
{
    [Fact]
    public void Held_out_rows_get_the_figures_of_R()
    {
        // dev.resids, glm(low ~ 1), wilcox.test's statistic over its pairs, and mean((y - p)^2), on the even rows.
        Table data = Data("birthwt");
        GlmModel model = Glm.Fit(
            "low ~ age + lwt + smoke",
            data.Take(Enumerable.Sequence(0, 188, 2)),
            new BinomialFamily()
        ).Model;
        Validation result = model.Validate(data.Take(Enumerable.Sequence(1, 188, 2)));
        Match(
            [
                124.2509560452542 / 94,
                1 - (124.2509560452542 / 116.1659158411124),
                0.5371352785146,
                (2 * 0.5371352785146) - 1,
                0.2340502548321,
                27.7496766004148,
                29,
            ],
            [
                result.MeanDeviance,
                result.DevianceExplained,
                result.Auc,
                result.NormalizedGini,
                result.BrierScore,
                result.Expected,
                result.Actual,
            ]
        );
        Assert.Equal(Enumerable.Range(1, 10), result.Deciles.Select(group => group.Decile));
        Assert.All(result.Deciles, group => Assert.InRange(group.Observations, 8, 11));
        Assert.Equal(
            result.Deciles.Select(group => group.Expected / group.Exposure).Order(),
            result.Deciles.Select(group => group.Expected / group.Exposure)
        );
    }

    [Fact]
    public void An_offset_and_a_weight_are_the_same_exposure()
    {
        const string Terms = "Group + Age + factor(District)";
        Validation counts = Fit("insurance", $"Claims ~ {Terms} + offset(log(Holders))", new PoissonFamily())
            .Model.Validate(Data("insurance"));
        Validation rates = Fit(
            "insurance",
            $"Frequency ~ {Terms}",
            new PoissonFamily(),
            new FitOptions { Weights = "Holders" }
        )
            .Model.Validate(Data("insurance"));

        // The trapezium rule in R, on the Lorenz curve of claims against holders.
        Match([0.1341978826238, 0.1341978826238], [counts.Gini, rates.Gini]);
        Match(
            [counts.NormalizedGini!.Value, counts.DevianceExplained!.Value],
            [rates.NormalizedGini, rates.DevianceExplained]
        );
        Match([.. counts.Deciles.Select(group => group.Ratio!.Value)], [.. rates.Deciles.Select(group => group.Ratio)]);
        Assert.Null(counts.Auc);
    }

    [Fact]
    public void Grouped_trials_are_judged_as_the_single_trials_are()
    {
        Table groups = Numbers(("x", [1, 2, 3]), ("hits", [1, 1, 4]), ("misses", [3, 1, 1]));
        Table trials = Numbers(("x", [1, 1, 1, 1, 2, 2, 3, 3, 3, 3, 3]), ("y", [0, 1, 0, 0, 1, 0, 1, 1, 0, 1, 1]));
        Validation grouped = Glm.Fit("cbind(hits, misses) ~ x", groups, new BinomialFamily()).Model.Validate(groups),
            single = Glm.Fit("y ~ x", trials, new BernoulliFamily()).Model.Validate(trials);

        // Of the 6 × 5 pairs of a hit and a miss, 19 are in order and 8 tied.
        Match(
            [23.0 / 30, 23.0 / 30, single.BrierScore!.Value, single.Gini!.Value],
            [single.Auc, grouped.Auc, grouped.BrierScore, grouped.Gini]
        );
        Assert.Equal(3, single.Deciles.Count);
    }

    [Theory]
    [InlineData("spending_cells", "expenditure ~ owner + band", "gamma", "people")]
    [InlineData("hills", "time ~ dist + climb", "normal", "weight")]
    [InlineData("beetles", "cbind(killed, survived) ~ logdose", "binomial", null)]
    [InlineData("menarche", "Share ~ Age", "binomial", "Total")]
    [InlineData("insurance", Claims, "quasi-poisson", null)]
    [InlineData("quine", "Days ~ Eth + Age", "negative-binomial", null)]
    [InlineData("airquality", "Ozone ~ Temp", "inverse-gaussian", null)]
    public void The_fits_own_rows_give_its_deviances(string data, string formula, string family, string? weights)
    {
        GlmFit fit = Fit(data, formula, Families.BuiltIn.FindFamily(family)!, new FitOptions { Weights = weights });
        Validation result = fit.Model.Validate(new InBatches(Data(data), 10));
        Match(
            [fit.Observations, fit.Deviance!.Value, fit.NullDeviance!.Value],
            [result.Observations, result.Deviance, result.NullDeviance],
            1e-9
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_ranking_in_bounded_memory_keeps_the_deciles_whatever_the_order_of_the_rows(int seed)
    {
        const int Rows = 20_000,
            MaxGroups = 1000;
        var random = new Random(seed);
        TieGroup[] rows =
        [
            .. Enumerable
                .Range(0, Rows)
                .Select(_ => Math.Sinh((6 * random.NextDouble()) - 1))
                .Select(key => new TieGroup(key, 1, 1, 0, key, 0)),
        ];
        long[] Sizes()
        {
            var ranking = new Ranking(MaxGroups);
            Array.ForEach(rows, ranking.Add);
            return [.. ranking.Deciles().Select(group => group.Observations)];
        }

        long[] sizes = Sizes();
        Assert.Equal(Rows, sizes.Sum());
        Assert.All(sizes, size => Assert.InRange(size, 1900, 2100));
        random.Shuffle(rows);
        Assert.Equal(sizes, Sizes());
    }

    [Fact]
    public void Bad_rows_are_refused_by_place_and_incomplete_ones_counted()
    {
        GlmModel model = Glm.Fit(
            "y ~ x",
            Numbers(("y", [1, 3, 2]), ("x", [1, 2, 3]), ("w", [1, 1, 2])),
            new PoissonFamily(),
            new FitOptions { Weights = "w" }
        ).Model;
        Refused("row 2: the response 'y' has the value -1", () =>
            model.Validate(Numbers(("y", [1, -1]), ("x", [1, 2]), ("w", [1, 1])))
        );
        Refused("row 1: 'w' has the value -1", () => model.Validate(Numbers(("y", [1]), ("x", [1]), ("w", [-1]))));
        Refused("no rows that can be used", () => model.Validate(Numbers(("y", [double.NaN]), ("x", [1]), ("w", [1]))));
        Assert.StartsWith(
            "1 of 2 rows had to be left out",
            Assert
                .Single(model.Validate(Numbers(("y", [2, double.NaN]), ("x", [1, 2]), ("w", [1, 1]))).Warnings)
                .Message,
            StringComparison.Ordinal
        );
    }
}
