using System.Globalization;
using System.Numerics;
using static GlmDerive.Algebra.Notation;

namespace GlmDerive.Algebra;

/// <summary>Chooses the order of terms and factors, and what goes under the fraction bar.</summary>
/// <param name="variables">They lead a sum and end a product.</param>
/// <param name="keepsStructure">
/// What is printed must parse to the same expression, and not only to an equal one.
/// </param>
internal sealed class Layout(Symbol[] variables, bool keepsStructure)
{
    private const double AnyDegree = 100;

    private readonly bool hasOwnE = variables.Any(symbol => symbol.Name == "e");

    public Notation Of(Expr expr) =>
        expr switch
        {
            Sum => new Terms([
                .. Ordered([.. expr.Terms.Select(term => Turned(term, isAlone: false))])
                    .Select(term => (term.Coefficient.Sign < 0, Unsigned(term))),
            ]),
            _ => Turned(expr, isAlone: true) switch
            {
                Sum sum => Of(sum),
                { Coefficient.Sign: < 0 } term => new Terms([(true, Unsigned(term))]),
                var term => Unsigned(term),
            },
        };

    /// <summary>
    /// Moves a sign or a number across a bracket: (−y − k)x is −(y + k)x, −a(μ − 2y) is a(2y − μ), and 2(x/2 + y/2) is
    /// x + y.
    /// </summary>
    private Expr Turned(Expr term, bool isAlone)
    {
        if (keepsStructure || term is not Product)
        {
            return term;
        }

        Expr Scaled(Expr sum, Rational by) =>
            Product.Of([
                .. term.Factors.Where(factor => factor != sum),
                by,
                Sum.Of(sum.Terms.Select(part => part / by)),
            ]);

        Expr[] sums = [.. term.Factors.OfType<Sum>()];
        return Array.Find(sums, sum => sum.Terms.All(part => part.Coefficient.Sign < 0)) is { } negative
                ? Scaled(negative, -1)
            : !isAlone ? term
            : term.Operands is [Number, Sum only]
            && only.Terms.Select(part => part.Coefficient.Magnitude).Aggregate(Rational.CommonDivisor) is var common
            && common != 1
            && (common * term.Coefficient).IsInteger
                ? Scaled(only, common)
            : term.Coefficient.Sign < 0
            && sums.Where(sum =>
                    sum.Terms.Any(part => part.Coefficient.Sign < 0)
                    && !(sum.Terms.Count == 2 && sum.Terms[0] == Number.One)
                )
                .ToArray()
                is [var mixed, ..]
                ? Scaled(mixed, -1)
            : term;
    }

    /// <summary>
    /// The total power of the symbols that multiply a term; a function or a bracket counts for more than any.
    /// </summary>
    private static double Degree(Expr term) =>
        term.Factors.Sum(factor =>
            factor.AsPower switch
            {
                (Symbol, Number power) => Math.Max(power.Value.ToDouble(), 0),
                _ => factor.IsConstant ? 0 : AnyDegree,
            }
        );

    /// <summary>
    /// The degrees of the terms of a polynomial in one exponential, such as e^θ; null for any other sum.
    /// </summary>
    private static double[]? Rates(IReadOnlyList<Expr> terms)
    {
        Expr[] exponents =
        [
            .. terms.Select(term =>
                term.Factors.OfType<Power>().FirstOrDefault(power => power.IsExponential)?.Exponent ?? 0
            ),
        ];
        Expr[] units =
        [
            .. exponents
                .Where(exponent => exponent != Number.Zero)
                .Select(exponent => exponent.WithoutCoefficient())
                .Distinct(),
        ];
        bool isPolynomial =
            units is [Symbol unit]
            && terms.All(term =>
                term.Factors.All(factor => !factor.Has(unit) || factor is Power { IsExponential: true })
            );
        return isPolynomial && exponents.Distinct().Count() > 2
            ? [.. exponents.Select(exponent => exponent.Coefficient.ToDouble())]
            : null;
    }

    /// <summary>
    /// As in θ² + 4θ + 2, μ + μ²/k, y + 1 and 1 + e^θ. A sum opens with a positive term if it has one.
    /// </summary>
    private List<Expr> Ordered(IReadOnlyList<Expr> terms)
    {
        int direction = terms.Any(term => term is Number) || terms.Any(term => Degree(term) >= AnyDegree) ? -1 : 1;
        bool opensWithOne = terms.Count == 2 && terms[0] == Number.One && terms[1] is not Symbol;
        List<Expr> ordered =
            opensWithOne ? [.. terms]
            : !keepsStructure && Rates(terms) is { } rates
                ?
                [
                    .. terms
                        .Select((term, index) => (term, Rate: rates[index]))
                        .OrderByDescending(ranked => ranked.Rate)
                        .Select(ranked => ranked.term),
                ]
            :
            [
                .. terms
                    .OrderByDescending(term => variables.Count(term.Has))
                    .ThenBy(term => Array.FindIndex(variables, term.Has))
                    .ThenBy(term =>
                        term is Number ? 2
                        : term.IsConstant ? 1
                        : 0
                    )
                    .ThenBy(term => term.Coefficient.Sign < 0 && Degree(term) >= AnyDegree)
                    .ThenBy(term => direction * Math.Min(Degree(term), AnyDegree))
                    .ThenBy(term => term.Size),
            ];
        int opener = Math.Max(ordered.FindIndex(term => term.Coefficient.Sign > 0), 0);
        return [ordered[opener], .. ordered.Where((_, index) => index != opener)];
    }

    private Notation Unsigned(Expr term)
    {
        Rational coefficient = term.Coefficient.Magnitude;
        List<Notation> top = [.. Whole(coefficient.Numerator)],
            bottom = [.. Whole(coefficient.Denominator)];
        Expr[] factors =
        [
            .. term
                .Factors.Where(factor => factor is not Number)
                .OrderBy(Place)
                .ThenBy(factor =>
                    keepsStructure ? Array.FindLastIndex(variables, factor.AsPower.Base.Has) : Lateness(factor)
                ),
        ];
        bool hasTop = !keepsStructure && factors.Any(factor => factor.AsPower.Exponent.Coefficient.Sign > 0);
        foreach (Expr factor in factors)
        {
            bool divides =
                factor is Power { IsExponential: false, Exponent: { Coefficient.Sign: < 0 } exponent }
                && (exponent is Number || hasTop);
            (divides ? bottom : top).Add(
                divides ? Raise(factor.AsPower.Base, -factor.AsPower.Exponent) : Single(factor)
            );
        }

        return bottom.Count == 0 ? Together(top) : new Fraction(Together(top), Together(bottom));
    }

    /// <summary>
    /// The first variable ends a product, as in θx, after the other variables and all that is not one.
    /// </summary>
    private int Lateness(Expr factor) =>
        Array.FindIndex(variables, factor.AsPower.Base.Has) is >= 0 and var index ? variables.Length - index : 0;

    /// <summary>
    /// Constants, words, letters, other powers, brackets, roots, exponentials, functions. A binomial coefficient leads.
    /// </summary>
    private static int Place(Expr factor) =>
        factor.AsPower switch
        {
            _ when factor is Power { IsExponential: true } => 6,
            (Invocation call, _) => call.Function.Name == "choose" ? 0 : 7,
            (Conditional or Accumulation, _) => 8,
            (_, Number power) when power.Value.Magnitude == new Rational(1, 2) => 5,
            (Number or Constant, _) => 0,
            (Symbol symbol, Number) => Letters.IsLetter(Letters.Split(symbol.Name).Stem) ? 2 : 1,
            (Symbol, _) => 3,
            _ => 4,
        };

    private static Notation[] Whole(BigInteger value) =>
        value.IsOne ? [] : [new Numeral(value.ToString(CultureInfo.InvariantCulture))];

    private static Notation Together(List<Notation> factors) =>
        factors.Count switch
        {
            0 => new Numeral("1"),
            1 => factors[0],
            _ => new Factors(factors),
        };

    private Notation Raise(Expr root, Expr exponent) =>
        exponent == Number.One ? Of(root)
        : exponent == new Rational(1, 2) ? new Root(Of(root))
        : new Raised(Of(root), Of(exponent));

    private Notation Single(Expr factor) =>
        factor switch
        {
            Symbol symbol => new Name(symbol.Name),
            _ when factor.AsPower.Base == Constant.E && hasOwnE => new Applied("exp", [Of(factor.AsPower.Exponent)]),
            Constant constant => new NamedConstant(constant),
            Power { IsExponential: true } power => new Exponential(Of(power.Exponent)),
            Power power => Raise(power.Base, power.Exponent),
            Invocation call => new Applied(call.Function.Name, [.. call.Operands.Select(Of)]),
            Condition { Left.IsConstant: true, Relation: Relation.Less or Relation.LessOrEqual } bound
                when !keepsStructure => new Row([
                Of(bound.Right),
                new Mark(bound.Relation == Relation.Less ? '>' : '≥'),
                Of(bound.Left),
            ]),
            Condition condition => new Related(Of(condition.Left), condition.Relation, Of(condition.Right)),
            Conditional choice => new Cases(Of(choice.Test), Of(choice.Then), Of(choice.Otherwise)),
            Accumulation over => new Accumulated(
                over is Series,
                new Layout([over.Index, .. variables], keepsStructure).Of(over.Body),
                Of(over.Index),
                Of(over.Lower),
                Of(over.Upper)
            ),
            _ => Of(factor),
        };
}
