using GlmDerive.Algebra;

namespace GlmDerive.Compiler.Tests;

/// <summary>What comes along with a pasted formula is read as it was meant, or refused with advice.</summary>
public class PastedTextTests
{
    private const string Rate = "family A; response y > 0; parameter r > 0; ";
    private const string Counts = "family A; response k in {1, 2, ...}; parameter 0 < p < 1; ";

    [Theory]
    [InlineData("family A; response y in (0, 1); parameter r > 0; pdf ∝ z(1 - y), where z = y^r", "'let z = …'")]
    [InlineData(Rate + "variance r + r^2/k, where k = 2", "'let k = …'")]
    [InlineData(Rate + "known k > 0; variance r + r^2/k, where k = 2", "the statement that declares it")]
    [InlineData(Rate + @"pdf f(y) = r e^{-z} \text{ where } z = r y", "'let z = …'")]
    [InlineData(Rate + "pdf ∝ y e^(-z), z = r y", "'let z = …'")]
    [InlineData("link L; mean p in (0, 1); function ln(o), where o = p/(1 - p)", "'let o = …'")]
    [InlineData(Counts + "pmf p (1 - p)^(k - 1), k = 1, 2, ...", "goes in the 'response'")]
    [InlineData(Rate + "pdf f(y) ∝ y e^(-r y) = y^2 e^(-r y)", "Keep only the one")]
    [InlineData(Rate + "variance r = r^2", "Keep only the one")]
    [InlineData(Rate + "pdf r e^(-r y) ∝ e^(-2 r y)", "only its right-hand side")]
    [InlineData("family A; response k ≥ 0; parameter r > 0; pmf ∝ r^k/k!", "'response k in {0, 1, 2, ...}'")]
    [InlineData("distribution A; response k ≥ 0; parameter r > 0; logpmf proportional to -r k", "write 'logpdf'")]
    [InlineData(Counts + "pdf ∝ p^k", "write 'pmf'")]
    [InlineData(Rate + "nuisance σ² > 0; pdf ∝ e^(-r y/σ²)", "Declare 'σ' itself")]
    [InlineData(Rate + @"nuisance \sigma^2 \in \mathbb{R}_{>0}; pdf ∝ e^{-r y/\sigma^2}", "such as 'variance'")]
    [InlineData(Rate + "known 0 < σ² < 1; pdf ∝ e^(-r y/σ²)", "Declare 'σ' itself")]
    [InlineData(Rate + @"pdf r e^{-r y}; cdf \gamma(1, r y)", "gammainc(a, x)")]
    [InlineData(Rate + @"pdf r e^{-r \lfloor y \rfloor}", "takes whole values")]
    [InlineData(Rate + "pdf r e^(-r y) 😀", "U+1F600")]
    [InlineData(Rate + "pdf 𝑟 𝑒^𝑟𝑦", "'e^(r*y)'")]
    public void Is_refused_with_what_to_write(string text, string advice)
    {
        Diagnostic found = Assert.Single(Declare.Compile(text).Diagnostics);

        Assert.True(found.IsError);
        Assert.Contains(advice, found.Message);
    }

    [Theory]
    [InlineData(@"pdf f_{Y}(y \mid r) = \Pr(Y{=}y) = r e^{-r y}")]
    [InlineData("pdf r(y) = r/e^(r y) = r e^(-r y)")]
    [InlineData("logpdf ln f(y) = ln r - r y")]
    [InlineData(@"pdf <math display=""block"">r e^{-r y}</math>")]
    [InlineData("pdf 𝑓(𝑦) = 𝑟𝑒^(−𝑟𝑦)")]
    [InlineData("pdf r e^{-r y}\\\nlinks log")]
    [InlineData(@"pdf 2r e^{-r y} {}- r e^{-r y}")]
    public void Is_the_exponential_density(string density) =>
        Assert.Equal(
            2 * Math.Exp(-2 * 0.3),
            Declare
                .Family("response y > 0; parameter r > 0; " + density)
                .Declaration.Density.At(new Dictionary<Symbol, double> { [new("r")] = 2, [new("y")] = 0.3 }),
            1e-14
        );

    [Theory]
    [InlineData("link L; mean mu > 0; function eta = g(mu) = ln(mu); inverse mu = g^{-1}(eta) = exp(eta)")]
    [InlineData(Counts + @"pmf p (1 - p)^{k - 1}; cdf 1 - (1 - p)^{\lfloor k\rfloor}")]
    [InlineData(
        @"family A; response k \in \{0, 1\}; parameter 0 < p < 1; "
            + @"pmf \begin{cases} q = 1 - p & \text{if } k = 0 \\ p & \text{if } k = 1 \end{cases}"
    )]
    public void Passes_its_checks(string text) => Assert.Empty(Declare.Compile(text).Diagnostics);

    [Theory]
    [InlineData(@"a \ge 0,~~b \in (1, 2]", "[0, inf) (1, 2]")]
    [InlineData("a, b > 0", "(0, inf) (0, inf)")]
    [InlineData(@"a \in \mathbb{N}^{*}, 0 < b < 1", "integers [1, inf) (0, 1)")]
    [InlineData(@"a \in \mathbb{N} = \{1, 2, \dotsc\}, b in [1;2]", "integers [1, inf) [1, 2]")]
    [InlineData("0 < a, b < 1", null)]
    public void A_statement_may_declare_several_symbols(string symbols, string? sets) =>
        Assert.Equal(
            sets,
            Declare.Compile($"{Rate}known {symbols}; pdf r e^(-r y)").Family is { } family
                ? string.Join(' ', family.Declaration.Symbols.Select(symbol => symbol.Set))
                : null
        );

    // The binomial's V(μ) = μ(1 − μ/n) and the Poisson's V(μ) = μ.
    [Theory]
    [InlineData("response k in {0, ..., n}; parameter p in [0, 1]; pmf C(n, k) p^k (1 - p)^(n - k)", 1.2)]
    [InlineData("response k in N0; parameter p > 0; pmf (n p)^k e^(-n p)/k!", 2)]
    public void A_count_that_may_be_zero_keeps_the_closed_forms(string statements, double variance)
    {
        FamilyDerivation derived = Declare.Family("known n in {0, 1, 2, ...}; " + statements);

        Assert.NotNull(derived.CanonicalLink);
        Assert.Equal(
            variance,
            derived.VarianceFunction!.At(new Dictionary<Symbol, double> { [derived.Mu] = 2, [new("n")] = 5 }),
            1e-14
        );
    }
}
