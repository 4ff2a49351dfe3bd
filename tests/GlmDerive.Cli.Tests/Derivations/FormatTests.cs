using System.Text;
using GlmDerive.Cli.Tests.Documents;
using GlmDerive.Testing;

namespace GlmDerive.Cli.Tests.Derivations;

[Collection(nameof(Scratch))]
public sealed class FormatTests : IDisposable
{
    private const string Summary =
        "1. <script>x</script> \\input{secret} $5 & 100% of_a #1 ~^ `tick` [a](b) *é* μ² 名 \e[31m";

    /// <summary>Its names are awkward too: they take the theory's letters, and lie outside TeX's fonts.</summary>
    private const string Awkward = $"""
        # {Summary}
        family    Odd_One
        response  x in (0, inf)
        parameter theta in (0, inf)
        nuisance  größe_1 in (0, inf)
        known     a in (0, inf) = 1
        known     名_x_y in (0, inf) = 1
        pdf       (theta*a*名_x_y)^größe_1 * x^(größe_1 - 1) * exp(-theta*a*名_x_y*x) / gamma(größe_1)
        """;

    private readonly Scratch scratch = new();

    public FormatTests() => File.WriteAllText("Odd.family", Awkward);

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("poisson", "markdown")]
    [InlineData("poisson", "latex")]
    [InlineData("gamma", "json")]
    [InlineData("probit", "json")]
    [InlineData("von-mises", "json")]
    [InlineData("student-t", "markdown")]
    public Task Each_format_is_as_it_was_read(string name, string format) =>
        Verifier
            .Verify(Scratch.Run($"derive {name} --format {format}").Text)
            .UseDirectory("Snapshots")
            .UseFileName($"{name}-as-{format}");

    [Fact]
    public void Csharp_is_the_generated_class() =>
        Assert.Contains(
            "sealed class PoissonFamily",
            Scratch.Run("derive poisson --format csharp").Text,
            StringComparison.Ordinal
        );

    [Fact]
    public void The_theorys_letters_give_way_to_the_users()
    {
        string text = Scratch.Run("derive Odd.family").Text;
        Assert.Contains("a\u0303 = 1/größe_1", text, StringComparison.Ordinal);
        Assert.Contains("b(θ\u0303) = −ln(−θ\u0303)", text, StringComparison.Ordinal);
    }

    [Fact]
    public void The_design_is_not_called_x_beside_a_response_x()
    {
        string text = Scratch.Run("derive Odd.family").Text;
        Assert.Contains("Dᵀx = Dᵀμ", text, StringComparison.Ordinal);
        Assert.DoesNotContain("Xᵀ", text, StringComparison.Ordinal);
    }

    [Fact]
    public void Every_distribution_has_its_density_drawn() =>
        Assert.All(
            CatalogueTests.Names("*.family").Except(CatalogueTests.FamilyNames),
            name =>
                Assert.Matches(
                    "^(?!.*NaN).*<svg",
                    Scratch.Run($"derive {name} --format html").Text.ReplaceLineEndings(" ")
                )
        );

    [Fact]
    public void A_declared_pi_or_e_is_not_taken_for_the_number()
    {
        File.WriteAllText(
            "Coin.family",
            "family Coin\nresponse e in integers [0, 1]\nparameter "
                + "pi in (0, 1)\npmf pi^e * (1 - pi)^(1 - e)\nlinks probit"
        );
        string text = Scratch.Run("derive Coin.family").Text;
        Assert.Contains("b(θ) = ln(1 + exp(θ))", text, StringComparison.Ordinal);
        Assert.Matches("dμ/dη = exp[^π\n]*arctan 1[^π\n]*\n", text);
    }

    [Fact]
    public void A_summary_stays_text_in_every_format()
    {
        string Format(string format) => Scratch.Run($"derive Odd.family --format {format}").Text;

        Assert.All(
            ["text", "markdown", "latex", "html", "json", "csharp"],
            format => Assert.DoesNotContain('\e', Format(format))
        );
        Assert.Contains(
            @"1\. \<script\>x\</script\> \\input{secret} \$5 \& 100% of\_a \#1 \~^ \`tick\` \[a\](b) \*é\*",
            Format("markdown"),
            StringComparison.Ordinal
        );
        Assert.Contains(
            @"$\backslash$input$\lbrace$secret$\rbrace$ \texttt{\symbol{36}}5 \& 100\% of\_a \#1",
            Format("latex"),
            StringComparison.Ordinal
        );
        Assert.True(Ascii.IsValid(Format("latex")));
        Assert.Contains(
            Summary[..Summary.IndexOf(" \e", StringComparison.Ordinal)],
            new Page(Format("html")).Text,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_plots_are_of_the_density_and_of_the_variance()
    {
        var page = new Page(Scratch.Run("derive poisson --format html").Text);
        Assert.All(page.Corners("The variance function", "line"), dot => Assert.Equal(dot.X, dot.Y, 0.01));

        // The first series is Poisson(1), whose probabilities are 1/(e·y!).
        Assert.All(
            page.Points("The probability function")[..4].Zip([1, 1, 2, 6]),
            pair => Close.To(1 / (Math.E * pair.Second), pair.First.Y, 0, 0.001)
        );
        Assert.All(
            new Page(Scratch.Run("derive logit --format html").Text).Corners("The inverse link", "line"),
            dot => Assert.Equal(1 / (1 + Math.Exp(-dot.X)), dot.Y, 0.003)
        );
    }

    [Needs(Programs.PdfLatex)]
    public void Every_derivation_compiles_as_LaTeX_and_keeps_within_the_margins()
    {
        const string Begin = @"\begin{document}",
            End = @"\end{document}";
        string[] files =
        [
            .. CatalogueTests
                .Names("*.*")
                .Append("Odd.family")
                .Select(name => Scratch.Run($"derive {name} --format latex").Text),
        ];
        IEnumerable<string> bodies = files.Select(file => file.Split(Begin)[1].Split(End)[0]);
        File.WriteAllText("all.tex", files[0].Split(Begin)[0] + Begin + string.Join(@"\newpage", bodies) + End);
        Programs.Run(Programs.PdfLatex, "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "all.tex");
        Assert.DoesNotContain(
            File.ReadAllLines("all.log"),
            line =>
                line.StartsWith("Overfull", StringComparison.Ordinal)
                || line.StartsWith("Missing character", StringComparison.Ordinal)
        );
    }

    [Needs(Programs.Chromium)]
    public void The_page_fits_a_phone_and_a_desktop_and_draws_its_formulas()
    {
        string[] pages =
        [
            .. ((string[])["negative-binomial", "beta", "Odd.family"]).Select(name =>
                Scratch.Run($"derive {name} --format html").Text
            ),
        ];
        Assert.All(
            Browser.Render([
                .. pages.SelectMany(page => ((string, int)[])[(page, Browser.Phone), (page, Browser.Desktop)]),
            ]),
            rendering =>
            {
                Assert.Equal((0, 2), (rendering.Overflow, rendering.Plots));
                Assert.Empty(rendering.CutLabels);
                Assert.InRange(rendering.StackedFractions, 10, 200);
                Assert.DoesNotContain("script", rendering.Elements);
            }
        );
    }
}
