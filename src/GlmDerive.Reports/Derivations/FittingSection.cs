using GlmDerive.Algebra;
using GlmDerive.Compiler;
using GlmDerive.Reports.Documents;
using static GlmDerive.Algebra.Notation;
using static GlmDerive.Reports.Documents.Formula;

namespace GlmDerive.Reports.Derivations;

/// <summary>The score, the working response and the informations: in general, and written out for each link.</summary>
internal sealed class FittingSection(FamilyDerivation derived, Lettering letters, int level)
{
    /// <summary>A formula with more nodes than this teaches nothing.</summary>
    private const int LargestShown = 90;

    private const int LargestInOnePiece = 24;

    private readonly Notation mu = letters.Mu,
        eta = letters['η'],
        beta = letters['β'],
        a = letters.Scale,
        design = letters.Design.Matrix;
    private readonly Notation u = letters['u'],
        w = letters['w'],
        z = letters['z'],
        score = letters['U'],
        expected = letters['I'],
        observed = letters['J'],
        weights = letters['W'];

    private Notation Residual => Minus(letters.Observed, mu);

    private Notation MeanSlope => Over(M($"d{mu}"), M($"d{eta}"));

    private Notation ObservedWeight => new Lowered(w, new Words("obs"));

    public IEnumerable<Block> Blocks(IReadOnlyList<UsedLink> links) =>
        [.. General(), .. links.SelectMany((link, index) => Under(link, isDefault: index == 0 && links.Count > 1))];

    private IEnumerable<Block> General()
    {
        (Notation g, Notation ell, Notation x) = (letters['g'], letters['ℓ'], letters.Design.Row);
        Notation linkSlope = M($"{g}′({mu})");
        Notation Product(Notation diagonal) => M($"{design}^⊤{diagonal}{design}");
        string likelihood = derived.Declaration.IsQuasi ? "quasi-likelihood" : "log-likelihood";
        yield return new Heading(level, "Fitting");
        yield return new Paragraph(
            $"A link {g} ties a row’s mean to its predictors {x} by {M($"{g}({mu}) = {eta} = {x}^⊤{beta}")}. "
                + $"With {ell} for the row’s {likelihood}, the chain rule gives its score {u}, its weight "
                + $"{w} and its working response {z}. A prior weight divides the row’s {a}."
        );
        yield return new MathBlock(
            new Equation(u, Over(M($"∂{ell}"), M($"∂{eta}")), Over(Residual, Times(a, letters.Variance, linkSlope))),
            new Equation(w, M($"E[{u}^2]"), Over(new Numeral("1"), Times(a, letters.Variance, M($"{g}′({mu})^2")))),
            new Equation(z, Plus(eta, Times(Residual, linkSlope))),
            new Equation(
                ObservedWeight,
                Negative(Over(M($"∂^2{ell}"), M($"∂{eta}^2"))),
                Minus(w, Over(Times(Residual, M($"{letters.Theta}″({eta})")), a))
            )
        );
        yield return new Paragraph(
            $"Over all rows, with the design {design} and {M($"{weights} = diag({w})")}, the score and the "
                + $"expected and the observed information are"
        );
        yield return new MathBlock(
            new Equation(score, M($"{design}^⊤{u}")),
            new Equation(expected, Product(weights)),
            new Equation(observed, Product(M($"diag({ObservedWeight})")))
        );
        Notation minusOne = Negative(new Numeral("1"));
        yield return new Paragraph(
            $"Newton’s method steps to {M($"{beta} + {observed}^{minusOne}{score}")}. Fisher scoring steps "
                + $"to {M($"{beta} + {expected}^{minusOne}{score} = "
                    + $"({Product(weights)})^{minusOne}{design}^⊤{weights}{z}")}, "
                + $"which is the weighted least-squares regression of {z} on {design}."
        );
        yield return new Paragraph(
            $"Under the canonical link {M($"{eta} = {letters.Theta}")} and "
                + $"{M($"{linkSlope} = 1/{letters.Variance}")}. Then {M($"{u} = {Over(Residual, a)}")}, so "
                + $"with the same {a} in every row the likelihood equations {M($"{score} = 0")} are "
                + $"{M($"{design}^⊤{letters.Observed} = {design}^⊤{mu}")}. "
                + $"And {M($"{observed} = {expected}")}: Newton’s method is Fisher scoring."
        );
    }

    private IEnumerable<Block> Under(UsedLink link, bool isDefault)
    {
        LinkTerms? terms = LinkTerms.Of(derived, link, letters);
        yield return new Heading(
            level + 1,
            $"The {link.Name(derived.Declaration)} link{(isDefault ? " (the default)" : "")}"
        );
        if (Remarks(link, terms) is { Length: > 0 } remarks)
        {
            yield return new Paragraph(Prose.Join(" ", remarks));
        }

        Notation? Shown(Expr formula) => formula.Size <= LargestShown ? letters.Show(formula) : null;
        Notation? Scaled(Notation? first, Expr factor, Notation held) =>
            factor.Size <= LargestShown ? Multiple(first, factor, held) : null;
        Expr? function = link.Function(derived);
        Equation[] equations =
        [
            new(eta, letters.Show(function)),
            new(
                letters.Show(link.Argument(derived)),
                function is Symbol ? null : letters.Show(link.Inverse(letters.SymbolFor('η')))
            ),
            .. terms is null
                ? []
                : (Equation[])
                    [
                        new(MeanSlope, Shown(terms.MeanSlope)),
                        new(u, Scaled(null, terms.ScoreFactor, Residual)),
                        new(w, Shown(terms.Weight)),
                        new(z, Scaled(eta, 1 / terms.MeanSlope, Residual)),
                        new(
                            ObservedWeight,
                            terms.IsCanonical ? w
                                : terms.ObservedWeight.Size <= LargestInOnePiece ? Shown(terms.ObservedWeight)
                                : Scaled(w, -terms.Bend, u)
                        ),
                    ],
        ];
        yield return new MathBlock(equations);
        if (terms is null || equations.Skip(2).Any(equation => equation.Sides.Count == 0))
        {
            yield return new Paragraph(
                $"What is left out here is too long to be of use written out, and follows from the general formulas."
            );
        }
    }

    private Prose[] Remarks(UsedLink link, LinkTerms? terms)
    {
        Prose? around = link.IsAroundParameter
            ? Prose.Of($"It applies to {letters.Parameter}, and through that to the mean.")
            : null;
        Prose? canonical =
            terms?.IsCanonical != true || (link.Derivation is null && derived.CanonicalFactor == 1) ? null
            : terms.ScoreFactor * derived.Scale is var factor
            && (factor == Number.One || factor == 1 / letters.SymbolFor('φ'))
                ? Prose.Of($"This is the canonical link.")
            : Prose.Of($"This is the canonical link but for a constant factor, which the coefficients absorb.");
        Prose? numeric =
            link.Derivation is { Function: null }
                ? Prose.Of($"The link has no closed form, so it is given by its inverse.")
            : link.Derivation is { Inverse: null }
                ? Prose.Of($"Its inverse has no closed form, and is solved numerically.")
            : null;
        (Symbol v, Symbol slope) = letters.VarianceSymbols;
        Prose? abridged =
            terms is null || !(terms.Weight.Has(v) || terms.ScoreFactor.Has(v))
                ? null
                : Prose.Of(
                    $"{Of(v)} is short for "
                        + $"{letters.Variance}"
                        + $"{(terms.Bend.Has(slope) ? Prose.Of($", and {Of(slope)} for its derivative") : null)}."
                );
        return [.. ((Prose?[])[around, canonical, numeric, abridged]).OfType<Prose>()];
    }

    /// <summary>
    /// Something plus a multiple of <paramref name="held"/>, which stays whole, after the numerator's letters and
    /// before its brackets.
    /// </summary>
    private Notation Multiple(Notation? first, Expr factor, Notation held)
    {
        static bool IsLight(Notation item) => item is Numeral or Name or NamedConstant or Raised { Base: Name };

        Notation Joined(Notation top)
        {
            Notation[] items = top switch
            {
                Numeral { Digits: "1" } => [],
                Factors product => [.. product.Items],
                _ => [top],
            };
            return items.Length == 0 ? held : Times([.. items.TakeWhile(IsLight), held, .. items.SkipWhile(IsLight)]);
        }

        (bool isNegative, Notation shown) =
            letters.Show(factor) is var whole && whole is Terms { Items: [(true, var unsigned)] }
                ? (true, unsigned)
                : (false, whole);
        Notation term = shown is Fraction fraction ? fraction with { Top = Joined(fraction.Top) } : Joined(shown);
        return first is not null ? new Terms([(false, first), (isNegative, term)])
            : isNegative ? Negative(term)
            : term;
    }
}
