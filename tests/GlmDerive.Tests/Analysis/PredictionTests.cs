using static GlmDerive.Tests.Analysis.Examples;

namespace GlmDerive.Tests.Analysis;

/// <summary>
/// The figures are those of R 4.5's predict(se.fit = TRUE), with intervals mapped from the link scale.
/// </summary>
public sealed class PredictionTests
{
    private static readonly PredictOptions Ninety = new() { Level = 0.9 };

    [Fact]
    public void A_falling_link_with_a_free_dispersion_takes_t_and_keeps_its_bounds_in_order() =>
        Match(
            [30.769296757360, 1.130963438961, 28.960605337659, 32.818955694975],
            Figures(Fit("trees", "Volume ~ Girth", new GammaFamily()).Model.Predict(Row(("Girth", 15)), Ninety))
        );

    [Fact]
    public void A_probability_takes_z() =>
        Match(
            [0.3434170634467, 0.1099074342397, 0.1900230251063, 0.5383380539606],
            Figures(
                Fit("birthwt", "low ~ age + factor(race)", new BinomialFamily())
                    .Model.Predict(Row(("age", 30), ("race", 2)), Ninety)
            )
        );

    [Fact]
    public void A_count_carries_its_offset() =>
        Match(
            [29.881979946868, 2.065838183031, 26.670059142218, 33.480717863559],
            Figures(
                Fit("insurance", Claims + " + factor(District)", new PoissonFamily())
                    .Model.Predict(
                        Row(("Group", "small"), ("Age", "a36up"), ("District", "4"), ("Holders", 250m)),
                        Ninety
                    )
            )
        );

    [Fact]
    public void Rows_one_by_one_on_many_threads_equal_the_table_and_its_batches()
    {
        Table data = Data("airquality");
        GlmModel model = Glm.Fit(
            "Temp ~ ns(Wind, df = 3) + scale(Ozone)*factor(Month)",
            data,
            new GammaFamily(),
            Log
        ).Model;
        PredictOptions[] options = [Ninety, new() { Type = PredictionType.Link }];
        Predictions[] expected = [.. options.Select(choice => model.Predict(data, choice))];
        Assert.Equal(expected[0], model.Predict(new InBatches(data, 7), Ninety));
        Assert.Equal(37, expected[0].Count(row => row is { Status: PredictionStatus.MissingValue, Value: null }));
        Parallel.For(
            0,
            20 * data.RowCount,
            i =>
                Assert.Equal(
                    expected[i % 2][i / 20],
                    model.Predict(
                        data.Columns.ToDictionary(
                            column => column.Name,
                            column => (object?)column.Numbers.Span[i / 20]
                        ),
                        options[i % 2]
                    )
                )
        );
    }

    [Fact]
    public void An_aliased_fit_predicts_only_where_the_alias_holds()
    {
        GlmModel model = Glm.Fit(
            "y ~ a + b",
            Numbers(("y", [1, 3, 2, 6]), ("a", [1, 2, 3, 4]), ("b", [2, 4, 6, 8])),
            new PoissonFamily()
        ).Model;
        Predictions predictions = model.Predict(Numbers(("a", [5, 5]), ("b", [10, 11])));
        Assert.Equal(
            [PredictionStatus.Predicted, PredictionStatus.Undetermined],
            predictions.Select(row => row.Status)
        );
        Assert.Equal("undetermined", Assert.Single(predictions.Warnings).Code);
        Assert.Null(model.Predict(Row(("a", 5), ("b", 11)), new() { Type = PredictionType.Link }).Value);
    }

    [Fact]
    public void A_separated_fit_predicts_only_where_its_limit_is_finite()
    {
        Predictions predictions = Fit("endometrial", "HG ~ NV + PI + EH", new BinomialFamily())
            .Model.Predict(Numbers(("NV", [0, 1]), ("PI", [10, 10]), ("EH", [1, 1])));
        Assert.Equal(
            [PredictionStatus.Predicted, PredictionStatus.Undetermined],
            predictions.Select(row => row.Status)
        );
    }

    [Fact]
    public void A_negative_count_is_not_predicted_and_a_bound_stops_at_zero()
    {
        GlmModel model = Glm.Fit(
            "y ~ x",
            Numbers(("y", [2, 3, 7, 8]), ("x", [1, 2, 3, 4])),
            new PoissonFamily(),
            new FitOptions { Link = new IdentityLink() }
        ).Model;
        Assert.Equal(new Prediction { Status = PredictionStatus.OutOfRange }, model.Predict(Row(("x", -5))));
        Assert.True(model.Predict(Row(("x", -5)), new() { Type = PredictionType.Link }).Value < 0);
        Assert.Equal(0, model.Predict(Row(("x", 0.5))).Lower);
    }

    [Fact]
    public void A_symbols_column_is_not_asked_for_where_it_changes_nothing() =>
        Match(
            [
                Fit("menarche", "Share ~ Age", new BinomialFamily(), new FitOptions { Weights = "Total" })
                    .Model.Predict(Row(("Age", 13)))
                    .Value!.Value,
            ],
            [
                Fit("menarche", "Share ~ Age", new BinomialFamily(), Symbol("n", "Total"))
                    .Model.Predict(Row(("Age", 13)))
                    .Value,
            ]
        );

    [Fact]
    public void An_unseen_level_and_an_absent_offset_are_refused_by_name()
    {
        GlmModel model = Fit("insurance", Claims, new PoissonFamily()).Model;
        Refused("'tiny'", () => model.Predict(Row(("Group", "tiny"), ("Age", "a36up"), ("Holders", 1))));
        Refused("'Holders'", () => model.Predict(Row(("Group", "small"), ("Age", "a36up"))));
    }

    private static double?[] Figures(Prediction prediction) =>
        [prediction.Value, prediction.StandardError, prediction.Lower, prediction.Upper];
}
