using System.Text.Json;
using GlmDerive.IO;
using GlmDerive.Testing;

namespace GlmDerive.Cli.Tests.Exports;

/// <summary>What a service's requests hold that the rows of the fit did not.</summary>
public sealed class NewRowTests
{
    private static readonly PredictOptions Skipping = new() { SkipUnseenLevels = true };

    private enum Risk
    {
        Medium,
        High,
        Low = -1,
    }

    /// <summary>From glmmTMB's predict, with allow.new.levels.</summary>
    [Theory]
    [InlineData("(1 + Days | Subject)", 35.29795856)]
    [InlineData("(1 + Days || Subject)", 34.47424292)]
    [InlineData("(1 | Subject)", 37.07265074)]
    public void A_new_groups_error_has_the_groups_variance(string term, double error)
    {
        GlmFit fit = Glm.Fit("Reaction ~ Days + " + term, Data("structure/sleepstudy"), new NormalFamily());
        GlmModel model = ModelFile.FromJson<GlmModel>(ModelFile.ToJson(fit));
        var row = new { Days = 4, Subject = 1 };
        Prediction fresh = model.PredictRecord(row);
        Close.To(error, fresh.StandardError, 1e-4);
        Assert.Equal((PredictionStatus.Predicted, true), (fresh.Status, fresh.HasNewLevel));
        Assert.Equal(fresh, model.PredictRecord(row, Skipping));
        Assert.Equal(fresh, model.PredictRecord(row, new() { Type = PredictionType.Link }));
        Close.To(
            error,
            model.PredictRecord(row, new() { Type = PredictionType.Quantile, At = 0.5 }).StandardError,
            1e-4
        );
        Assert.False(model.PredictRecord(row, new() { Population = true }).HasNewLevel);
        Assert.False(model.PredictRecord(row with { Subject = 308 }).HasNewLevel);
    }

    /// <summary>From glmmTMB's predict, with allow.new.levels.</summary>
    [Theory]
    [InlineData(PredictionType.Link, 0.294430243)]
    [InlineData(PredictionType.Response, 0.6546352977)]
    public void A_new_groups_variance_reaches_a_model_of_several_parts(PredictionType type, double error)
    {
        LikelihoodModel model = Glm.FitLikelihood(
            "count ~ mined + (1 | site); zi ~ mined",
            Data("structure/salamanders"),
            new PoissonFamily()
        ).Model;
        var row = new { mined = "no", site = "new" };
        Prediction fresh = model.PredictRecord(row, new() { Type = type });
        Close.To(error, fresh.StandardError, 1e-4);
        Assert.True(fresh.HasNewLevel);
        Assert.Equal(fresh, model.Predict(Table.FromRecords([row]), new() { Type = type })[0]);
    }

    [Theory]
    [InlineData("[308]")]
    [InlineData("{\"id\": 308}")]
    public void A_JSON_list_or_object_is_no_level(string cell)
    {
        GlmModel model = Glm.Fit("Reaction ~ (1 | Subject)", Data("structure/sleepstudy"), new NormalFamily()).Model;
        var row = JsonSerializer.Deserialize<Dictionary<string, object?>>($"{{\"Subject\": {cell}}}")!;
        Assert.All([new(), Skipping], (PredictOptions options) =>
            Assert.Equal("unusable-column", Assert.Throws<GlmInputException>(() => model.Predict(row, options)).Code)
        );
    }

    [Theory]
    [InlineData("cut(Girth, c(5, 12, 25))", 30)]
    [InlineData("log(Girth)", 0)]
    [InlineData("ns(sqrt(Girth), 2)", -1)]
    [InlineData("s(log(Girth), k = 4)", 0)]
    [InlineData("offset(log(Girth))", 0)]
    public void An_undefined_term_costs_only_its_own_row(string term, double girth)
    {
        GlmModel model = Glm.Fit("Volume ~ Height + " + term, Data("trees"), new NormalFamily()).Model;
        var rows = new Table(
            Column.FromNumbers("Girth", new[] { double.NaN, girth, 14 }),
            Column.FromNumbers("Height", new[] { 60.0, 70, 80 })
        );
        Predictions all = model.Predict(rows, Skipping);
        Assert.Equal(
            [PredictionStatus.MissingValue, PredictionStatus.UndefinedTerm],
            all.Take(2).Select(row => row.Status)
        );
        Close.To(model.PredictRecord(new { Girth = 14, Height = 80 }).Value!.Value, all[2].Value, 1e-13);
        Assert.Contains(all.Warnings, warning => warning.Code == "undefined-term");
        Assert.Equal(all[1], model.PredictRecord(new { Girth = girth, Height = 70 }, Skipping));
        Assert.Throws<GlmInputException>(() => model.Predict(rows));
    }

    [Fact]
    public void Probabilities_take_options_and_single_rows()
    {
        Table wine = Data("likelihood/wine");
        LikelihoodModel model = Glm.FitOrdinal("rating ~ temp", wine).Model;
        var options = Skipping with { Level = 0.5 };
        Dictionary<string, object?> cold = new() { ["temp"] = "cold" },
            hot = new() { ["temp"] = "hot" };
        Assert.All(model.ResponseLevels, level =>
        {
            Prediction alone = model.Predict(cold, options with { Type = PredictionType.Probability, Part = level });
            Assert.Equal(alone, model.Probabilities(cold, options)[level]);
            Assert.Equal(alone, model.Probabilities(wine, options)[level][0]);
            Assert.Equal(PredictionStatus.UnseenLevel, model.Probabilities(hot, options)[level].Status);
        });
        Assert.Throws<GlmInputException>(() => model.Probabilities(cold, new() { Type = PredictionType.Link }));
        Assert.ThrowsAny<OperationCanceledException>(() =>
            model.Probabilities(wine, new() { CancellationToken = new(true) })
        );
    }

    [Fact]
    public void A_dictionary_as_a_record_is_sent_to_Predict()
    {
        GlmModel model = Glm.Fit("Volume ~ Girth", Data("trees"), new NormalFamily()).Model;
        const string Advice = "Pass PredictRecord a record as its own type, or pass Predict a dictionary or a table.";
        Assert.Equal(
            "Dictionary is a collection, and not a record. " + Advice,
            Assert.Throws<GlmInputException>(() => model.PredictRecord(new Dictionary<string, object?>())).Message
        );
        Assert.EndsWith(
            Advice,
            Assert.Throws<GlmInputException>(() => model.PredictRecord<object>(new { Girth = 9 })).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void An_enum_orders_a_factor_response_by_its_values_and_a_predictor_by_its_names()
    {
        Table data = Table.FromRecords(
            Enumerable.Range(0, 30).Select(i => new { Risk = (Risk)((i % 3) - 1), X = i % 4 })
        );
        Assert.Equal(["Low", "Medium", "High"], Glm.FitOrdinal("Risk ~ X", data).Model.ResponseLevels);
        Assert.Equal(
            ["Low", "Medium", "High"],
            Glm.FitOrdinal("Risk ~ X", data, new() { Subset = "X > 0" }).Model.ResponseLevels
        );
        Assert.Equal(["High", "Low", "Medium"], Glm.Fit("X ~ Risk", data, new PoissonFamily()).Model.Inputs[0].Levels);
    }

    private static Table Data(string name) => TableFile.Read(Repository.PathOf($"tests/Data/{name}.csv"));
}
