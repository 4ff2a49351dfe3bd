using System.Xml.Linq;
using CsCheck;
using GlmDerive.Algebra;
using GlmDerive.Reports.Documents;
using GlmDerive.Testing;
using static GlmDerive.Algebra.Expr;
using static GlmDerive.Reports.Documents.Formula;

namespace GlmDerive.Cli.Tests.Documents;

public class PrinterTests
{
    private static readonly Symbol Y = new("y"),
        Mu = new("mu"),
        Theta = new("theta"),
        K = new("k"),
        Rate = new("rate");

    private static readonly (Expr Formula, string Text, string Latex)[] Table =
    [
        (Mu * (1 - Mu), "μ(1 − μ)", @"\mu (1 - \mu)"),
        (Mu + (Mu.Pow(2) / K), "μ + μ²/k", @"\mu + \frac{\mu^{2}}{k}"),
        (Ln(1 + Exp(Theta)), "ln(1 + e^θ)", @"\ln(1 + e^{\theta})"),
        (-1 / (2 * Mu.Pow(2)), "−1/(2μ²)", @"-\frac{1}{2\mu^{2}}"),
        (Theta.Pow(2) + (4 * Theta) + 2, "θ² + 4θ + 2", @"\theta^{2} + 4\theta + 2"),
        (
            2 * ((Y * Ln(Y / Mu)) - Y + Mu),
            "2[y ln(y/μ) − y + μ]",
            @"2\left[y \ln\left(\frac{y}{\mu}\right) - y + \mu\right]"
        ),
        (-Sqrt(-2 * Theta), "−√(−2θ)", @"-\sqrt{-2\theta}"),
        (Ln(Y) / K, "ln(y)/k", @"\frac{\ln y}{k}"),
        (Ln(Y).Pow(2), "(ln y)²", @"(\ln y)^{2}"),
        (Ln(Y) * Ln(Mu), "ln(μ) ln y", @"\ln(\mu) \ln y"),
        (Y.Pow(K - 1) * (1 - Mu), "y^(k − 1)·(1 − μ)", @"y^{k - 1}(1 - \mu)"),
        (-K * (Mu - (2 * Y)) / Mu.Pow(K + 1), "kμ^(−k − 1)·(2y − μ)", @"k\mu^{-k - 1}(2y - \mu)"),
        (Rate * (1 + Y), "rate·(y + 1)", @"\mathit{rate} \cdot (y + 1)"),
        (3 * ((Expr)2).Pow(Y), "3·2^y", @"3 \cdot 2^{y}"),
        (Exp(-(Y - Mu).Pow(2) / (2 * K)), "exp(−(y − μ)²/(2k))", @"\exp\left(-\frac{(y - \mu)^{2}}{2k}\right)"),
        (MathFunction.LogGamma.Of(Y + K), "ln Γ(y + k)", @"\ln \Gamma (y + k)"),
        (MathFunction.Factorial.Of(K * Y), "(ky)!", "(ky)!"),
        (new Symbol("y_min") / new Symbol("sigma0"), "y_min/σ₀", @"\frac{y_{\mathit{min}}}{\sigma_{0}}"),
        (new Symbol("log_odds") + new Symbol("名"), "log_odds + 名", @"\mathit{log\_odds} + \mathrm{[U540D]}"),
    ];

    public static TheoryData<string> Texts => [.. Table.Select(row => row.Text)];

    [Theory]
    [MemberData(nameof(Texts))]
    public void Formulas_come_out_as_a_book_prints_them(string text)
    {
        (Expr formula, _, string latex) = Table.Single(row => row.Text == text);
        Notation notation = Notation.Of(formula, Y, Mu, Theta);
        Assert.Equal(text, UnicodePrinter.Instance.Inline(notation));
        Assert.Equal(latex, LatexPrinter.Instance.Display(notation).Trim());

        // MathML gives these elements exactly two children, and draws an error otherwise.
        XElement math = XElement.Parse($"<math>{MathMLPrinter.Instance.Display(notation)}</math>");
        Assert.All(
            math.Descendants().Where(element => element.Name.LocalName is "mfrac" or "msup" or "msub"),
            element => Assert.Equal(2, element.Elements().Count())
        );
    }

    [Fact]
    public void Laying_out_keeps_the_value()
    {
        Gen<Expr> leaf = Gen.OneOfConst<Expr>(Y, Mu, K, -1, 2, -3, new Rational(1, 2), new Rational(-3, 4));
        Gen<Expr> Deeper(Gen<Expr> part) =>
            Gen.Select(
                part,
                part,
                Gen.Int[0, 6],
                (a, b, kind) =>
                    kind switch
                    {
                        0 or 1 => a + b,
                        2 => a - b,
                        3 => a * b,
                        4 => b == Number.Zero ? a : a / b,
                        5 => a * Y.Pow(b),
                        _ => Product.Of([-2, a]),
                    }
            );
        Dictionary<Symbol, double> point = new()
        {
            [Y] = 1.31,
            [Mu] = 0.57,
            [K] = 2.23,
        };

        double Value(Notation notation) =>
            notation switch
            {
                Notation.Numeral numeral => Page.Number(numeral.Digits),
                Notation.Name name => point[new Symbol(name.Text)],
                Notation.Terms terms => terms.Items.Sum(item => (item.IsNegative ? -1 : 1) * Value(item.Term)),
                Notation.Factors factors => factors.Items.Aggregate(1.0, (product, factor) => product * Value(factor)),
                Notation.Fraction fraction => Value(fraction.Top) / Value(fraction.Bottom),
                Notation.Raised raised => Math.Pow(Value(raised.Base), Value(raised.Exponent)),
                _ => Math.Sqrt(Value(((Notation.Root)notation).Radicand)),
            };

        Deeper(Deeper(Deeper(leaf)))
            .Where(expr => Math.Abs(expr.At(point)) < 1e6)
            .Always(expr => Close.To(expr.At(point), Value(Notation.Of(expr, Y, Mu)), 1e-9, 1e-9), samples: 2000);
    }

    [Fact]
    public void MathML_stacks_a_fraction_only_in_a_display()
    {
        Notation notation = Notation.Of(Mu.Pow(2) / K);
        Assert.Equal(
            "<mfrac><msup><mi>μ</mi><mn>2</mn></msup><mi>k</mi></mfrac>",
            MathMLPrinter.Instance.Display(notation)
        );
        Assert.Equal("μ2/k", XElement.Parse(MathMLPrinter.Instance.Inline(notation)).Value);
    }

    [Fact]
    public void A_template_has_words_scripts_and_brackets() =>
        Assert.Equal(
            "Var[Yᵢ] = Xᵀ b″(θ)",
            UnicodePrinter.Instance.Inline(M($"Var[Y_i] = X^⊤ b″({Notation.Of(Theta)})"))
        );

    [Fact]
    public void A_long_product_breaks_inside_its_bracket_and_keeps_every_sign()
    {
        var equation = new Equation(
            M($"d"),
            Notation.Of(2 * K * ((Y * Ln(Y / Mu)) - (Y * Ln(Y + K)) + (K * Ln(Mu + K))), Y, Mu)
        );
        Assert.Equal(
            [" = 2k[y ln(y/μ)", " − y ln(y + k)", " + k ln(μ + k)]"],
            equation
                .Lines(20, Equation.InlineWidth)
                .Select(line => UnicodePrinter.Instance.Inline(new Notation.Row(line)))
        );
    }
}
