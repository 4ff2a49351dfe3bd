using GlmDerive.Algebra;
using GlmDerive.Compilation;
using GlmDerive.Compiler;
using GlmDerive.Designs;
using GlmDerive.Formulas;
using GlmDerive.Foundation;
using GlmDerive.Reports.Derivations;
using GlmDerive.Reports.Documents;
using static GlmDerive.Algebra.Notation;
using static GlmDerive.Reports.Documents.Formula;

namespace GlmDerive.Reports.Sections;

/// <summary>A fit's equations, and the derivation of its family under its link.</summary>
internal sealed class Mathematics
{
    /// <summary>The equation shows the model's form; the table has every coefficient.</summary>
    private const int MaxTerms = 12;

    /// <summary>A term of the equation cannot be broken, so it must fit on a phone.</summary>
    private const int MaxNameWidth = 28;

    /// <summary>In nodes. A larger formula is named here, and shown in the derivation.</summary>
    private const int MaxFormulaSize = 30;

    private readonly GlmFit fit;
    private readonly FamilyDerivation derived;
    private readonly UsedLink link;

    public Mathematics(GlmFit fit)
    {
        this.fit = fit;
        (derived, link) = Derive(fit.Family, fit.Link, fit.Options);
    }

    public static CompiledDeclaration Derive(string ending, string text, FitOptions options) =>
        Deriver.Derive(new DeclarationText("fitted" + ending, text, null), options.CancellationToken);

    public static (FamilyDerivation Family, UsedLink Link) Derive(Family family, Link link, FitOptions options) =>
        (
            Derive(DeclarationText.FamilyEnding, family.Declaration, options).Family!,
            new UsedLink(
                link.Declaration is { } declared ? Derive(DeclarationText.LinkEnding, declared, options).Link : null,
                link.Parameter is not null
            )
        );

    public IEnumerable<Block> Model()
    {
        var letters = new Lettering(derived);
        Notation eta = letters['η'];
        Notation? function = letters.Show(link.Function(derived));
        Expr scale = derived.Declaration.IsQuasi ? letters.SymbolFor('φ') : derived.Scale;
        Notation variance = derived.VarianceFunction is { Size: < MaxFormulaSize } closed
            ? letters.Show(scale * closed)
            : M($"{letters.Scale} {letters.Variance}");
        Prose weights =
            fit.Options.Weights is null && !fit.Design.HasFailures
                ? Prose.Of($"In symbols,")
                : Prose.Of($"In symbols, for a row of weight 1,");
        yield return new Paragraph($"{weights} with {letters.Response} for the response:");
        yield return new MathBlock(
            new Equation(
                M($"E[{letters.Show(derived.Statistic)}]"),
                letters.Mu,
                letters.Show(link.IsAroundParameter && derived.Mean.Size < MaxFormulaSize ? derived.Mean : null)
            ),
            new Equation(M($"Var[{letters.Show(derived.Statistic)}]"), variance),
            new Equation(
                letters.Show(link.Argument(derived)),
                function is null ? letters.Show(link.Inverse(letters.SymbolFor('η'))) : null
            ),
            new Equation(function ?? eta, Predictor(fit.Coefficients, fit.Design.Layout, fit.Design.HasOffset))
        );
    }

    public IEnumerable<Block> Derivation() => Derivation(derived, link);

    public static IEnumerable<Block> Derivation(FamilyDerivation derived, UsedLink link)
    {
        var worked = new WorkedFamily(derived, level: 2);
        return [new Heading(1, worked.Title), .. worked.Blocks([link])];
    }

    /// <summary>A linear predictor with its estimates.</summary>
    public static Terms Predictor(IReadOnlyList<Coefficient> coefficients, DesignLayout layout, bool hasOffset)
    {
        bool hasIntercept = layout.HasIntercept && !layout.Has(TermRole.Absorbed);
        List<(bool, Notation)> terms = [];
        foreach (
            (int index, Coefficient coefficient) in coefficients
                .Index()
                .Where(column =>
                    column.Item is not ({ Estimate: null, Limit: null } or { Estimate: 0, StandardError: null })
                )
        )
        {
            if (terms.Count == MaxTerms)
            {
                terms.Add((false, new Mark('…')));
                break;
            }

            Notation size = new Numeral(
                coefficient.Estimate is { } estimate ? Numerals.Significant(Math.Abs(estimate))
                : coefficient.Limit == CoefficientLimit.Undetermined ? "(±∞)"
                : "∞"
            );
            bool isNegative = coefficient.Estimate < 0 || coefficient.Limit == CoefficientLimit.NegativeInfinity;
            terms.Add(
                (
                    isNegative,
                    index == 0 && hasIntercept
                        ? size
                        : M($"{size} {new Words(PlainText.Shorten(PlainText.Line(coefficient.Name), MaxNameWidth))}")
                )
            );
        }

        terms.AddRange(
            layout
                .Terms.Where(term => term.Role != TermRole.Fixed)
                .Take(MaxTerms)
                .Select(term =>
                    (false, (Notation)new Words(PlainText.Shorten(PlainText.Line(term.Name), MaxNameWidth)))
                )
        );
        return new Terms([
            .. terms,
            .. hasOffset ? [(false, new Words("offset"))]
            : terms.Count == 0 ? [(false, new Numeral("0"))]
            : ((bool, Notation)[])[],
        ]);
    }
}
