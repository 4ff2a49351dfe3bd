namespace GlmDerive.Package.Tests;

public partial class PackageTests
{
    // Saved by the library's own run, so that the project below builds from a file of today's format.
    private const string Saving = """
        using GlmDerive;
        using GlmDerive.ML;
        using Microsoft.Data.Analysis;
        using Microsoft.ML;

        var frame = new DataFrame(
            new DoubleDataFrameColumn("claims", new double[] { 1, 3, 2, 5, 7, 6 }),
            new StringDataFrameColumn("Risk group", ["a", "a", "a", "b", "b", "b"]));
        var model = new MLContext().Regression.Trainers.Glm("claims ~ `Risk group`", new PoissonFamily()).Fit(frame);
        GlmDerive.IO.ModelFile.Save(model.Result.Model, "saved.json");
        """;

    [Fact]
    public void A_saved_model_is_a_class_in_a_native_program_and_mistakes_do_not_compile()
    {
        string trainer = feed.NewProject("Trainer", "GlmDerive.ML", ("Program.cs", Saving));
        Feed.Run(trainer, "dotnet", "run");
        string model = File.ReadAllText(Path.Combine(trainer, "saved.json"));

        // With one factor, the fitted means are the groups' own.
        const string Scoring = """
            Console.Write($"{FrequencyModel.Predict(riskGroup: "b"):F8} {FrequencyModel.TryPredict("c", out _)}");
            """;
        string project = feed.NewProject("Native", "GlmDerive", ("Frequency.glm.json", model), ("Program.cs", Scoring));
        Feed.Run(project, "dotnet", "publish", "-p:PublishAot=true", "-o", "out");
        Assert.Equal("6.00000000 False", Feed.Run(project, Path.Combine(project, "out", "Native")));

        File.WriteAllText(Path.Combine(project, "Program.cs"), Scoring.Replace("riskGroup", "risk"));
        Assert.Contains("CS1739", Feed.Run(project, succeeds: false, "dotnet", "build"));
        File.WriteAllText(Path.Combine(project, "Frequency.glm.json"), model.Replace("\"b\"", "\"c\""));
        Assert.Contains("Frequency.glm.json(1,1): error GLM031", Feed.Run(project, succeeds: false, "dotnet", "build"));
    }
}
