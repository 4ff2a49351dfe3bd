using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// Takes the logarithm of a density and differentiates it, keeping the groups that its author wrote: (y − μ)/σ stays
/// whole, which reads better and rounds better than one fraction.
/// </summary>
internal static class LogDensities
{
    private const long StepsOfOneTerm = 4_000;

    /// <summary>Past this size a term is not worth trying to shorten.</summary>
    private const int LargestTidied = 120;

    public static Expr Of(Expr density, Assumptions assumptions) =>
        Logarithms.Split(
            Expansion.Define(density, call => call.Function.Slope is null && call.FreeSymbols().All(density.Has)),
            assumptions
        );

    /// <summary>
    /// What is raised to a power that varies smoothly, and so is positive wherever the density has a value.
    /// </summary>
    public static IEnumerable<Expr> PositiveBases(DistributionDeclaration declaration) =>
        declaration
            .Formula.Factors.OfType<Power>()
            .Where(power =>
                declaration.Parameters.Any(parameter => power.Exponent.Has(parameter.Symbol))
                || (!declaration.IsDiscrete && power.Exponent.Has(declaration.Response.Symbol))
            )
            .Select(power => power.Base)
            .Where(root => root is Sum);

    /// <summary>The derivative, term by term, each in the shorter of its forms.</summary>
    public static Expr Derivative(Expr function, Symbol x, Assumptions assumptions) =>
        function is Conditional choice
            ? choice.MapBranches(branch => Derivative(branch, x, assumptions))
            : Sum.Of(
                function.Terms.SelectMany(term =>
                    term is Conditional
                        ? [Derivative(term, x, assumptions)]
                        : term.Derivative(x).Terms.Select(part => Shorter(part, assumptions))
                )
            );

    /// <summary>
    /// Factored, if that is shorter. A square such as (y − μ)² is never multiplied out, since that cancels.
    /// </summary>
    public static Expr Shorter(Expr term, Assumptions assumptions)
    {
        Expr heavy = Product.Of(term.Factors.Where(factor => factor.Parts().Exists(part => part is Accumulation))),
            light = term / heavy;
        if (light.Size > LargestTidied || !light.Factors.Any(factor => factor.AsPower.Base is Sum or Product))
        {
            return term;
        }

        (Expr Whole, Symbol StandIn)[] squared =
        [
            .. light
                .Parts()
                .OfType<Power>()
                .Where(power =>
                    power is { Base: Sum, Exponent: Number { Value.IsEven: true } }
                    && power.Base.Terms.All(part => part.WithoutCoefficient() is Symbol or Invocation)
                )
                .Select(power => power.Base)
                .Distinct()
                .Select((sum, index) => (sum, new Symbol($"{index}#"))),
        ];
        Expr? factored = Work.Attempt(
            StepsOfOneTerm,
            () =>
                squared
                    .Reverse()
                    .Aggregate(
                        Factoring.Factor(
                            squared.Aggregate(light, (rest, kept) => rest.Replace(kept.Whole, kept.StandIn)),
                            assumptions
                        ),
                        (rest, kept) => rest.Replace(kept.StandIn, kept.Whole)
                    )
        );
        return factored is not null && factored.Size < light.Size && WidestSum(factored) <= WidestSum(light)
            ? factored * heavy
            : term;
    }

    private static int WidestSum(Expr expr) => expr.Parts().Max(part => part.Terms.Count);
}
