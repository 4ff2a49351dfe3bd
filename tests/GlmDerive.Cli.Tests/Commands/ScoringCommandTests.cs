using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using GlmDerive.IO;
using static GlmDerive.Cli.Tests.Scratch;

namespace GlmDerive.Cli.Tests.Commands;

[Collection(nameof(Scratch))]
public sealed class ScoringCommandTests : IDisposable
{
    private const string Formula = "Claims ~ Group + offset(log(Holders))";

    private readonly Scratch scratch = new();

    public ScoringCommandTests()
    {
        Assert.Equal(0, Run($"fit insurance.csv --formula '{Formula}' --family poisson --save model.json").Status);
        File.WriteAllText(
            "new.csv",
            "id,\"name, full\",Group,Holders\n007,Ann,small,100\n0080,Bo,,50\n9,Cy,large,1e3\n"
        );
    }

    [Theory]
    [InlineData("response", PredictionType.Response)]
    [InlineData("link", PredictionType.Link)]
    public void Predict_gives_what_the_fit_itself_gives(string name, PredictionType type)
    {
        Prediction expected = Glm.Fit(Formula, TableFile.Read("insurance.csv"), new PoissonFamily())
            .Model.Predict(TableFile.Read("new.csv"), new PredictOptions { Type = type, Level = 0.8 })[2];
        string[][] cells = Run($"predict model.json new.csv --type {name} --level 0.8 --format csv").Cells;
        Assert.Equal(
            [expected.Value, expected.StandardError, expected.Lower, expected.Upper],
            cells[3].Select(cell => (double?)double.Parse(cell, CultureInfo.InvariantCulture))
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("--stream")]
    public void A_model_keeps_its_markers_of_missing_values(string how)
    {
        File.WriteAllText("marked.csv", "y,x\n1,1\n3,2\n9,-999\n5,3\n7.5,4\n");
        Assert.Equal(
            0,
            Run($"fit marked.csv --formula y~x --family normal --missing -999 --save marked.json {how}").Status
        );
        Assert.Equal(["", "", "", ""], Run("predict marked.json marked.csv --format csv").Cells[3]);
        Assert.Equal(
            4,
            Run("validate marked.json marked.csv --format json").Json.GetProperty("observations").GetInt32()
        );

        // A release that knows no markers must refuse this file, and must still open one that has none.
        Assert.Contains("\"version\": 2,", File.ReadAllText("marked.json"), StringComparison.Ordinal);
        Assert.Contains("\"version\": 1,", File.ReadAllText("model.json"), StringComparison.Ordinal);
    }

    [Fact]
    public void Kept_columns_come_through_unchanged_beside_empty_cells_for_a_missing_value()
    {
        Outcome outcome = Run("predict model.json new.csv --keep ID,Holders --keep 'name, full' --output scored.csv");
        string[] lines = File.ReadAllLines("scored.csv");
        Assert.Equal(
            ("", "id,Holders,\"name, full\",prediction,standard_error,lower,upper", "0080,50,Bo,,,,"),
            (outcome.Text, lines[0], lines[2])
        );
        Assert.StartsWith("9,1e3,Cy,", lines[3], StringComparison.Ordinal);
        Assert.Contains(
            "1 of 3 rows got no result, because a value that the model needs is missing. The first is new.csv, line 3.",
            outcome.Error,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void An_output_that_ends_in_json_is_json()
    {
        Assert.Equal(0, Run("predict model.json new.csv --keep id --output scored.json").Status);
        JsonElement json = JsonElement.Parse(File.ReadAllText("scored.json"));
        Assert.Equal("007", json.GetProperty("rows")[0].GetProperty("kept").GetProperty("id").GetString());
        Assert.Equal("missing-values", json.GetProperty("warnings")[0].GetProperty("code").GetString());
    }

    [Theory]
    [InlineData("Group,Holders\nsmall,1\nhuge,2\n", "line 3", "'huge'")]
    [InlineData("Group\nsmall\n", "no column", "'Holders'")]
    [InlineData("Group,Holders\nsmall,-1\n", "line 2", "log(Holders)")]
    public void A_row_that_cannot_be_scored_is_refused_and_the_old_output_stays(string csv, string place, string cause)
    {
        File.WriteAllText("bad.csv", csv);
        File.WriteAllText("scored.csv", "old");
        Run("predict model.json bad.csv").IsRefused(place, cause);
        Run("predict model.json bad.csv --output scored.csv").IsRefused(place, cause);
        Assert.Equal("old", File.ReadAllText("scored.csv"));
        Assert.Empty(Directory.GetFiles(".", "*.tmp"));
    }

    [Theory]
    [InlineData("predict new.csv model.json", "new.csv is not a model file")]
    [InlineData("predict absent.json new.csv", "There is no model file absent.json")]
    [InlineData("predict model.json new.csv --keep idd", "Did you mean 'id'?")]
    [InlineData("predict model.json new.csv --output model.json", "would replace model.json")]
    [InlineData("simulate model.json new.csv --draws 0", "--draws takes a whole number from 1")]
    [InlineData("validate model.json new.csv", "no column 'Claims'")]
    [InlineData("compare model.json", "at least two")]
    public void A_mistake_is_refused_with_what_to_change(string line, string mention) => Run(line).IsRefused(mention);

    [Fact]
    public void A_file_with_no_rows_gives_a_header_and_a_warning()
    {
        File.WriteAllText("empty.csv", "Group,Holders\n");
        Outcome outcome = Run("predict model.json empty.csv --format csv");
        Assert.Equal("prediction,standard_error,lower,upper\n", outcome.Text);
        Assert.Contains("no-rows", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Simulate_draws_what_the_library_draws_from_that_seed()
    {
        IReadOnlyList<double?> expected = Glm.Fit(Formula, TableFile.Read("insurance.csv"), new PoissonFamily())
            .Model.Simulate(TableFile.Read("insurance.csv"), seed: 7);
        string[][] cells = Run("simulate model.json insurance.csv --seed 7 --draws 2 --format csv").Cells[1..];
        Assert.Equal(expected, cells.Select(row => (double?)double.Parse(row[0], CultureInfo.InvariantCulture)));
        Assert.NotEqual(cells.Select(row => row[0]), cells.Select(row => row[1]));
    }

    [Fact]
    public void Models_of_different_rows_are_not_compared()
    {
        Assert.Equal(0, Run("fit airquality.csv --formula 'Temp ~ Wind' --family normal --save all.json").Status);
        Assert.Equal(
            0,
            Run("fit airquality.csv --formula 'Temp ~ Wind + Ozone' --family normal --save some.json").Status
        );
        Run("compare all.json some.json")
            .IsRefused("all.json and some.json were fitted to different rows (153 and 116)");
    }

    [Fact]
    public void A_model_of_ones_own_family_stands_alone_and_only_a_declaration_is_ever_compiled()
    {
        // A count out of N, under a built-in's name, must predict N times the built-in binomial's proportion.
        const string Fit = "fit beetles.csv --formula 'cbind(killed, survived) ~ logdose'";
        File.WriteAllText(
            "own.family",
            "family Poisson\nresponse z in integers [0, N]\nparameter p in (0, 1)\nknown N in integers [1, "
                + "inf)\npmf choose(N, z) * p^z * (1 - p)^(N - z)\n"
        );
        Assert.Equal(
            (0, 0),
            (
                Run($"{Fit} --family own.family --save own.json").Status,
                Run($"{Fit} --family binomial --save share.json").Status
            )
        );
        File.Delete("own.family");
        Testing.Close.To(59 * FirstPrediction("share.json"), FirstPrediction("own.json"), 1e-9);
        Assert.Equal(Run("simulate share.json beetles.csv").Text, Run("simulate own.json beetles.csv").Text);

        JsonNode model = JsonNode.Parse(File.ReadAllText("own.json"))!;
        model["family"]!["declaration"] = "public class Poisson { }";
        model[ModelFiles.Checksum.Key] = ModelFiles.Checksum.Of(JsonElement.Parse(model.ToJsonString()));
        File.WriteAllText("own.json", model.ToJsonString());
        Run("predict own.json beetles.csv").IsRefused("own.json", "error GLM");

        static double FirstPrediction(string file) =>
            Run($"predict {file} beetles.csv --format json")
                .Json.GetProperty("rows")[0]
                .GetProperty("prediction")
                .GetDouble();
    }

    public void Dispose() => scratch.Dispose();
}
