using System.Text;

namespace GlmDerive.IO.Tests.Models;

/// <summary>A file, a stream and a text each take and give either kind of model.</summary>
public sealed class ModelLoaderTests : IDisposable
{
    private static readonly Table Counts = new(
        Column.FromNumbers("y", new[] { 0.0, 0, 0, 2, 0, 5, 4, 0, 7, 9 }),
        Column.FromNumbers("x", new[] { 1.0, 2, 3, 4, 5, 6, 7, 8, 9, 10 })
    );

    private static readonly GlmFit Plain = Glm.Fit("y ~ x", Counts, new PoissonFamily());
    private static readonly LikelihoodFit Inflated = Glm.FitLikelihood("y ~ x; zi ~ 1", Counts, new PoissonFamily());

    private readonly string path = Path.GetTempFileName();

    public static TheoryData<string> Loaders => ["Load", "Read", "FromJson"];

    [Theory]
    [MemberData(nameof(Loaders))]
    public void A_model_of_unknown_kind_scores_as_its_fit_does(string loader) =>
        Assert.All<IFittedModel>([Plain, Inflated], fit =>
        {
            IFittedModel model = Reopen<IFittedModel>(loader, fit, new PoissonFamily());
            Dictionary<string, object?> row = new() { ["x"] = 3 };
            Assert.Equal(fit.Predict(Counts), model.Predict(Counts));
            Assert.Equal(fit.Predict(row), model.Predict(row));
            Assert.Equal(PredictionStatus.Predicted, model.Predict(row).Status);
            Assert.Equal(["x", "x"], fit.Inputs.Concat(model.Inputs).Select(input => input.Name));
        });

    [Theory]
    [MemberData(nameof(Loaders))]
    public void Each_kind_is_given_or_its_loader_is_named(string loader)
    {
        Assert.Equal(Plain.Covariance, Reopen<GlmModel>(loader, Plain).Covariance);
        Assert.Equal(Inflated.Covariance, Reopen<LikelihoodModel>(loader, Inflated).Covariance);
        Refused($"ModelFile.{loader}<LikelihoodModel>", () => Reopen<GlmModel>(loader, Inflated));
        Refused($"ModelFile.{loader}<GlmModel>", () => Reopen<LikelihoodModel>(loader, Plain));
        Refused("another family", () => Reopen<IFittedModel>(loader, Plain, new GammaFamily()));
        Assert.Throws<ArgumentException>(() => Reopen<GlmFit>(loader, Plain));
    }

    [Fact]
    public void A_stream_is_read_from_its_position_and_one_that_was_not_rewound_is_told_so()
    {
        using var stream = new MemoryStream();
        stream.Write(Encoding.UTF8.GetBytes("head"));
        ModelFile.Write(Plain, stream);
        Refused("Set its Position to 0", () => ModelFile.Read<GlmModel>(stream));
        stream.Position = 2;
        Refused("at position 2", () => ModelFile.Read<GlmModel>(stream));
        stream.Position = 4;
        Assert.Equal("y ~ x", ModelFile.Read<GlmModel>(stream).Formula);
    }

    public void Dispose() => File.Delete(path);

    private static void Refused(string mention, Func<object> open) =>
        Assert.Contains(mention, Assert.Throws<GlmInputException>(open).Message, StringComparison.Ordinal);

    private TModel Reopen<TModel>(string loader, IFittedModel fit, Family? family = null)
        where TModel : class, IFittedModel
    {
        using var stream = new MemoryStream();
        ModelFile.Save(fit, path);
        ModelFile.Write(fit, stream);
        stream.Position = 0;
        return loader switch
        {
            "Load" => ModelFile.Load<TModel>(path, family),
            "Read" => ModelFile.Read<TModel>(stream, family),
            _ => ModelFile.FromJson<TModel>(ModelFile.ToJson(fit), family),
        };
    }
}
