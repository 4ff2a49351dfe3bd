namespace GlmDerive.Cli.Tests.Declarations;

/// <summary>A Greek letter and its Latin name are one symbol outside a declaration, as they are inside.</summary>
[Collection(nameof(Scratch))]
public sealed class GreekNameTests : IDisposable
{
    private const string Fit = "fit trees.csv --format json --family ";

    private readonly Scratch scratch = new();

    public GreekNameTests()
    {
        TestCache.Use();
        File.WriteAllText(
            "F.family",
            "family F\nresponse x > 0\nparameter θ > 0\nnuisance α > 0\npdf ∝ x^(α - 1) e^(-x/θ)"
        );
        File.WriteAllText(
            "D.family",
            "distribution D\nresponse x > 0\nparameter \\lambda > 0, \\kappa > 0\npdf κ/x (x/λ)^κ e^(-(x/λ)^κ)"
        );
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("F.family --formula 'Volume ~ Girth' --set alpha=3 --link 'log(theta)'")]
    [InlineData("F.family --formula 'Volume ~ Girth' --set alpha=Height --link log")]
    [InlineData("F.family --formula 'Volume ~ Girth; alpha ~ 1' --link log")]
    [InlineData("D.family --formula 'Volume ~ Girth; log(kappa) ~ Height' --link 'sqrt(lambda)'")]
    [InlineData("D.family --formula 'Volume ~ Girth' --set kappa=2")]
    public void A_fit_is_the_same_in_either_spelling(string latin)
    {
        Assert.Equal(Estimates(Greek(latin)), Estimates(latin));

        static string Estimates(string options) =>
            Scratch.Run(Fit + options).Json.GetProperty("coefficients").ToString();
    }

    [Fact]
    public void A_saved_part_is_found_in_either_spelling()
    {
        Assert.NotEmpty(Scratch.Run(Fit + "D.family --formula 'Volume ~ Girth; kappa ~ Height' --save m.json").Text);
        const string Predict = "predict m.json trees.csv --type parameter --format csv --part kappa";

        Assert.Equal(Scratch.Run(Greek(Predict)).Text, Scratch.Run(Predict).Text);
    }

    [Fact]
    public void Eval_finds_a_column_in_either_spelling()
    {
        File.WriteAllText("points.csv", "x,theta,alpha\n1,2,3\n");

        // The gamma's mean is αθ.
        Assert.Equal(
            6,
            Scratch
                .Run("eval F.family points.csv --format json")
                .Json.GetProperty("rows")[0]
                .GetProperty("mean")
                .GetDouble(),
            1e-12
        );
    }

    [Fact]
    public void Two_spellings_are_one_setting_unless_both_are_declared()
    {
        Scratch.Run(Fit + "F.family --formula 'Volume ~ Girth' --set alpha=3 --set α=4").IsRefused("twice");

        File.WriteAllText(
            "Two.family",
            "distribution Two\nresponse x in R\nparameter mu in R, μ > 0\npdf ∝ e^(-μ (x - mu)^2)"
        );
        Scratch.Run(Fit + "Two.family --formula 'Volume ~ Girth; mu ~ Height'").IsRefused("already models 'mu'");
    }

    private static string Greek(string text) =>
        text.Replace("alpha", "α").Replace("theta", "θ").Replace("kappa", "κ").Replace("lambda", "λ");
}
