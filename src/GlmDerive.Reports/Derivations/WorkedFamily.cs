using GlmDerive.Algebra;
using GlmDerive.Compiler;
using GlmDerive.Families;
using GlmDerive.Reports.Documents;
using static GlmDerive.Algebra.Notation;
using static GlmDerive.Reports.Documents.Formula;

namespace GlmDerive.Reports.Derivations;

/// <summary>A family's derivation, step by step as a teacher would write it.</summary>
/// <param name="derived">The family.</param>
/// <param name="level">The level of its headings.</param>
internal sealed class WorkedFamily(FamilyDerivation derived, int level = 1)
{
    /// <summary>In nodes.</summary>
    private const int LongestSecondForm = 40;

    private readonly FamilyDeclaration family = derived.Declaration;
    private readonly Lettering letters = new(derived);

    private Notation Y => letters.Response;

    private Notation P => letters.Parameter;

    private Notation Theta => letters.Theta;

    private Notation Mu => letters.Mu;

    private Notation B => letters['b'];

    private Notation LogDensity => M($"ln {letters['f']}({Y})");

    private Notation Deviance => M($"{letters['d']}({Y}, {Mu})");

    public string Title => $"The {DeclaredName.Spoken(family.Name)} family";

    /// <param name="links">The links to write the fit out for.</param>
    /// <param name="plots">Shown after the variance.</param>
    public IEnumerable<Block> Blocks(IReadOnlyList<UsedLink> links, params Block[] plots) =>
        Legend.AddedTo([
            .. family.Summary == "" ? [] : (Block[])[new Paragraph($"{family.Summary}")],
            .. family.IsQuasi
                ? [.. Variance(), .. plots, .. QuasiLikelihood()]
                : (Block[])
                    [
                        .. Density(),
                        .. ExponentialForm(),
                        .. Moments(),
                        .. plots,
                        .. CanonicalLink(),
                        .. UnitDeviance(),
                        .. OfResponse(),
                    ],
            .. new FittingSection(derived, letters, level).Blocks(links),
            .. CheckSection.Of(derived, letters, level),
        ]);

    private Notation? Show(Expr? formula) => letters.Show(formula);

    private Prose Variables()
    {
        Prose Role(DeclaredSymbol symbol) =>
            symbol.IsNuisance
                ? Prose.Of($"All rows share {letters.Membership(symbol)}, which is estimated unless it is set.")
                : letters.Supplied(symbol);
        return Prose.Join(
            " ",
            [
                $"The response is {letters.Membership(family.Response)}, and the "
                    + $"{(family.IsQuasi ? "mean" : "parameter")} "
                    + $"{letters.Membership(family.Parameter)} varies from row to row.",
                .. family.Symbols.Select(Role),
                family.IsProportional ? Prose.Of($"The normaliser was found from the kernel.") : null,
                letters.Note,
            ]
        );
    }

    private IEnumerable<Block> Density() =>
        [
            new Heading(level, family.IsDiscrete ? "The probability function" : "The density"),
            new Paragraph(Variables()),
            new MathBlock(
                new Equation(
                    family.Kind == FormulaKind.LogDensity ? LogDensity : M($"{letters['f']}({Y})"),
                    Show(family.Formula)
                )
            ),
        ];

    private IEnumerable<Block> ExponentialForm()
    {
        (Notation statistic, Notation cumulant, Notation baseMeasure) = (
            M($"{letters['T']}({Y})"),
            M($"{B}({Theta})"),
            M($"{letters['c']}({Y})")
        );
        bool isNatural = derived.NaturalParameter == family.Parameter.Symbol;
        yield return new Heading(level, "The exponential form");
        yield return new Paragraph(
            $"Take the logarithm and regroup it: first the one term that holds both {Y} and {P}, then the "
                + $"terms in {P} alone, then the rest."
        );
        yield return new MathBlock(
            new Equation(LogDensity, Show(WithConstantsJoined(derived.LogDensity!)), Regrouped(derived.Separated!))
        );
        yield return new Paragraph(
            $"This has the form "
                + $"{M($"{LogDensity} = "
                    + $"{Plus(Over(Minus(Times(statistic, Theta), cumulant), letters.Scale), baseMeasure)}")}, "
                + $"with"
        );
        yield return new MathBlock(
            new Equation(statistic, Show(derived.Statistic)),
            new Equation(Theta, Show(derived.NaturalParameter)),
            new Equation(letters.Scale, Show(derived.Scale)),
            new Equation(cumulant, Show(derived.CumulantOfParameter), isNatural ? Show(derived.Cumulant) : null),
            new Equation(baseMeasure, Show(derived.BaseMeasure))
        );
        Prose? moved = MovesTerms()
            ? Prose.Of(
                $"Terms free of {P} have moved between {B} and {letters['c']}, "
                    + $"so that neither {Theta} nor {B} carries a constant."
            )
            : null;
        Prose? itself = isNatural ? Prose.Of($"The natural parameter is {P} itself.") : null;
        Prose? solved =
            isNatural ? null
            : derived.Cumulant is null
                ? Prose.Of(
                    $"No closed form gives {P} from the natural parameter {Theta}, so it is found "
                        + $"numerically, and the formulas below stay in {P}."
                )
            : Prose.Of(
                $"Solve for {P}, to have the cumulant function {B} in the natural "
                    + $"parameter{Range(Theta, derived.ThetaRange) ?? Prose.Of($" {Theta}")}:"
            );
        yield return new Paragraph(
            Prose.Join(" ", [moved, .. family.Symbols.Zip(derived.Roles, Role), itself, solved])
        );
        if (!isNatural && derived.Cumulant is not null)
        {
            yield return new MathBlock(
                new Equation(P, Show(derived.ParameterOfTheta)),
                new Equation(cumulant, Show(derived.Cumulant))
            );
        }
    }

    private Expr WithConstantsJoined(Expr sum) =>
        sum.Terms.ToLookup(term => term.Has(family.Response.Symbol) || term.Has(family.Parameter.Symbol)) is var varies
        && varies[false].Any()
            ? Sum.Of([.. varies[true], derived.Tidy(Sum.Of(varies[false]))!])
            : sum;

    private Terms Regrouped(SeparatedForm form)
    {
        static IEnumerable<(bool, Notation)> TermsOf(Notation group) =>
            group is Terms terms ? terms.Items : [(false, group)];

        // Multiplying would merge e^(−y) and e^m, and hide the statistic.
        Expr coefficient = derived.Tidy(form.Coefficient)!,
            product = form.Statistic * coefficient;
        Notation mixed =
            form.Statistic.Factors.All(product.Factors.Contains) ? letters.Show(product)
            : coefficient.Coefficient.Sign < 0
                ? Negative(Times(letters.Show(form.Statistic), letters.Show(-coefficient)))
            : Times(letters.Show(form.Statistic), letters.Show(coefficient));
        Expr[] rest = [-derived.Tidy(form.Normaliser)!, derived.Tidy(form.Remainder)!];
        return new Terms([
            .. TermsOf(mixed),
            .. rest.Where(group => group != Number.Zero).SelectMany(group => TermsOf(letters.Show(group))),
        ]);
    }

    /// <summary>Whether c differs from the last group of terms.</summary>
    private bool MovesTerms()
    {
        Dictionary<Symbol, double> point = new(Samples.Of(family)[0]);
        point[family.Response.Symbol] = Samples.Inside(family.Response.Set.At(point), 0.3);
        return Math.Abs((derived.BaseMeasure! - derived.Separated!.Remainder).At(point)) > 1e-9;
    }

    private Prose Role(DeclaredSymbol symbol, Compiler.SymbolRole role) =>
        role switch
        {
            Compiler.SymbolRole.Dispersion =>
                $"Since {letters.Show(symbol.Symbol)} factors out into {letters.Scale}, it is a dispersion.",
            Compiler.SymbolRole.PriorWeight =>
                $"Since {letters.Show(symbol.Symbol)} divides {letters.Scale}, it acts as a prior weight.",
            _ => $"Since {letters.Show(symbol.Symbol)} does not factor out into {letters.Scale}, it "
                + $"{(symbol.IsNuisance ? "is a shape" : "stays in the formulas as a known constant")}.",
        };

    private IEnumerable<Block> Moments()
    {
        Notation first = M($"{B}′({Theta})"),
            second = M($"{B}″({Theta})");
        Notation Slope(Notation of) => Over(M($"d{of}"), M($"d{Word(P)}"));
        bool isByParameter = derived.Cumulant is null;
        Notation? Also(Expr formula) => isByParameter || formula.Size <= LongestSecondForm ? Show(formula) : null;
        yield return new Heading(level, "The mean and the variance");
        yield return new Paragraph(
            $"The derivatives of {B} give the moments of {letters.Observed}: its mean is "
                + $"{M($"{Mu} = {first}")}, and its variance is "
                + $"{M($"{letters.Scale} {second} = {letters.Scale} {letters.Variance}")}."
                + $"{(letters.StatisticIsResponse
                    ? null
                    : Prose.Of($" So {Mu} is the mean of {letters.Show(derived.Statistic)}, and not of {Y}."))}"
        );
        yield return new MathBlock(
            new Equation(
                first,
                isByParameter ? Over(Slope(B), Slope(Theta)) : Show(derived.CumulantFirst),
                Also(derived.Mean)
            ),
            new Equation(
                second,
                isByParameter ? Over(Slope(Mu), Slope(Theta)) : Show(derived.CumulantSecond),
                Also(derived.VarianceOfParameter)
            )
        );
        if (derived.VarianceFunction is not { } variance)
        {
            yield return new Paragraph(
                $"No closed form gives {P} from the mean{Range(Mu, derived.MeanRange)}, so the variance "
                    + $"function {letters.Variance} is {second} at the {P} that is found numerically."
            );
            yield break;
        }

        yield return new Paragraph($"In terms of the mean{Range(Mu, derived.MeanRange)},");
        yield return new MathBlock(
            new Equation(P, Show(derived.ParameterOfMean)),
            new Equation(letters.Variance, Show(variance)),
            new Equation(
                M($"Var[{letters.Observed}]"),
                derived.Scale == Number.One ? null : Show(derived.Scale * variance)
            )
        );
    }

    private IEnumerable<Block> CanonicalLink()
    {
        yield return new Heading(level, "The canonical link");
        if (derived.CanonicalLink is not { } link)
        {
            yield return new Paragraph(
                $"It undoes {M($"{B}′")}, and has no closed form. The generated code solves "
                    + $"{M($"{B}′({Theta}) = {Mu}")} by Newton’s method inside a bracket, which is safe "
                    + $"because the mean rises with {Theta}."
            );
            yield break;
        }

        yield return new Paragraph($"It undoes {M($"{B}′")}, and so takes the mean to the natural parameter:");
        yield return new MathBlock(new Equation(Theta, M($"({B}′)^{Negative(new Numeral("1"))}({Mu})"), Show(link)));
        if (derived.CanonicalFactor != 1)
        {
            yield return new Paragraph(
                $"A fit drops the factor {Notation.Of(derived.CanonicalFactor)}, and uses "
                    + $"{letters.Show(link / derived.CanonicalFactor)}."
            );
        }
    }

    private IEnumerable<Block> UnitDeviance()
    {
        Notation best = M($"{Theta}_s");
        yield return new Heading(level, "The deviance");
        yield return new Paragraph(
            $"A row is fitted best at the {best} whose mean is {letters.Observed} itself. The unit deviance "
                + $"is {M($"2{letters.Scale}")} times the fall in {LogDensity} from there:"
        );
        yield return new MathBlock(
            new Equation(
                Deviance,
                Times(
                    new Numeral("2"),
                    new Terms([
                        (false, Times(letters.Observed, Minus(best, Theta))),
                        (true, M($"{B}({best})")),
                        (false, M($"{B}({Theta})")),
                    ])
                ),
                Show(derived.UnitDeviance)
            )
        );
        Prose? numeric = derived.UnitDeviance is null ? Prose.Of($"Here {best} is found numerically.") : null;
        Prose? edge = family.IsDiscrete
            ? Prose.Of($"Where {letters.Observed} lies at an end of the mean’s range, the limit is taken.")
            : null;
        yield return new Paragraph(
            Prose.Join(
                " ",
                numeric,
                edge,
                Prose.Of($"A fit’s deviance is the sum over its rows, each times its prior weight.")
            )
        );
    }

    /// <summary>What is asked of the response itself, where the theory speaks only of its statistic.</summary>
    private IEnumerable<Block> OfResponse()
    {
        var section = new ResponseSection(
            derived.General!,
            letters,
            new Displays(
                letters,
                [family.Response.Symbol, family.Parameter.Symbol, .. family.Symbols.Select(symbol => symbol.Symbol)]
            )
        );
        return
        [
            new Heading(level, "The distribution function"),
            .. section.DistributionFunction(),
            .. letters.StatisticIsResponse
                ? []
                : (Block[])
                    [
                        new Heading(level, "The mean and the variance of the response"),
                        new Paragraph($"A prediction is of {Y} itself, and not of {letters.Observed}."),
                        .. section.Moments(),
                    ],
        ];
    }

    private IEnumerable<Block> Variance() =>
        [
            new Heading(level, "The variance"),
            new Paragraph(Variables()),
            new Paragraph(
                $"No density is assumed, only that {M($"Var[{Y}] = {letters.Scale} {letters.Variance}")} at "
                    + $"the mean {Mu}. The dispersion {letters.Scale} is estimated, and"
            ),
            new MathBlock(new Equation(letters.Variance, Show(derived.VarianceFunction))),
        ];

    private IEnumerable<Block> QuasiLikelihood()
    {
        (Notation t, Notation v) = (letters['t'], letters['V']);
        yield return new Heading(level, "The quasi-likelihood");
        yield return new Paragraph(
            $"An exponential family with this variance would have the score "
                + $"{Over(Minus(Y, Mu), Times(letters.Scale, letters.Variance))} in {Mu}. Its integral, "
                + $"{Over(Minus(Times(Y, Theta), B), letters.Scale)}, stands in for the log-likelihood, "
                + $"and {Theta} is the canonical link."
        );
        yield return new MathBlock(
            new Equation(Theta, M($"∫{Over(M($"d{Mu}"), letters.Variance)}"), Show(derived.CanonicalLink)),
            new Equation(
                B,
                M($"∫{Over(M($"{Mu} d{Mu}"), letters.Variance)}"),
                Show(derived.CumulantOfParameter?.Replace(family.Parameter.Symbol, derived.Mu)),
                Show(derived.Cumulant)
            )
        );
        yield return new Heading(level, "The deviance");
        yield return new Paragraph(
            $"The unit deviance is {M($"2{letters.Scale}")} times the fall in the quasi-likelihood from its "
                + $"greatest value, at {M($"{Mu} = {Y}")}:"
        );
        yield return new MathBlock(
            new Equation(
                Deviance,
                M($"2∫_{Mu}^{Y} {Over(Minus(Y, t), M($"{v}({t})"))} d{t}"),
                Show(derived.UnitDeviance)
            )
        );
        yield return new Paragraph(
            derived.UnitDeviance is null
                ? Prose.Of($"No closed form was found for these integrals, so they are computed numerically.")
                : Prose.Of($"Where a denominator or the argument of a logarithm is 0, the limit is taken.")
        );
    }

    /// <summary>A name of several letters stands apart from the d before it.</summary>
    private static Notation Word(Notation name) =>
        name is Name { Text: var text } && !Letters.IsLetter(Letters.Split(text).Stem) ? M($"({name})") : name;

    /// <summary>Null where an end is only known as a limit.</summary>
    private static Prose? Range(Notation variable, DeclaredSet set) =>
        set
            .Lower.Parts()
            .Concat(set.Upper.Parts())
            .OfType<Invocation>()
            .All(call => MathFunction.ByName.ContainsKey(call.Function.Name))
            ? Prose.Of($" {M($"{variable} ∈ {Alphabet.Show(set)}")}")
            : null;
}
