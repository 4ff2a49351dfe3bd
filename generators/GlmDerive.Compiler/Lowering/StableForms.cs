using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// Rewrites a formula into the library's operations, in forms that keep their digits. These rules decide only how
/// seldom the generated code must turn to higher precision; it bounds its own error either way.
/// </summary>
internal sealed class StableForms(Symbol variable, Assumptions assumptions)
{
    private const int LongestProduct = 4;

    private readonly SpecialForms special = new(assumptions);

    public Assumptions Assumptions => special.Assumptions;

    /// <summary>The symbols that may sit on an end of their sets, where a logarithm is infinite.</summary>
    public IReadOnlyList<Symbol> ReachEnds { get; init; } = [variable];

    /// <summary>Symbols that stand for logarithms of the variable.</summary>
    public IReadOnlyList<Symbol> Logs { get; init; } = [];

    public Expr Lower(Expr formula) => Lower(formula, Finish);

    /// <summary>
    /// For T·θ − b, whose terms cancel unless those with the same function of the variable are gathered.
    /// </summary>
    public Expr LowerGathered(Expr formula) =>
        Lower(formula, expr => Finish(Gather(Gather(expr).Rewrite(part => RelativeLogarithm(part, expr)))));

    /// <summary>Replaces what the library has no operation for.</summary>
    public Expr Define(Expr formula) => special.Define(formula);

    /// <summary>1 ± erf x loses a tail.</summary>
    public static Expr ErrorFunctionTail(Expr part) =>
        part is Sum { Operands: [Number one, var other] }
        && MathFunction.Erf.ArgumentOf(other.WithoutCoefficient()) is { } x
        && other.Coefficient.Magnitude == one.Value.Magnitude
            ? 2 * one * Expr.Exp(Primitives.LogHalfErfc.Of(-other.Coefficient / one.Value * x))
            : part;

    /// <summary>Γ overflows long before its logarithm does.</summary>
    private static Expr LogOfGammas(Expr part)
    {
        Expr[] gammas =
        [
            .. MathFunction
                .Ln.ArgumentOf(part)
                ?.Factors.Where(factor => MathFunction.Gamma.ArgumentOf(factor.AsPower.Base) is not null)
                ?? [],
        ];
        Expr rest = gammas.Length == 0 ? part : ((Invocation)part).Argument / Product.Of(gammas);
        return gammas.Length == 0
            ? part
            : Sum.Of(
                gammas.Select(factor =>
                    factor.AsPower.Exponent * MathFunction.LogGamma.Of(((Invocation)factor.AsPower.Base).Argument)
                )
            ) + Expr.Ln(MathFunction.Abs.Of(rest));
    }

    /// <summary>x in 1 − eˣ, for the term that is −eˣ.</summary>
    private static Expr? SubtractedExponent(Expr term, Rational constant) =>
        term.Coefficient != -constant
            ? null
            : term.WithoutCoefficient() switch
            {
                Invocation call when call.Function == Primitives.Exp => call.Argument,
                Invocation { Operands: [var root, not Number and var exponent] } call
                    when call.Function == Primitives.Pow => exponent * Expr.Ln(root),
                _ => null,
            };

    private static Expr OfSum(Expr sum) =>
        sum.Terms[0] is Number constant
        && sum.Terms.FirstOrDefault(term => SubtractedExponent(term, constant.Value) is not null) is { } subtracted
            ? sum
                - constant
                - subtracted
                - (constant * Primitives.ExpM1.Of(SubtractedExponent(subtracted, constant.Value)!))
            : sum;

    private static Expr OfLogarithm(Invocation log) =>
        log.Argument switch
        {
            Number { Value.Sign: 0 } => -Constant.Infinity,
            Sum { Operands: [var one, ..] } when one == Number.One => Primitives.Log1P.Of(log.Argument - 1),
            var size
                when MathFunction.Abs.ArgumentOf(size) is Sum { Operands: [var one, ..] } sum && one == Number.One =>
                Primitives.Log1P.Of(Primitives.IfLess.Of(sum - 1, -1, -1 - sum, sum - 1)),
            var other when Primitives.ExpM1.ArgumentOf(-other) is { } exponent => Primitives.Log1MExp.Of(exponent),
            _ => log,
        };

    private static Expr WholePower(Expr root, Rational times) =>
        times.Magnitude.Numerator <= LongestProduct
            ? root.Pow(times)
            : (
                Primitives.Whole.Of(WholePower(root, (times.Magnitude / 2).Floor)).Pow(2) * (times.IsEven ? 1 : root)
            ).Pow(times.Sign);

    private Expr Lower(Expr formula, Func<Expr, Expr> finish)
    {
        Expr defined = Define(formula).Rewrite(ErrorFunctionTail).Rewrite(LogOfGammas);
        return new ExponentialScaling(variable, Assumptions, finish).Apply(defined);
    }

    private bool IsLogarithm(Expr factor) =>
        Logs.Contains(factor)
        || (factor is Invocation call && (call.Function == MathFunction.Ln || call.Function == Primitives.Log1P));

    private Expr Gather(Expr expr) =>
        Sum.Of(
            Expansion
                .Collect(expr, factor => factor.Has(variable) || factor.Parts().Exists(IsLogarithm))
                .Select(term => term.Coefficient * term.Part)
        );

    /// <summary>
    /// Beside ln k, ln(k + μ) is better as ln k + ln(1 + μ/k): for a large k the two then cancel exactly.
    /// </summary>
    private Expr RelativeLogarithm(Expr part, Expr whole) =>
        MathFunction.Ln.ArgumentOf(part) is Sum sum
        && sum.SplitTerms(variable) is ({ IsConstant: false } free, var dependent)
        && dependent != Number.Zero
        && whole.Parts().Contains(Expr.Ln(free))
            ? Expr.Ln(free) + Expr.Ln(1 + (dependent / free))
            : part;

    /// <summary>The last step, which leaves only primitives.</summary>
    public Expr Finish(Expr expr) =>
        expr.Rewrite(part =>
                part switch
                {
                    Sum => OfSum(part),
                    Power power => OfPower(power),
                    Product
                        when part.Factors.Where(IsLogarithm).ToArray() is [var log]
                            && MayBeInfinite(log)
                            && !(part / log).IsConstant => Primitives.Times.Of(part / log, log),
                    Invocation call when call.Function == MathFunction.Ln => OfLogarithm(call),
                    Invocation call when call.Function == MathFunction.Gamma => Primitives.Exp.Of(
                        MathFunction.LogGamma.Of(call.Argument)
                    ) * SignOfGamma(call.Argument),
                    Conditional choice => Choose(choice.Test, choice.Then, choice.Otherwise),
                    _ => part,
                }
            )
            .Rewrite(part => part is Condition test ? Choose(test, 1, 0) : part);

    /// <summary>Every lane computes both values, and then takes one.</summary>
    private static Expr Choose(Expr condition, Expr then, Expr otherwise) =>
        condition is not Condition { Left: var left, Right: var right } test
            ? Primitives.IfLess.Of(0, condition, then, otherwise)
            : test.Relation switch
            {
                Relation.Less => Primitives.IfLess.Of(left, right, then, otherwise),
                Relation.LessOrEqual => Primitives.IfLess.Of(right, left, otherwise, then),
                Relation.NotEqual => Primitives.IfLess.Of(0, MathFunction.Abs.Of(left - right), then, otherwise),
                Relation.Equal => Primitives.IfLess.Of(0, MathFunction.Abs.Of(left - right), otherwise, then),
                Relation.And => Choose(left, Choose(right, then, otherwise), otherwise),
                _ => Choose(left, then, Choose(right, then, otherwise)),
            };

    private bool MayBeInfinite(Expr log) =>
        Logs.Contains(log)
        || (
            (ReachEnds.Any(log.Has) || SpecialForms.HasIndex(log))
            && !(
                Primitives.Log1P.ArgumentOf(log) is { } excess
                && (excess is Invocation || Assumptions.SignOf(excess) > 0)
            )
        );

    private Expr SignOfGamma(Expr x) =>
        Assumptions.SignOf(x) > 0
            ? 1
            : Primitives.IfLess.Of(x, 0, Primitives.IfLess.Of(MathFunction.Sin.Of(Constant.Pi * x), 0, -1, 1), 1);

    private Expr OfPower(Power power) =>
        power.Exponent switch
        {
            _ when power.IsExponential => Primitives.Exp.Of(power.Exponent),
            Number { Value: { IsInteger: true } times } => WholePower(power.Base, times),
            Number { Value: var times } when times.Denominator == 2 => (
                WholePower(power.Base, times.Magnitude.Floor) * Primitives.Sqrt.Of(power.Base)
            ).Pow(times.Sign),
            _ when MayAlternate(power) => Primitives.Pow.Of(MathFunction.Abs.Of(power.Base), power.Exponent)
                * Primitives.IfLess.Of(power.Base, 0, MathFunction.Cos.Of(Constant.Pi * power.Exponent), 1),
            _ => Primitives.Pow.Of(power.Base, power.Exponent),
        };

    /// <summary>A negative number has a power only where the exponent is whole, as a sum's index is.</summary>
    private bool MayAlternate(Power power) =>
        power.Base is Number { Value.Sign: < 0 }
        || (
            SpecialForms.HasIndex(power.Exponent)
            && power.Base is Symbol or Product
            && Assumptions.SignOf(power.Base) <= 0
        );
}
