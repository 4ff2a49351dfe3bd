using GlmDerive.Algebra;
using GlmDerive.Compiler;
using GlmDerive.Reports.Documents;
using static GlmDerive.Reports.Documents.Formula;

namespace GlmDerive.Reports.Derivations;

/// <summary>A link with its inverse and their derivatives. Each formula is null where it has no closed form.</summary>
internal sealed class WorkedLink(LinkDerivation link)
{
    private const long Steps = 1_000_000;

    private readonly Symbol mean = link.Declaration.Mean.Symbol;

    public Expr? Function => Tidy(link.Function);

    public Expr? FunctionSlope => Slope(link.Function, mean);

    public Expr? Inverse => Tidy(link.Inverse);

    public Expr? InverseSlope => Slope(link.Inverse, LinkDeclaration.Eta);

    public Document Document(params Block[] plots)
    {
        (Notation mu, Notation eta) = (Notation.Of(mean), Notation.Of(LinkDeclaration.Eta));
        (double atLower, double atUpper) = link.Predictors;
        Notation? Show(Expr? formula) => formula is null ? null : Notation.Of(formula, mean, LinkDeclaration.Eta);
        Prose? numeric =
            link.Function is null
                ? Prose.Of($"The link itself has no closed form, and is found by solving its inverse numerically.")
            : link.Inverse is null ? Prose.Of($"Its inverse has no closed form, and is solved numerically.")
            : null;
        return new Document(
            $"The {link.TypedName} link",
            [
                .. link.Declaration.Summary == "" ? [] : (Block[])[new Paragraph($"{link.Declaration.Summary}")],
                new Paragraph(
                    Prose.Join(
                        " ",
                        Prose.Of(
                            $"It takes a mean {M($"{mu} ∈ {Lettering.Show(link.Declaration.Mean.Set)}")} to "
                                + $"the linear predictor {M($"{eta} = g({mu})")}, and its inverse takes "
                                + $"{eta} back to {M($"{mu} = h({eta})")}."
                        ),
                        numeric
                    )
                ),
                new MathBlock(
                    new Equation(M($"g({mu})"), Show(Function)),
                    new Equation(
                        M($"g′({mu})"),
                        Show(FunctionSlope) ?? Over(new Notation.Numeral("1"), M($"h′({eta})"))
                    ),
                    new Equation(M($"h({eta})"), Show(Inverse)),
                    new Equation(M($"h′({eta})"), Show(InverseSlope) ?? Over(new Notation.Numeral("1"), M($"g′({mu})")))
                ),
                new Paragraph(
                    $"A numerical check found it monotone. Over the mean’s range {eta} "
                        + $"{(atUpper > atLower ? "rises" : "falls")} from {Numerals.Brief(atLower)} to "
                        + $"{Numerals.Brief(atUpper)}."
                ),
                .. plots,
            ]
        );
    }

    private Expr? Tidy(Expr? formula) => formula is null ? null : BookForm.Of(formula, link.Simplifier.Assumptions);

    private Expr? Slope(Expr? formula, Symbol variable) =>
        formula is null
            ? null
            : Work.Attempt(Steps, () => Tidy(link.Simplifier.Simplify(formula.Derivative(variable))));
}
