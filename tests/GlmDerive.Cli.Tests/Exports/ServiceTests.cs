using System.Text.Json;
using GlmDerive.IO;
using GlmDerive.Reports;
using GlmDerive.Testing;

namespace GlmDerive.Cli.Tests.Exports;

/// <summary>What a service does with a model.</summary>
public sealed class ServiceTests
{
    private static readonly Table Quine = TableFile.Read(Repository.PathOf("tests/Data/quine.csv"));

    [Fact]
    public void A_model_from_text_has_the_fits_figures()
    {
        GlmFit fit = Glm.Fit("Days ~ Age + Eth", Quine, new NegativeBinomialFamily());
        GlmModel model = ModelFile.FromJson<GlmModel>(ModelFile.ToJson(fit));
        Assert.Equal(fit.Covariance, model.Covariance);
        Assert.Equal((fit.Nuisance, fit.Dispersion), (model.Nuisance, model.Dispersion));
        Close.To(3 + (9 / fit.Nuisance!.Value!.Value), model.FittedFamily.Variance(3), 1e-14);
        Assert.Equal(
            ["Age: F0 F1 F2 F3", "Eth: A N"],
            model.Inputs.Select(input => $"{input.Name}: {string.Join(' ', input.Levels)}")
        );
        Assert.Equal(
            "damaged-model",
            Assert.Throws<GlmInputException>(() => ModelFile.FromJson<GlmModel>(ModelFile.ToJson(fit)[..200])).Code
        );
    }

    [Fact]
    public void A_likelihood_model_goes_through_a_stream_that_stays_open()
    {
        LikelihoodFit fit = Glm.FitLikelihood("Days ~ Age; zi ~ Eth", Quine, new PoissonFamily());
        using var stream = new MemoryStream();
        ModelFile.Write(fit.Model, stream);
        stream.Position = 0;
        LikelihoodModel model = ModelFile.Read<LikelihoodModel>(stream);
        Assert.True(stream.CanRead);
        Assert.Equal(fit.Covariance, model.Covariance);
        Assert.Equal(["Age", "Eth"], model.Inputs.Select(input => input.Name));
        Prediction first = model.PredictRecord(new { Age = "F0", Eth = "A" });
        Assert.Equal(fit.Model.Predict(Quine)[0], first);
        Assert.Equal(first, JsonSerializer.Deserialize<Prediction>(JsonSerializer.Serialize(first)));
    }

    [Theory]
    [InlineData("Days ~ Age + Eth")]
    [InlineData("Days ~ interaction(Age, Eth)")]
    [InlineData("Days ~ lump(Age, min = 30) + Eth")]
    public void An_unseen_level_costs_only_its_own_row(string formula)
    {
        GlmModel model = Glm.Fit(formula, Quine, new PoissonFamily()).Model;
        var rows = new Table(Column.FromText("Age", [null, "F9", "F1"]), Column.FromText("Eth", ["A", "A", "N"]));
        var skipping = new PredictOptions { SkipUnseenLevels = true };
        Predictions all = model.Predict(rows, skipping);
        Assert.Equal(
            [PredictionStatus.MissingValue, PredictionStatus.UnseenLevel],
            all.Take(2).Select(row => row.Status)
        );
        Assert.Equal(model.PredictRecord(new { Age = "F1", Eth = "N" }), all[2]);
        Assert.Contains(all.Warnings, warning => warning.Code == "unseen-level");
        Assert.Equal(PredictionStatus.UnseenLevel, model.PredictRecord(new { Age = "F9", Eth = "A" }, skipping).Status);
        Assert.Throws<GlmInputException>(() => model.Predict(rows));
    }

    [Fact]
    public void Later_analyses_take_a_token_of_their_own()
    {
        using var request = new CancellationTokenSource();
        var options = new FitOptions { CancellationToken = request.Token };
        GlmFit fit = Glm.Fit("Days ~ Age + Eth", Quine, new NegativeBinomialFamily(), options);
        LikelihoodFit inflated = Glm.FitLikelihood("Days ~ Age; zi ~ Eth", Quine, new PoissonFamily(), options);
        IReadOnlyList<TermTest> before = fit.TestTerms();
        request.Cancel();
        Assert.ThrowsAny<OperationCanceledException>(fit.TestTerms);
        GlmFit later = fit.WithCancellation(default);
        Assert.Equal(before, later.TestTerms());
        Assert.Equal(5, later.Intervals(IntervalMethod.Profile).Count);
        Assert.Equal(Quine.RowCount, later.Rows().Count());
        Assert.Contains("<svg", FitReport.Of(later).ToHtml(), StringComparison.Ordinal);
        Assert.Equal(2, inflated.WithCancellation(default).TestTerms().Count);
        Assert.ThrowsAny<OperationCanceledException>(later.WithCancellation(request.Token).TestTerms);
    }
}
