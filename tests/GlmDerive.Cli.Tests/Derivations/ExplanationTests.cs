namespace GlmDerive.Cli.Tests.Derivations;

/// <summary>What a worked derivation says around its formulas.</summary>
[Collection(nameof(Scratch))]
public sealed class ExplanationTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    // The Cauchy has no mean. The Yule–Simon has one only for ρ > 1.
    [Theory]
    [InlineData("response x in R; parameter s > 0; pdf s/(π (s^2 + x^2))", "E[x] does not exist at any of the values")]
    [InlineData(
        "response k in N1; parameter ρ > 0; pmf ρ B(k, ρ + 1)",
        "where they exist. E[k] does not always exist: its sum diverges at ρ = 0."
    )]
    [InlineData("response x in (0, t); parameter t > 0; pdf 1/t", "An end of the support moves with t.")]
    [InlineData("response x in R; parameter m in R; pdf e^(-|x - m|)/2", "a point that moves with m.")]
    public void It_warns_where_the_usual_theory_fails(string statements, string warning) =>
        Assert.Contains(warning, Derive(statements).ReplaceLineEndings(" "), StringComparison.Ordinal);

    [Fact]
    public void Only_cases_that_can_arise_are_shown() =>
        Assert.Equal(
            ["Where x < c:", "Where x = c:", "Where c < x:", "Where c ≤ x:"],
            Derive(
                    "response x in [0, 1]; parameter 0 < c < 1; pdf if(x < c, 2x/c, if(x == c, 2, if(c < x, 2(1 - x)/(1 - c), 0)))"
                )
                .Split('\n')
                .Where(line => line.StartsWith("Where ", StringComparison.Ordinal) && line.EndsWith(':'))
                .Distinct()
        );

    [Fact]
    public void Derive_advises_no_option_that_it_lacks()
    {
        Outcome refused = Scratch.Run("derive cauchy");

        refused.IsRefused("cauchit");
        Assert.DoesNotContain("--link", refused.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void The_template_of_a_distribution_derives()
    {
        Assert.NotEmpty(Scratch.Run("new Life --distribution").Text);
        Outcome derived = Scratch.Run("derive Life.family --format json");

        Assert.Equal(("Life", ""), (derived.Json.GetProperty("distribution").GetString(), derived.Error));
        Scratch.Run("new Life.link --distribution").IsRefused("would declare a link");
    }

    private static string Derive(string statements)
    {
        File.WriteAllText("A.family", "distribution A\n" + statements.Replace("; ", "\n"));
        return Scratch.Run("derive A.family").Text;
    }
}
