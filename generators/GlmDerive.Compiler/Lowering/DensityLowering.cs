using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// Lowers the logarithm of a density or of a tail, with its gradient and Hessian. It is put on the log scale first and
/// differentiated there, so that the derivatives share its exponentials and overflow no sooner than it does.
/// </summary>
internal sealed class DensityLowering
{
    /// <summary>Derivatives that take more steps than this are left to be taken at run time.</summary>
    private const long DerivativeSteps = 300_000;

    private readonly DistributionDeclaration declared;
    private readonly StableForms stable;

    public DensityLowering(DistributionDerivation derived)
    {
        declared = derived.Declaration;
        Symbol[] reachEnds =
        [
            .. declared
                .Parameters.Concat(declared.Known)
                .Append(declared.Response)
                .Where(symbol => symbol.Set.IncludesLower || symbol.Set.IncludesUpper)
                .Select(symbol => symbol.Symbol),
        ];
        stable = new StableForms(declared.Response.Symbol, derived.Simplifier.Assumptions) { ReachEnds = reachEnds };
    }

    /// <summary>The value, and its terms in the library's order; null where they have no closed form.</summary>
    public (Expr Value, Expr[]? Terms) Lower(Expr logarithm)
    {
        Expr prepared = stable.Define(logarithm).Rewrite(StableForms.ErrorFunctionTail).Rewrite(OnLogScale);
        return (Finish(prepared), Work.Attempt(DerivativeSteps, () => Terms(prepared)));
    }

    private Expr[]? Terms(Expr logarithm)
    {
        Symbol[] parameters = [.. declared.Parameters.Select(parameter => parameter.Symbol)];
        try
        {
            Expr[] gradient = [.. parameters.Select(parameter => logarithm.Derivative(parameter))];
            IEnumerable<Expr> hessian = gradient.SelectMany(
                (first, k) => parameters.Take(k + 1).Select(parameter => first.Derivative(parameter))
            );
            return [.. new[] { logarithm }.Concat(gradient).Concat(hessian).Select(Finish)];
        }
        catch (NoDerivativeException)
        {
            return null;
        }
    }

    private Expr Finish(Expr expr) => stable.Finish(expr.Rewrite(LogisticFunctions.Define));

    private Expr OnLogScale(Expr part) =>
        part switch
        {
            Power { IsExponential: false, Exponent: not Number } power when HasPositiveBase(power) => Expr.Exp(
                power.Exponent * Logarithm(power.Base)
            ),
            Invocation call when call.Function == MathFunction.Ln => Logarithm(call.Argument),
            _ => part,
        };

    /// <summary>A base of unproved sign is positive all the same, unless its exponent is always whole.</summary>
    private bool HasPositiveBase(Power power) =>
        stable.Assumptions.SignOf(power.Base) is var sign
        && (
            sign > 0
            || (
                sign == 0
                && !SpecialForms.HasIndex(power.Exponent)
                && !(declared.IsDiscrete && power.Exponent.Has(declared.Response.Symbol))
            )
        );

    private Expr Logarithm(Expr positive) =>
        positive == Number.Zero ? Expr.Ln(positive) : OfSums(Logarithms.Split(positive, stable.Assumptions));

    /// <summary>
    /// Turns each logarithm of a sum of exponentials at the top of an expression into a log-sum-exp. That of a ratio of
    /// gammas, which overflow, is split whatever their signs: the ratio is positive, and lgamma is ln |Γ|.
    /// </summary>
    private Expr OfSums(Expr split) =>
        split is Sum or Product or Conditional ? split.Map(OfSums)
        : MathFunction.Ln.ArgumentOf(split) is Sum sum
        && sum.Terms.Any(MayOverflow)
        && sum.Terms.All(term => stable.Assumptions.SignOf(term) > 0)
            ? sum
                .Terms.Select(Logarithm)
                .Aggregate(
                    (a, b) => a == Number.Zero ? LogisticFunctions.Softplus.Of(b) : Primitives.LogAddExp.Of(a, b)
                )
        : MathFunction.Ln.ArgumentOf(split) is { } ratio && ratio.Factors.All(IsPowerOfGamma)
            ? Sum.Of(
                ratio.Factors.Select(factor =>
                    factor.AsPower.Exponent
                    * MathFunction.LogGamma.Of(MathFunction.Gamma.ArgumentOf(factor.AsPower.Base)!)
                )
            )
        : split;

    private static bool IsPowerOfGamma(Expr factor) => MathFunction.Gamma.ArgumentOf(factor.AsPower.Base) is not null;

    private static bool MayOverflow(Expr term) =>
        term.Factors.Any(factor => factor is Power { IsExponential: true } && !factor.IsConstant);
}
