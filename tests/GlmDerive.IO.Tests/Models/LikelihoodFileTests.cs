using System.Text.Json;
using System.Text.Json.Nodes;
using GlmDerive.ModelFiles;
using GlmDerive.Testing;

namespace GlmDerive.IO.Tests.Models;

public sealed class LikelihoodFileTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("glmderive-");

    private string Saved => Path.Combine(folder.FullName, "model.json");

    [Theory]
    [InlineData("censored", "lung")]
    [InlineData("zeros", "articles")]
    [InlineData("truncated", "losses")]
    [InlineData("distribution", "stays")]
    [InlineData("multinomial", "votes")]
    [InlineData("ordinal", "miners")]
    public void A_model_comes_back_to_the_last_bit(string kind, string data)
    {
        LikelihoodModel fitted = Fit(kind, Data(data)).Model;
        ModelFile.Save(fitted, Saved);
        string first = File.ReadAllText(Saved);
        LikelihoodModel loaded = ModelFile.Load<LikelihoodModel>(Saved);
        Table rows = Data(data);
        Assert.Equal(fitted.Predict(rows, OptionsFor(fitted)), loaded.Predict(rows, OptionsFor(loaded)));
        Assert.Equal(fitted.Validate(rows).ToString(), loaded.Validate(rows).ToString());
        Assert.Equal(fitted.Coefficients, loaded.Coefficients);
        ModelFile.Save(loaded, Saved);
        Assert.Equal(first, File.ReadAllText(Saved));
        Assert.Equal(2, JsonElement.Parse(first).GetProperty("version").GetInt32());
    }

    /// <summary>
    /// The files in Version2 stand for those that users have saved. They must never be edited or saved again.
    /// </summary>
    [Theory]
    [InlineData("censored", "lung")]
    [InlineData("zeros", "articles")]
    [InlineData("truncated", "losses")]
    [InlineData("distribution", "stays")]
    [InlineData("multinomial", "votes")]
    [InlineData("ordinal", "miners")]
    public void Files_of_version_2_predict_what_a_new_fit_does(string kind, string data)
    {
        (LikelihoodModel saved, LikelihoodModel fresh) = (
            ModelFile.Load<LikelihoodModel>(Fixture(kind)),
            Fit(kind, Data(data)).Model
        );
        (Prediction expected, Prediction found) = (
            fresh.Predict(Data(data), OptionsFor(fresh))[0],
            saved.Predict(Data(data), OptionsFor(saved))[0]
        );
        Close.To(expected.Value!.Value, found.Value, 1e-6);
        Close.To(expected.StandardError!.Value, found.StandardError, 1e-5);
        Close.To(
            Glm.CompareLikelihoods(fresh, saved).Models[0].Bic!.Value,
            Glm.CompareLikelihoods(fresh, saved).Models[1].Bic,
            1e-9
        );
    }

    [Fact]
    public void A_distribution_of_ones_own_must_be_passed_and_brings_its_links()
    {
        LikelihoodModel fitted = Glm.Fit("time ~ age; width ~ sex", Data("lung"), new SpreadDistribution()).Model;
        ModelFile.Save(fitted, Saved);
        Refused("a distribution 'Spread' that is not one of the built-in ones", () =>
            ModelFile.Load<LikelihoodModel>(Saved)
        );
        Refused("another distribution", () =>
            ModelFile.Load<LikelihoodModel>(Saved, distribution: new LogisticDistribution())
        );
        Refused("another link", () =>
            ModelFile.Load<LikelihoodModel>(Saved, distribution: new SpreadDistribution(), links: new ProbitLink())
        );
        Refused("Open it with ModelFile.Load<LikelihoodModel>", () => ModelFile.Load(Saved));
        Assert.Equal(
            fitted.Predict(Data("lung")),
            ModelFile.Load<LikelihoodModel>(Saved, distribution: new SpreadDistribution(width: 3)).Predict(Data("lung"))
        );
    }

    [Fact]
    public void A_symbol_that_was_estimated_is_so_whatever_the_family_that_is_passed()
    {
        Assert.Equal(
            ModelFile.Load<LikelihoodModel>(Fixture("censored")).Predict(Data("lung")),
            ModelFile.Load<LikelihoodModel>(Fixture("censored"), new WeibullFamily(k: 3)).Predict(Data("lung"))
        );
        Refused("not of the Gamma family", () =>
            ModelFile.Load<LikelihoodModel>(Fixture("ordinal"), new GammaFamily())
        );
        Refused("Open it with ModelFile.Load<GlmModel>", () =>
            ModelFile.Load<LikelihoodModel>(Repository.PathOf("tests/GlmDerive.IO.Tests/Models/Version1/shape.json"))
        );
    }

    [Theory]
    [InlineData("zeros", "articles")]
    [InlineData("ordinal", "miners")]
    [InlineData("distribution", "stays")]
    public void An_entry_that_is_taken_out_is_refused_or_harmless(string kind, string data)
    {
        string whole = File.ReadAllText(Fixture(kind));
        (int count, int refusals) = (Entries(JsonNode.Parse(whole)!["likelihood"]!).Count, 0);
        for (int index = 0; index < count; index++)
        {
            JsonNode model = JsonNode.Parse(whole)!,
                entry = Entries(model["likelihood"]!)[index];
            _ = entry.Parent is JsonArray array
                ? array.Remove(entry)
                : entry.Parent!.AsObject().Remove(entry.GetPropertyName());
            model[Checksum.Key] = Checksum.Of(JsonElement.Parse(model.ToJsonString()));
            File.WriteAllText(Saved, model.ToJsonString());
            Exception? failure = Record.Exception(() => ModelFile.Load<LikelihoodModel>(Saved).Validate(Data(data)));
            Assert.True(failure is null or GlmInputException, failure?.ToString());
            refusals += failure is null ? 0 : 1;
        }

        Assert.InRange(refusals, count - 1, count);

        static List<JsonNode> Entries(JsonNode node) =>
            [
                .. ((node as JsonObject)?.Select(member => member.Value) ?? node as JsonArray ?? [])
                    .OfType<JsonNode>()
                    .SelectMany(child => Entries(child).Prepend(child)),
            ];
    }

    public void Dispose() => folder.Delete(recursive: true);

    private static LikelihoodFit Fit(string kind, Table data) =>
        kind switch
        {
            "censored" => Glm.FitLikelihood(
                "Surv(time, status) ~ age + factor(sex)",
                data,
                new WeibullFamily(),
                new() { Link = new LogLink().Around("scale") }
            ),
            "zeros" => Glm.FitLikelihood(
                "art ~ fem + ment; sqrt(k) ~ 1; hurdle ~ ment",
                data,
                new NegativeBinomialFamily()
            ),
            "truncated" => Glm.FitLikelihood(
                "loss ~ use",
                data,
                new LognormalFamily(),
                new() { TruncateBelow = "deductible", TruncateAbove = "20000" }
            ),
            "distribution" => Glm.Fit(
                "needless ~ year",
                data,
                new BetaBinomialDistribution(n: null),
                new() { SymbolColumns = new Dictionary<string, string> { ["n"] = "days" } }
            ),
            "multinomial" => Glm.FitMultinomial(
                "factor(vote, levels = c(\"Bush\", \"Clinton\", \"Perot\")) ~ dem + rep",
                data
            ),
            _ => Glm.FitOrdinal(
                "factor(disease, levels = c(\"normal\", \"mild\", \"severe\")) ~ log(years)",
                data,
                new() { Weights = "men", Link = new CloglogLink() }
            ),
        };

    private static PredictOptions OptionsFor(LikelihoodModel model) =>
        model.ResponseLevels is [_, var second, ..]
            ? new() { Type = PredictionType.Probability, Part = second }
            : new();

    private static Table Data(string name) => TableFile.Read(Repository.PathOf($"tests/Data/likelihood/{name}.csv"));

    private static string Fixture(string name) =>
        Repository.PathOf($"tests/GlmDerive.IO.Tests/Models/Version2/{name}.json");

    private static void Refused(string mention, Func<object> load) =>
        Assert.Contains(mention, Assert.Throws<GlmInputException>(load).Message, StringComparison.Ordinal);
}
