using System.Globalization;
using System.Numerics;
using static GlmDerive.Algebra.Notation;

namespace GlmDerive.Algebra;

/// <summary>Chooses the order of terms and factors, and what goes under the fraction bar.</summary>
internal sealed class Layout(Symbol[] variables)
{
    public Notation Of(Expr expr) => expr switch
    {
        Sum => new Terms([.. Ordered(expr.Terms).Select(term => (term.Coefficient.Sign < 0, Unsigned(term)))]),
        _ when expr.Coefficient.Sign < 0 => new Terms([(true, Unsigned(expr))]),
        _ => Unsigned(expr),
    };

    /// <summary>The total power of the symbols that multiply a term; a function or a bracket counts for more than any.</summary>
    private static double Degree(Expr term) => term.Factors.Sum(factor => factor.AsPower switch
    {
        (Symbol, Number power) => Math.Max(power.Value.ToDouble(), 0),
        _ => factor.IsConstant ? 0 : 100,
    });

    /// <summary>As in θ² + 4θ + 2, μ + μ²/k, y + 1 and 1 + e^θ. A sum opens with a positive term if it has one.</summary>
    private List<Expr> Ordered(IReadOnlyList<Expr> terms)
    {
        int direction = terms[0] is Number || terms.Any(term => Degree(term) >= 100) ? -1 : 1;
        bool opensWithOne = terms.Count == 2 && terms[0] == Number.One && terms[1] is not Symbol;
        List<Expr> ordered = opensWithOne ? [.. terms] :
        [
            .. terms.OrderByDescending(term => variables.Count(term.Has))
                .ThenBy(term => Array.FindIndex(variables, term.Has))
                .ThenBy(term => term is Number ? 2 : term.IsConstant ? 1 : 0)
                .ThenBy(term => term.Coefficient.Sign < 0 && Degree(term) >= 100)
                .ThenBy(term => direction * Degree(term)),
        ];
        int opener = Math.Max(ordered.FindIndex(term => term.Coefficient.Sign > 0), 0);
        return [ordered[opener], .. ordered.Where((_, index) => index != opener)];
    }

    private Notation Unsigned(Expr term)
    {
        Rational coefficient = term.Coefficient.Magnitude;
        List<Notation> top = [.. Whole(coefficient.Numerator)], bottom = [.. Whole(coefficient.Denominator)];
        foreach (Expr factor in term.Factors.Where(factor => factor is not Number).OrderBy(Place).ThenBy(factor => Array.FindLastIndex(variables, factor.AsPower.Base.Has)))
        {
            bool divides = factor is Power { IsExponential: false, Exponent: Number { Value.Sign: < 0 } };
            (divides ? bottom : top).Add(divides ? Raise(factor.AsPower.Base, -factor.AsPower.Exponent) : Single(factor));
        }

        return bottom.Count == 0 ? Together(top) : new Fraction(Together(top), Together(bottom));
    }

    /// <summary>Letters, then brackets, then exponentials and functions.</summary>
    private static int Place(Expr factor) => factor.AsPower.Base switch
    {
        _ when factor is Power { IsExponential: true } => 3,
        Number or Constant => 0,
        Symbol => 1,
        Invocation => 4,
        _ => 2,
    };

    private static Notation[] Whole(BigInteger value) => value.IsOne ? [] : [new Numeral(value.ToString(CultureInfo.InvariantCulture))];

    private static Notation Together(List<Notation> factors) => factors.Count switch
    {
        0 => new Numeral("1"),
        1 => factors[0],
        _ => new Factors(factors),
    };

    private Notation Raise(Expr root, Expr exponent) =>
        exponent == Number.One ? Of(root) : exponent == new Rational(1, 2) ? new Root(Of(root)) : new Raised(Of(root), Of(exponent));

    private Notation Single(Expr factor) => factor switch
    {
        Symbol symbol => new Name(symbol.Name),
        Constant constant => new NamedConstant(constant),
        Power { IsExponential: true } power => new Exponential(Of(power.Exponent)),
        Power power => Raise(power.Base, power.Exponent),
        Invocation call => new Applied(call.Function.Name, [.. call.Operands.Select(Of)]),
        _ => Of(factor),
    };
}
