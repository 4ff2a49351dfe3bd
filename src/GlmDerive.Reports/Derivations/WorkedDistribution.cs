using GlmDerive.Algebra;
using GlmDerive.Compiler;
using GlmDerive.Families;
using GlmDerive.Reports.Documents;
using static GlmDerive.Algebra.Notation;
using static GlmDerive.Reports.Documents.Formula;

namespace GlmDerive.Reports.Derivations;

/// <summary>A distribution's derivation, step by step as a teacher would write it.</summary>
internal sealed class WorkedDistribution
{
    private readonly DistributionDerivation derived;
    private readonly DistributionDeclaration declared;
    private readonly Symbol[] symbols;
    private readonly Alphabet letters;
    private readonly int level;

    /// <param name="derived">The distribution.</param>
    /// <param name="level">The level of its headings.</param>
    public WorkedDistribution(DistributionDerivation derived, int level = 1)
    {
        (this.derived, declared, this.level) = (derived, derived.Declaration, level);
        symbols =
        [
            declared.Response.Symbol,
            .. declared.Parameters.Concat(declared.Known).Select(symbol => symbol.Symbol),
        ];
        letters = new Alphabet(symbols, [declared.Response.Symbol]);
    }

    public string Title => $"The {DeclaredName.Spoken(declared.Name)} distribution";

    private Notation Y => letters.Show(declared.Response.Symbol);

    private Notation Density => M($"{letters['f']}({Y})");

    private Notation LogDensity => letters['ℓ'];

    /// <param name="plots">Shown after the density.</param>
    public IEnumerable<Block> Blocks(params Block[] plots)
    {
        var displays = new Displays(letters, symbols);
        var response = new ResponseSection(derived, letters, displays);
        return Legend.AddedTo([
            .. declared.Summary == "" ? [] : (Block[])[new Paragraph($"{declared.Summary}")],
            .. AsRead(displays),
            .. plots,
            .. Derivatives(displays),
            new Heading(level, "The distribution function"),
            .. response.DistributionFunction(),
            new Heading(level, "The mean and the variance"),
            .. response.Moments(),
            .. ExponentialForm(displays),
            .. Fitting(),
            .. CheckSection.Of(derived, letters, level),
        ]);
    }

    private List<Block> AsRead(Displays displays)
    {
        Prose? where = declared.Where is null ? null : Prose.Of($", where {letters.Show(declared.Where)}");
        Prose? normalised =
            !declared.IsProportional ? null
            : derived.Normaliser is null ? Prose.Of($"The normaliser was found in closed form.")
            : $"No closed form was found for the normaliser, so it is computed, with its derivatives.";
        return
        [
            new Heading(level, declared.IsDiscrete ? "The probability function" : "The density"),
            new Paragraph(
                Prose.Join(
                    " ",
                    [
                        $"The response is {letters.Membership(declared.Response)}{where}. The "
                            + $"{(declared.Parameters.Count == 1 ? "parameter is" : "parameters are")} "
                            + $"{Prose.List(declared.Parameters.Select(letters.Membership))}.",
                        .. declared.Known.Select(letters.Supplied),
                        normalised,
                        letters.NoteOn("fFℓ" + (derived.ExponentialForm is null ? "" : "TθAc")),
                    ]
                )
            ),
            .. displays.Of([
                .. declared.Masses.Select(mass => (M($"Pr({Y} = {letters.Show(mass.At)})"), mass.Probability)),
                (Density, derived.Density),
            ]),
        ];
    }

    private List<Block> Derivatives(Displays displays)
    {
        Notation[] by = [.. declared.Parameters.Select(parameter => Differential(letters.Show(parameter.Symbol)))];
        IEnumerable<(Notation, Expr)> hessian = by.SelectMany(
            (row, i) =>
                by.Select((column, j) => (column, j))
                    .Skip(i)
                    .Select(entry =>
                        (
                            Over(
                                M($"∂^2{LogDensity}"),
                                i == entry.j && row is Row { Items: [var sign, var name] }
                                    ? M($"{sign}{name}^2")
                                    : M($"{row} {entry.column}")
                            ),
                            derived.Hessian[i][entry.j]
                        )
                    )
        );
        return
        [
            new Heading(level, "The score and the Hessian"),
            new Paragraph(
                $"Take the logarithm, "
                    + $"{M($"{LogDensity} = ln {Density}")}"
                    + $"{(declared.Masses.Count > 0 ? ", or at a mass that of the mass" : "")}."
            ),
            .. displays.Of((LogDensity, WithConstantsJoined(derived.LogDensity))),
            new Paragraph($"The score is its derivative in each parameter."),
            .. displays.Of(by.Zip(derived.Score, (name, score) => (Over(M($"∂{LogDensity}"), name), score))),
            new Paragraph(
                $"The Hessian holds the second derivatives, and is symmetric. "
                    + $"Where a formula is 0/0, its limit is taken."
            ),
            .. displays.Of(hessian),
        ];
    }

    /// <summary>ln(2π), and not ln 2 + ln π.</summary>
    private Expr WithConstantsJoined(Expr sum) =>
        Sum.Of([
            .. sum.Terms.Where(term => !term.IsConstant),
            Logarithms.Join(Sum.Of(sum.Terms.Where(term => term.IsConstant)), derived.Simplifier.Assumptions),
        ]);

    private List<Block> ExponentialForm(Displays displays)
    {
        var heading = new Heading(level, "The exponential form");
        if (derived.ExponentialForm is not { } form)
        {
            return
            [
                heading,
                new Paragraph(
                    derived.SupportMoves
                        ? Prose.Of($"There is none, since the support moves with the parameters.")
                        : $"None was found: {LogDensity} does not separate into products of a function of "
                            + $"{Y} and a function of the parameters."
                ),
            ];
        }

        Notation Numbered(char letter, int index) => new Lowered(letters[letter], new Numeral($"{index + 1}"));
        Notation Statistic(int index) => M($"{Numbered('T', index)}({Y})");
        Notation baseMeasure = M($"{letters['c']}({Y})");
        var whole = new Terms([
            .. form.Statistics.Select((_, index) => (false, Times(Numbered('θ', index), Statistic(index)))),
            (true, letters['A']),
            (false, baseMeasure),
        ]);
        return
        [
            heading,
            new Paragraph(
                $"It is an exponential family in all its parameters together: "
                    + $"{M($"{LogDensity} = {whole}")}. So data bear on the parameters only through the "
                    + $"{(form.Statistics.Count == 1 ? "total of the statistic" : "totals of the statistics")}."
            ),
            new MathBlock([
                .. form.Statistics.Select(
                    (statistic, index) => new Equation(Statistic(index), letters.Show(statistic))
                ),
                new Equation(baseMeasure, letters.Show(WithConstantsJoined(form.BaseMeasure))),
            ]),
            .. displays.Of([
                .. form.NaturalParameters.Select((natural, index) => (Numbered('θ', index), natural)),
                (letters['A'], form.LogPartition),
            ]),
        ];
    }

    private List<Block> Fitting() =>
        [
            new Heading(level, "Fitting"),
            new Paragraph(
                $"Each parameter may have a formula of its own, through a link. A fit maximises the sum of "
                    + $"{LogDensity} over the rows by Newton’s method, with the score and the Hessian "
                    + $"carried to the coefficients by the chain rule. The default "
                    + $"{(declared.Parameters.Count == 1 ? "link gives" : "links give")} "
                    + $"{Prose.List(declared.Parameters.Select(parameter => Prose.Of($"{LinkOf(parameter)}")))}."
            ),
            .. Caution(derived.Support.Has, names =>
                $"An end of the support moves with {names}. The maximum may lie where that end meets a row, and "
                + $"there the score is not 0: Newton’s method need not reach it, and standard errors from the "
                + $"Hessian do not hold."
            ),
            .. Caution(
                parameter => derived.Breaks.Any(place => place.Has(parameter)),
                names =>
                    $"The density’s formula changes at a point that moves with {names}. If it has a kink or a jump "
                    + $"there, so has the likelihood wherever that point meets a row: Newton’s method may then stall, "
                    + $"and the Hessian, which holds only between such points, may give wrong standard errors."
            ),
        ];

    /// <summary>A paragraph about the parameters that pass a test, if any do.</summary>
    private Block[] Caution(Func<Symbol, bool> concerns, Func<Prose, Prose> text) =>
        declared.Parameters.Select(parameter => parameter.Symbol).Where(concerns).ToArray() is { Length: > 0 } found
            ? [new Paragraph(text(Prose.List(found.Select(symbol => Prose.Of($"{letters.Show(symbol)}")))))]
            : [];

    /// <summary>A link that the declaration names, or else the one that the parameter's set implies.</summary>
    private Notation LinkOf(DeclaredSymbol parameter)
    {
        (Symbol p, DeclaredSet set) = (parameter.Symbol, parameter.Set);
        Expr fromBelow = Constant.InfiniteSign(set.Lower) == 0 ? p - set.Lower : 1,
            fromAbove = Constant.InfiniteSign(set.Upper) == 0 ? set.Upper - p : 1;
        return declared.Links.FirstOrDefault(link => link.Parameter == p) is { } named
            ? M($"{new Words(named.Name)}({letters.Show(p)})")
            : letters.Show(
                fromBelow == fromAbove ? p
                : fromBelow == Number.One ? -Expr.Ln(fromAbove)
                : Expr.Ln(fromBelow / fromAbove)
            );
    }

    /// <summary>A name of several letters stands apart from the ∂ before it.</summary>
    private static Notation Differential(Notation name) =>
        name is Name { Text: var text } && !Letters.IsLetter(Letters.Split(text).Stem)
            ? M($"∂({name})")
            : M($"∂{name}");
}
