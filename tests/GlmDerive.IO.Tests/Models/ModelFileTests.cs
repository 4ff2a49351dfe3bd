using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;
using GlmDerive.ModelFiles;
using GlmDerive.Testing;

namespace GlmDerive.IO.Tests.Models;

public sealed class ModelFileTests : IDisposable
{
    private const string Ozone =
        "Ozone ~ poly(Temp, 2) + ns(Wind, df = 3) + scale(Solar.R) + cut(Day, 3) + relevel(factor(Month), "
        + "ref = \"7\") + offset(log(Day))";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("glmderive-");

    private string Saved => Path.Combine(folder.FullName, "model.json");

    [Theory]
    [InlineData("airquality", Ozone, "gamma", "log")]
    [InlineData("quine", "Days ~ Eth + Age*Lrn", "negative-binomial", "log")]
    [InlineData("endometrial", "HG ~ .", "binomial", "canonical")]
    [InlineData("beetles", "cbind(killed, survived) ~ logdose", "quasi-binomial", "cloglog")]
    [InlineData("wdbc", "diagnosis ~ radius", "bernoulli", "probit")]
    [InlineData("insulation", "time ~ log(voltage)", "weibull", null)]
    [InlineData("trees", "Volume ~ log(Girth)", "lognormal", null)]
    public void A_model_comes_back_to_the_last_bit(string data, string formula, string family, string? link)
    {
        GlmModel fitted = Glm.Fit(
            formula,
            Data(data),
            Families.BuiltIn.FindFamily(family)!,
            new FitOptions { Link = link is null ? null : Families.BuiltIn.FindLink(link) }
        ).Model;
        ModelFile.Save(fitted, Saved);
        string first = File.ReadAllText(Saved);
        GlmModel loaded = ModelFile.Load(Saved);
        Assert.All(
            Enum.GetValues<PredictionType>().Where(type => type <= PredictionType.Parameter),
            type =>
                Assert.Equal(
                    fitted.Predict(Data(data), new() { Type = type }),
                    loaded.Predict(Data(data), new() { Type = type })
                )
        );
        Assert.Equal(fitted.Coefficients, loaded.Coefficients);
        Assert.Equal(fitted.Warnings, loaded.Warnings);
        ModelFile.Save(loaded, Saved);
        Assert.Equal(first, File.ReadAllText(Saved));
    }

    /// <summary>
    /// The files in Version1 stand for those that users have saved. They must never be edited or saved again. The
    /// figures are the first rows' under glm, survreg and glm.nb.
    /// </summary>
    [Theory]
    [InlineData("terms", "airquality", 11.1772662186, 2.80990423425)]
    [InlineData("shape", "insulation", 1312.1157618, 650.363691081)]
    [InlineData("aliased", "quine", 29.1653778236, 9.64000930059)]
    public void Files_of_version_1_predict_what_R_predicts(string name, string data, double value, double error)
    {
        Prediction prediction = ModelFile.Load(Fixture(name)).Predict(Data(data))[0];
        Close.To(value, prediction.Value, 1e-6);
        Close.To(error, prediction.StandardError, 1e-6);
    }

    [Fact]
    public void A_program_that_was_built_against_the_first_release_finds_the_class_in_the_core_library() =>
        Assert.Same(typeof(Glm).Assembly, Type.GetType("GlmDerive.IO.ModelFile, GlmDerive.IO")?.Assembly);

    [Fact]
    public void A_file_of_version_1_is_known_to_have_the_rows_of_a_new_fit()
    {
        GlmModel smaller = Glm.Fit("Days ~ Eth", Data("quine"), new NegativeBinomialFamily()).Model;
        Assert.Equal(
            6,
            Glm.Compare([smaller, ModelFile.Load(Fixture("aliased"))], Data("quine")).Models[1].Tests!.DegreesOfFreedom
        );
    }

    [Fact]
    public void A_family_and_a_link_of_ones_own_must_be_passed_and_take_their_saved_symbols()
    {
        var options = new FitOptions
        {
            Link = new FourthRootLink(),
            SymbolColumns = new Dictionary<string, string> { ["delay"] = "Girth" },
        };
        GlmModel fitted = Glm.Fit(
            "Volume ~ Height",
            Data("trees"),
            new WaitingFamily(delay: null, order: 1.5),
            options
        ).Model;
        ModelFile.Save(fitted, Saved);
        Refused("a family 'Waiting' that is not one of the built-in ones");
        Refused("Add its .link file", new WaitingFamily(delay: 0));
        Refused("lacks the saved statement \"family Waiting\"", new GammaFamily());
        Refused("another link", new WaitingFamily(delay: 0), new SqrtLink());
        Assert.Equal(
            fitted.Predict(Data("trees")),
            ModelFile.Load(Saved, new WaitingFamily(delay: 3, order: 7), new FourthRootLink()).Predict(Data("trees"))
        );
    }

    [Fact]
    public void A_name_alone_never_picks_a_family()
    {
        SaveEdited(model =>
            model["family"]!["declaration"] = new ExponentialFamily().Declaration.Replace(
                "Exponential",
                "Gamma",
                StringComparison.Ordinal
            )
        );
        Refused("a family 'Gamma' that is not one of the built-in ones");
        Refused("another family", new GammaFamily());
    }

    [Fact]
    public void A_formatter_does_no_harm()
    {
        JsonObject model = JsonNode.Parse(File.ReadAllText(Fixture("terms")))!.AsObject();
        string reordered = new JsonObject(
            model.Reverse().Select(member => KeyValuePair.Create(member.Key, member.Value?.DeepClone()))
        ).ToJsonString();
        File.WriteAllText(Saved, "\uFEFF\r\n" + reordered);
        Assert.Equal(ModelFile.Load(Fixture("terms")).Coefficients, ModelFile.Load(Saved).Coefficients);
    }

    [Fact]
    public void A_file_that_is_cut_short_anywhere_is_refused()
    {
        byte[] whole = File.ReadAllBytes(Fixture("shape"));
        foreach (int length in Enumerable.Sequence(0, whole.Length - 2, 13).Append(whole.Length - 2))
        {
            File.WriteAllBytes(Saved, whole[..length]);
            Refused("model.json is damaged");
        }
    }

    [Fact]
    public void A_changed_byte_is_refused_unless_it_changes_nothing()
    {
        byte[] whole = File.ReadAllBytes(Fixture("shape"));
        var rows = new Table(Column.FromNumbers("voltage", new[] { 30.0 }));
        Predictions expected = ModelFile.Load(Fixture("shape")).Predict(rows);
        Gen.Select(Gen.Int[0, whole.Length - 1], Gen.OneOf(Gen.Byte, Gen.Byte[(byte)'0', (byte)'9']))
            .Always(
                change =>
                {
                    File.WriteAllBytes(Saved, [.. whole[..change.Item1], change.Item2, .. whole[(change.Item1 + 1)..]]);
                    Exception? failure = Record.Exception(() =>
                        Assert.Equal(expected, ModelFile.Load(Saved).Predict(rows))
                    );
                    Assert.True(failure is null or GlmInputException, failure?.ToString());
                },
                samples: 500
            );
    }

    [Fact]
    public void An_entry_that_is_absent_or_of_another_kind_is_refused_even_under_a_right_checksum()
    {
        int count = Nodes(JsonNode.Parse(File.ReadAllText(Fixture("terms")))!).Count;
        Table rows = Data("airquality");
        Gen.Select(Gen.Int[0, count - 1], Gen.OneOfConst("null", "[]", "{}", "\"x\"", "-1", "true", "1e999"))
            .Always(
                change =>
                {
                    SaveEdited(model => Nodes(model)[change.Item1].ReplaceWith(JsonNode.Parse(change.Item2)));
                    Exception? failure = Record.Exception(() => ModelFile.Load(Saved).Predict(rows));
                    Assert.True(failure is null or GlmInputException, failure?.ToString());
                },
                samples: 400
            );
        SaveEdited(model => model["solution"]!["values"]!.AsArray().RemoveAt(0));
        Refused("its entry 'solution' is absent or malformed");
    }

    [Theory]
    [InlineData("{ \"format\": \"glmderive-model\", \"version\": 99 }", "newer GlmDerive: its format is version 99")]
    [InlineData("{ \"family\": \"Poisson\", \"link\": \"log\" }", "is not a model file")]
    [InlineData("x,y\n1,2\n", "is not a model file")]
    public void Another_kind_of_file_is_named_for_what_it_is(string text, string mention)
    {
        File.WriteAllText(Saved, text);
        Refused(mention);
    }

    public void Dispose() => folder.Delete(recursive: true);

    private static Table Data(string name) => TableFile.Read(Repository.PathOf($"tests/Data/{name}.csv"));

    private static string Fixture(string name) =>
        Repository.PathOf($"tests/GlmDerive.IO.Tests/Models/Version1/{name}.json");

    /// <summary>Every value in an object, however deep, but for the rows of the covariance.</summary>
    private static List<JsonNode> Nodes(JsonNode node) =>
        [
            .. ((node as JsonObject)?.Select(member => member.Value) ?? (node as JsonArray)?.Take(2) ?? [])
                .OfType<JsonNode>()
                .SelectMany(child => Nodes(child).Prepend(child)),
        ];

    private void SaveEdited(Action<JsonNode> edit)
    {
        JsonNode model = JsonNode.Parse(File.ReadAllText(Fixture("terms")))!;
        edit(model);
        model[Checksum.Key] = Checksum.Of(JsonElement.Parse(model.ToJsonString()));
        File.WriteAllText(Saved, model.ToJsonString());
    }

    private void Refused(string mention, Family? family = null, Link? link = null) =>
        Assert.Contains(
            mention,
            Assert.Throws<GlmInputException>(() => ModelFile.Load(Saved, family, link)).Message,
            StringComparison.Ordinal
        );
}
