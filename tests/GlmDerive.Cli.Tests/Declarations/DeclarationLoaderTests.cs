using GlmDerive.Compilation;
using GlmDerive.Testing;

namespace GlmDerive.Cli.Tests.Declarations;

public sealed class DeclarationLoaderTests
{
    private const string Trials = """
        family    Trials
        response  y in integers [1, inf)
        parameter p in (0, 1)
        known     spare in (0, inf) = 1
        pmf       p * (1 - p)^(y - 1)
        """;

    [Fact]
    public void A_name_gives_the_built_in_class()
    {
        Assert.IsType<InverseGaussianFamily>(DeclarationLoader.LoadFamily("inverse.gaussian"));
        Assert.IsType<InverseSquaredLink>(DeclarationLoader.LoadLink("Inverse_Squared"));
        Assert.Equal("log(scale)", DeclarationLoader.LoadLink(" log ( scale ) ").Name);
    }

    [Fact]
    public void A_text_is_compiled_once_and_warned_of_each_time()
    {
        List<GlmWarning> warnings = [];
        var options = new LoadOptions { OnWarning = warnings.Add };
        Family family = DeclarationLoader.CompileFamily(Trials, options);

        // The geometric distribution has the variance μ(μ − 1).
        Close.To(6, family.Variance(3), 1e-12);
        Assert.Same(family.GetType(), DeclarationLoader.CompileFamily(Trials, options).GetType());
        Assert.Equal(2, warnings.Count);
        Assert.All(
            warnings,
            warning => Assert.Matches(@"^declaration: declaration\.family\(4,\d+\).*'spare'", $"{warning}")
        );
    }

    [Fact]
    public void A_link_is_compiled_from_its_text() =>
        Close.To(8, DeclarationLoader.CompileLink("link Cube\nmean mu in (0, inf)\nfunction mu^(1/3)").Mean(2), 1e-12);

    [Theory]
    [InlineData("poison", "unknown-family", "Did you mean poisson?")]
    [InlineData("logit", "unknown-family", "FitOptions.Link")]
    [InlineData("", "unknown-family", "The built-in ones are")]
    [InlineData("a\0b", "unknown-family", "There is no family")]
    [InlineData("absent/Mine.family", "file-not-found", "absent/Mine.family")]
    public void A_refusal_has_a_code_and_speaks_of_no_command_line(string name, string code, string mention)
    {
        GlmInputException refusal = Assert.Throws<GlmInputException>(() => DeclarationLoader.LoadFamily(name));
        Assert.Equal(code, refusal.Code);
        Assert.Contains(mention, refusal.Message, StringComparison.Ordinal);
        Assert.DoesNotMatch("--|glmderive", refusal.Message);
    }

    [Fact]
    public void A_faulty_text_is_refused_at_its_line()
    {
        GlmInputException refusal = Assert.Throws<GlmInputException>(() =>
            DeclarationLoader.CompileFamily(Trials.Replace("(1 - p)", "(1 - q)"))
        );
        Assert.Equal("invalid-declaration", refusal.Code);
        Assert.StartsWith("declaration.family(5,20): error", refusal.Message, StringComparison.Ordinal);
    }
}
