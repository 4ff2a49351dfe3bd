using GlmDerive.Testing;

namespace GlmDerive.IO.Tests.Models;

/// <summary>
/// The files in Version2 stand for those that users have saved. They must never be edited or saved again.
/// </summary>
public sealed class TermFileTests
{
    [Theory]
    [InlineData("lasso", "owls")]
    [InlineData("smooths", "owls")]
    [InlineData("random", "owls")]
    [InlineData("absorbed", "owls")]
    [InlineData("definitions", "owls")]
    [InlineData("large-factor", "milk_protein")]
    public void Files_of_version_2_predict_what_a_new_fit_does(string kind, string data)
    {
        Table rows = TableFile.Read(Repository.PathOf($"tests/Data/structure/{data}.csv"));
        GlmModel saved = ModelFile.Load(Repository.PathOf($"tests/GlmDerive.IO.Tests/Models/Version2/{kind}.json"));
        FitOptions options = kind switch
        {
            "lasso" => new() { Penalty = PenaltyOptions.Lasso with { Lambda = 0.1 } },
            "definitions" => new() { Definitions = ["late = arrival > median(arrival)"], Weights = "1/brood" },
            "large-factor" => new() { Definitions = ["cell = interaction(Cow, pmin(Time, 14))"] },
            _ => new(),
        };
        GlmModel fresh = Glm.Fit(saved.Formula, rows, saved.Family, options).Model;
        foreach ((Prediction expected, Prediction found) in fresh.Predict(rows).Zip(saved.Predict(rows)))
        {
            Close.To(expected.Value!.Value, found.Value, 1e-5);
            Close.To(expected.StandardError ?? -1, found.StandardError ?? -1, 1e-4);
        }

        Assert.Equal(
            (fresh.Smooths.Count, fresh.RandomEffects.Count, fresh.Penalty?.Lambda),
            (saved.Smooths.Count, saved.RandomEffects.Count, saved.Penalty?.Lambda)
        );
    }
}
