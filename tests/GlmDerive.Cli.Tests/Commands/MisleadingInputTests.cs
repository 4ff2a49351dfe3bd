using GlmDerive.Testing;

namespace GlmDerive.Cli.Tests.Commands;

/// <summary>Input that would otherwise give a wrong or misread answer in silence.</summary>
[Collection(nameof(Scratch))]
public sealed class MisleadingInputTests : IDisposable
{
    private readonly Scratch scratch = new();

    public MisleadingInputTests() =>
        File.WriteAllText(
            "peaks.csv",
            "y,wide\n1000.2,950\n1001.5,1110\n999.1,880\n1003.4,1240\n1000.9,1010\n999.8,975\n"
        );

    [Theory]
    [InlineData(
        "peaks.csv --formula 'y ~ 1' --family gumbel --link 'log(location)' --set scale=1.2",
        2,
        "line 2: the response 'y' has the value 1000.2"
    )]
    [InlineData("peaks.csv --formula 'y ~ 1' --family gumbel --link 'log(location)'", 3, "I(y - 1000)")]
    [InlineData("trees.csv --formula 'Volume ~ Girth +  + Height' --family gamma", 2, "single quotes")]
    [InlineData("trees.csv --formula 'Volume ~ Girth' --family gamma --report report.pdf", 2, "plain text")]
    [InlineData(
        "trees.csv --formula 'Volume ~ Girth' --family weibull --link log --exponentiate",
        0,
        "--link \"log(scale)\""
    )]
    public void Is_named(string arguments, int status, string advice)
    {
        Outcome outcome = Scratch.Run("fit " + arguments);
        Assert.Contains(advice, outcome.Error, StringComparison.Ordinal);
        Assert.Equal(status, outcome.Status);
    }

    // The Gumbel is a location family, so shifting the response shifts the intercept and nothing else.
    [Fact]
    public void A_shape_is_found_although_the_statistic_underflows_at_the_first_one_tried()
    {
        Table peaks = IO.TableFile.Read("peaks.csv");
        GlmFit plain = Glm.Fit("wide ~ 1", peaks, new GumbelFamily()),
            shifted = Glm.Fit("I(wide - 1000) ~ 1", peaks, new GumbelFamily());

        Close.To(shifted.Coefficients[0].Estimate!.Value + 1000, plain.Coefficients[0].Estimate, 1e-8);
        Close.To(shifted.Nuisance!.Value!.Value, plain.Nuisance!.Value, 1e-7);
        Assert.Contains("(Intercept)", plain.Coefficients.ToString(), StringComparison.Ordinal);
    }

    public void Dispose() => scratch.Dispose();
}
