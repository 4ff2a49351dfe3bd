using GlmDerive.Algebra;

namespace GlmDerive.Compiler.Tests;

/// <summary>What a book prints is read as the same expression as its plain spelling.</summary>
public class PrintedFormTests
{
    private static readonly string[] Symbols = ["x", "y", "a", "b", "n", "k", "theta", "beta", "γ", "mu_1", "x_m"];

    [Theory]
    [InlineData("2y", "2*y")]
    [InlineData("θ(θ + 1)(1 − x)", "theta*(theta + 1)*(1 - x)")]
    [InlineData("x^2 e^(-θx)", "x^2*exp(-theta*x)")]
    [InlineData("abx^2", "a*b*x^2")]
    [InlineData("a/b x", "a/b*x")]
    [InlineData("x^(a−1)(1 − x)^(b−1)", "x^(a - 1)*(1 - x)^(b - 1)")]
    [InlineData("2πy³", "2*pi*y^3")]
    [InlineData("x²y⁻¹ e⁻ˣ xᵃ⁻¹", "x^2/y*exp(-x)*x^(a - 1)")]
    [InlineData("ln y − a", "ln(y) - a")]
    [InlineData("ln y² · a", "ln(y^2)*a")]
    [InlineData("sin²x + ln^2(y)", "sin(x)^2 + ln(y)^2")]
    [InlineData("θexp{−[x + 1]}", "theta*exp(-(x + 1))")]
    [InlineData("a|x − |y||b", "a*abs(x - abs(y))*b")]
    [InlineData("√x √(2π) × ½", "sqrt(x)*sqrt(2*pi)/2")]
    [InlineData("Γ(a)B(a, b)C(n, k)Φ(x)ζ(a)", "gamma(a)*beta(a, b)*choose(n, k)*pnorm(x)*zeta(a)")]
    [InlineData(
        "2πI0(x) + K_a(x) + I₁(y) + I_x(a, b)",
        "2*pi*besseli(0, x) + besselk(a, x) + besseli(1, y) + betainc(a, b, x)"
    )]
    [InlineData(@"γ(x + 1) \beta(x) β (y) gamma(a) beta(a, b)", "γ*(x + 1)*beta*x*beta*y*gamma(a)*beta(a, b)")]
    [InlineData(@"μ₁ + \mu_1 + \mu _{1} + x_{\mathrm{m}}^a", "3*mu_1 + x_m^a")]
    [InlineData("f(x; a = 1) = P(X = x) = ax", "a*x")]
    [InlineData(@"\frac12 \tfrac{a}{b}x \frac\theta n", "a*x*theta/(2*b*n)")]
    [InlineData(@"\binom{n}{k} {n \choose x} {a + 1 \over b}", "choose(n, k)*choose(n, x)*(a + 1)/b")]
    [InlineData(@"\sqrt2\pi \sqrt[3]{x}\,\mathrm{e}^{-\theta x}", "sqrt(2)*pi*x^(1/3)*exp(-theta*x)")]
    [InlineData(
        @"\theta^2x^a\left|y\right|\cdot\Gamma\!\left(a\right){\rm B}(a, b).",
        "theta^2*x^a*abs(y)*gamma(a)*beta(a, b)"
    )]
    [InlineData(@"\sum_{j=0}^\infty \frac{x^j}{j!} + 1", "sum(x^j/j!, j, 0, inf) + 1")]
    [InlineData("sum(k^-a, k, 1, n)", "sum(j^(-a), j, 1, n)")]
    [InlineData(
        @"\begin{cases} a, & \text{if } 0 < x \le 1 \\[4pt] b & \text{otherwise} \end{cases}",
        "if(0 < x and x <= 1, a, b)"
    )]
    [InlineData("if((x ≠ 0 or y ≥ 1) and a > b, 1, 2)", "if((x != 0 or 1 <= y) and b < a, 1, 2)")]
    public void Reads_as_its_plain_spelling_and_prints_back(string printed, string plain)
    {
        Expr expected = Declare.Formula(plain, Symbols);

        Assert.Equal(expected, Declare.Formula(printed, Symbols));
        Assert.Equal(expected, Declare.Formula(expected.ToString(), Symbols));
    }

    [Theory]
    [InlineData("k > 0", "(0, inf)")]
    [InlineData("0 < k", "(0, inf)")]
    [InlineData("1 ≥ k > −1", "(-1, 1]")]
    [InlineData("n ≤ k < 2n", "[n, 2*n)")]
    [InlineData("k ∈ (−∞, +∞)", "(-inf, inf)")]
    [InlineData(@"k \in \mathbb{R}^{+}", "(0, inf)")]
    [InlineData("k in ℝ = 2", "(-inf, inf)")]
    [InlineData("k in ℕ₀", "integers [0, inf)")]
    [InlineData("k in {-1, 0, 1}", "integers [-1, 1]")]
    [InlineData("k in {n, n + 1, …}", "integers [n, inf)")]
    [InlineData("k in {..., -1, 0, 1, ...}", "integers (-inf, inf)")]
    [InlineData(@"k \in \{0, 1/n, \dots, 1\}", "integers [0, n] / n")]
    public void A_set_may_be_written_as_in_a_book(string printed, string plain) =>
        Assert.Equal(
            plain,
            Declare
                .Compile(
                    "family A; response y > 0; parameter r > 0; known n "
                        + $"in {{1, 2, ...}}; known {printed}; pdf r exp(-r y)"
                )
                .Family!.Declaration.Symbols[1]
                .Set.ToString()
        );

    [Fact]
    public void A_declared_name_wins_over_a_newer_word()
    {
        FamilyDerivation derived = Declare.Family(
            "response y in (0, inf); parameter mass in (0, inf); known cdf in (0, inf); known proportional "
                + "in (0, inf); known B in (0, inf); known where in (0, inf); let max = cdf*where; pdf "
                + "proportional*B*max*;   mass*exp(-y*mass*proportional*B*;   cdf*where)"
        );

        Assert.Equal(
            ["B", "cdf", "mass", "proportional", "where"],
            derived.Mean.FreeSymbols().Select(symbol => symbol.Name).Order(StringComparer.Ordinal)
        );
    }

    [Theory]
    [InlineData("π", "π^y (1 - π)^(1 - y) pi/(4*arctan(1))")]
    [InlineData("pi", "pi^y*(1 - pi)^(1 - y)*π/(4*arctan(1))")]
    [InlineData("pi", "π^y (1 - π)^(1 - y)")]
    [InlineData("pi", @"\pi^y (1 - \pi)^{1 - y}")]
    public void Pi_is_the_constant_in_the_spelling_that_is_left_for_it(string declared, string density) =>
        Assert.Equal(
            0.3,
            Declare
                .Family($"response y in {{0, 1}}; parameter 0 < {declared} < 1; pmf {density}")
                .Mean.At(new Dictionary<Symbol, double> { [new(declared)] = 0.3 }),
            1e-14
        );

    [Theory]
    [InlineData("4*exp(theta) + exp(6*theta) + 10*exp(2*theta) + 1", "e^(6θ) + 10e^(2θ) + 4e^θ + 1")]
    [InlineData("exp(-x*theta)", "e^(−θx)")]
    [InlineData("if(x > 0, sum(x^j/j!, j, 1, inf), 0)", "{∑[j=1…∞] x^j/j! if x > 0; 0 otherwise}")]
    public void Prints_as_a_book_does(string formula, string expected) =>
        Assert.Equal(
            expected,
            UnicodePrinter.Instance.Inline(Notation.Of(Declare.Formula(formula), new Symbol("x"), new Symbol("theta")))
        );
}
