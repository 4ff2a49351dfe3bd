namespace GlmDerive.Algebra;

/// <summary>
/// Simplifies under assumptions, by steps that each end: split logarithms and powers from the inside out, then take the
/// shortest of a few fixed arrangements.
/// </summary>
public sealed class Simplifier(Assumptions assumptions)
{
    private const long StepsOfOneArrangement = 150_000;

    private readonly Dictionary<Expr, Expr> split = [];

    public Assumptions Assumptions => assumptions;

    /// <summary>Sums that stay as they were written inside a logarithm or a root.</summary>
    public Func<Expr, bool> KeepsSum { get; init; } = _ => false;

    public Expr Simplify(Expr expr) => Arrange(Split(expr));

    /// <summary>
    /// One fraction in lowest terms, factored; or the expression as it is, where that is too much work.
    /// </summary>
    public Expr Factor(Expr expr) =>
        Work.Attempt(StepsOfOneArrangement, () => Factoring.Factor(expr, assumptions)) ?? expr;

    /// <summary>Splits every logarithm, power and absolute value, and arranges every argument.</summary>
    public Expr Split(Expr expr)
    {
        if (!split.TryGetValue(expr, out Expr? result))
        {
            split[expr] = result = (expr is Accumulation or Condition ? expr : expr.Map(Split)) switch
            {
                Accumulation accumulation => accumulation.Over(
                    new Simplifier(assumptions.Inside(accumulation)) { KeepsSum = _ => true }.Split(accumulation.Body)
                ),
                Power { IsExponential: true } power => Powers.Split(power.Base, Arrange(power.Exponent), assumptions),
                Power { IsWhole: false } power => Powers.Split(
                    FactorArgument(power.Base),
                    Arrange(power.Exponent),
                    assumptions
                ),
                Invocation call when call.Function == MathFunction.Ln => Logarithms.Split(
                    FactorArgument(call.Argument),
                    assumptions
                ),
                Invocation call when call.Function == MathFunction.Abs => Powers.Absolute(
                    FactorArgument(call.Argument),
                    assumptions
                ),
                Invocation call
                    when Identities.IsHyperbolic(call) && call.Argument.Parts().Exists(Logarithms.IsLogarithm) => Split(
                    call.Function.Definition!(call.Operands)
                ),
                Invocation call => call.Map(Arrange),
                var other => other,
            };
        }

        return result;
    }

    /// <summary>A sum over logarithms, each with its simplified coefficient, and a simplified remainder.</summary>
    public Expr CollectLogarithms(Expr expr) =>
        Sum.Of(
            Expansion
                .Collect(expr, HoldsLogarithmLinearly)
                .Select(term =>
                    (term.Part == Number.One ? Shortest(term.Coefficient) : Factor(term.Coefficient)) * term.Part
                )
        );

    private static bool HoldsLogarithmLinearly(Expr expr) =>
        expr is Sum or Product
            ? expr.Operands.Any(HoldsLogarithmLinearly)
            : Logarithms.IsLogarithm(expr) || MathFunction.LogGamma.ArgumentOf(expr) is not null;

    /// <summary>Fewest symbols first, since a form that lacks one shows that the value does not depend on it.</summary>
    private static Expr Best(IEnumerable<Expr> forms) =>
        forms.OrderBy(form => form.Parts().OfType<Symbol>().Distinct().Count()).ThenBy(Length).First();

    /// <summary>Roughly the ink that it takes: a minus sign or a fraction bar is no more than a plus.</summary>
    private static int Length(Expr expr) =>
        expr switch
        {
            Number number => number.Value == -1 ? 0 : 1,
            Product => expr.Operands.Sum(Length),
            Sum => expr.Operands.Sum(term => Math.Max(Length(term), 1)) + expr.Operands.Count - 1,
            _ => expr.Operands.Sum(Length) + (expr is Power ? 0 : 1),
        };

    private Expr FactorArgument(Expr argument) =>
        Product.Of(
            argument.Factors.Select(factor =>
                factor.AsPower is not (Sum sum, var exponent) ? factor
                : (KeepsSum(sum) ? Factoring.TakeOutCommonFactors(sum) : Factor(sum)) is var factored
                && exponent is Number { Value.IsInteger: true }
                    ? factored.Pow(exponent)
                : factor
            )
        );

    private Expr Arrange(Expr expr) =>
        expr.Operands.Count == 0 ? expr
        : HoldsLogarithmLinearly(expr) ? Best([CollectLogarithms(expr), Shortest(expr)])
        : Shortest(expr);

    private Expr Shortest(Expr expr)
    {
        Expr factored = Factor(expr);
        List<Expr> forms = [factored];
        if (expr is Sum)
        {
            forms.Add(expr.Map(Factor));
        }

        if (
            factored.Size < 60
            && factored.Factors.All(factor =>
                factor is not Power { Base: Sum } power || power.Exponent.Coefficient.Sign < 0
            )
        )
        {
            forms.Add(Expansion.Expand(factored));
        }

        foreach (
            Expr other in new[]
            {
                Identities.ByTangents(factored),
                Identities.ByPythagoras(factored),
                Work.Attempt(StepsOfOneArrangement, () => Identities.Rationalised(factored)) ?? factored,
            }
        )
        {
            if (other != factored)
            {
                forms.Add(Factor(other));
            }
        }

        forms.Add(expr);
        return Best(forms);
    }
}
