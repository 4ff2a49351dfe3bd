using System.Globalization;
using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// Writes what the library has no operation for in what it has. Special functions, sums and integrals become
/// exponentials of their logarithms, so that a ratio or a logarithm of them does not overflow.
/// </summary>
internal sealed class SpecialForms(Assumptions assumptions)
{
    /// <summary>Each kink doubles the pieces of an integral.</summary>
    private const int MostKinks = 3;

    private const string IndexMark = "#index";

    private readonly Dictionary<(Expr Lower, Expr Upper, int Depth), Symbol> indices = [];

    /// <summary>Knows the ranges of the indices too.</summary>
    public Assumptions Assumptions { get; private set; } = assumptions;

    public static bool HasIndex(Expr expr) =>
        expr.Parts().Exists(part => part is Symbol symbol && symbol.Name.Contains(IndexMark));

    public Expr Define(Expr formula) =>
        formula is Accumulation accumulation ? OfAccumulation(accumulation) : OfFunction(formula.Map(Define));

    private static int Depth(Expr expr) =>
        (expr is Accumulation ? 1 : 0) + expr.Operands.Select(Depth).DefaultIfEmpty().Max();

    /// <summary>Where a choice or an absolute value that is linear in the index changes.</summary>
    private static IEnumerable<Expr> Kinks(Accumulation integral) =>
        integral
            .Body.Parts()
            .Select(part =>
                part is Condition { IsComparison: true } test
                    ? test.Left - test.Right
                    : MathFunction.Abs.ArgumentOf(part)
            )
            .Select(change =>
                change is not null
                && change.FreeSymbols().All(symbol => symbol == integral.Index || integral.Has(symbol))
                    ? Expansion.PolynomialIn(change, integral.Index, 1)
                    : null
            )
            .Select(line => line is [var intercept, var slope] ? -intercept / slope : null)
            .OfType<Expr>()
            .Distinct()
            .Take(MostKinks);

    private Expr OfFunction(Expr part)
    {
        if (part is not Invocation { Function: var function, Operands: var a } || function == Ranges.Held)
        {
            return part;
        }

        return function == Integrals.PowerIntegral
                ? Primitives.IfLess.Of(0, MathFunction.Abs.Of(a[1]), a[0].Pow(a[1]) / a[1], Expr.Ln(a[0]))
            : function == MathFunction.Erfc ? 2 * Expr.Exp(Primitives.LogHalfErfc.Of(a[0]))
            : function == MathFunction.NormalCdf ? Expr.Exp(Primitives.LogHalfErfc.Of(-a[0] / Expr.Sqrt(2)))
            : function == MathFunction.LowerGamma ? Expr.Exp(Primitives.LogLowerGamma.Of(a[0], a[1]))
            : function == MathFunction.UpperGamma ? Expr.Exp(Primitives.LogUpperGamma.Of(a[0], a[1]))
            : function == MathFunction.IncompleteBeta
                ? Expr.Exp(Primitives.LogIncompleteBeta.Of(a[0], a[1], a[2], Complement(a[2])))
            : function == MathFunction.BesselK ? Expr.Exp(Primitives.LogBesselK.Of(a[0], a[1]))
            : function == MathFunction.BesselI ? BesselI(a[0], a[1])
            : Primitives.Of(function) is null && function.Definition is { } definition ? Define(definition(a))
            : part;
    }

    /// <summary>Over one denominator, 1 − x needs no subtraction where x is a share such as ν/(ν + t²).</summary>
    private static Expr Complement(Expr x) => Work.Attempt(20_000, () => Factoring.Factor(1 - x)) ?? 1 - x;

    /// <summary>A negative argument, which needs a whole order, gives the sign (−1)ᵛ.</summary>
    private Expr BesselI(Expr order, Expr x) =>
        Assumptions.SignOf(x) > 0
            ? Expr.Exp(Primitives.LogBesselI.Of(order, x))
            : Expr.Exp(Primitives.LogBesselI.Of(order, MathFunction.Abs.Of(x)))
                * Conditional.Of(Condition.Less(x, 0), MathFunction.Cos.Of(Constant.Pi * order), 1);

    private Expr OfAccumulation(Accumulation accumulation)
    {
        // Indices are renamed apart from every declared symbol, and from those of sums inside or over other ranges.
        (Expr, Expr, int) key = (accumulation.Lower, accumulation.Upper, Depth(accumulation));
        if (!indices.TryGetValue(key, out Symbol? index))
        {
            indices[key] = index = new(
                accumulation.Index.Name.Split('#')[0] + IndexMark + indices.Count.ToString(CultureInfo.InvariantCulture)
            );
            Assumptions = Assumptions.With(index, accumulation.Lower, accumulation.Upper);
        }

        Expr body = Define(accumulation.Body.Replace(accumulation.Index, index));
        Expr weight = Product.Of(
            body.Factors.Where(factor =>
                factor.Has(index)
                && factor.AsPower.Base is not Conditional
                && Assumptions.SignOf(factor.AsPower.Base) > 0
            )
        );
        Expr rest = Product.Of(body.Factors.Except(weight.Factors));
        (Expr outside, Expr factor) = rest.SplitFactors(index);
        Expr logWeight = Logarithms.Split(weight, Assumptions);
        return outside
            * Pieces(
                Define(accumulation.Lower),
                Define(accumulation.Upper),
                accumulation is Integral ? [.. Kinks(accumulation).Select(Define)] : []
            );

        Expr Pieces(Expr lower, Expr upper, Expr[] kinks)
        {
            if (kinks is [var kink, ..])
            {
                Expr cut = MathFunction.Min.Of(MathFunction.Max.Of(kink, lower), upper);
                return Pieces(lower, cut, [.. kinks.Skip(1)]) + Pieces(cut, upper, [.. kinks.Skip(1)]);
            }

            Expr reduction = (accumulation is Integral ? Primitives.Integrate : Primitives.Sum).Of(
                index,
                logWeight,
                factor,
                lower,
                upper
            );
            return Expr.Exp(Primitives.LogScale.Of(reduction)) * Primitives.Total.Of(reduction);
        }
    }
}
