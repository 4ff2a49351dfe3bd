using GlmDerive.Algebra;
using GlmDerive.Compiler;

namespace GlmDerive.Cli.Derivations;

/// <summary>A link as a family uses it.</summary>
/// <param name="Derivation">Null for the family's canonical link.</param>
/// <param name="IsAroundParameter">It applies to the declared parameter.</param>
internal sealed record UsedLink(LinkDerivation? Derivation, bool IsAroundParameter)
{
    public static UsedLink Of(ListedLink listed) => new(listed.Derivation, listed.IsAroundParameter);

    public string Name(FamilyDeclaration family) => (Derivation?.TypedName ?? "canonical") + (IsAroundParameter ? $"({family.Parameter.Name})" : "");

    /// <summary>What it applies to.</summary>
    public Symbol Argument(FamilyDerivation derived) => IsAroundParameter ? derived.Declaration.Parameter.Symbol : derived.Mu;

    /// <summary>η, in the argument or, where that has no closed form, in the parameter; null if neither has one.</summary>
    public Expr? Function(FamilyDerivation derived) => Derivation is { } link
        ? derived.Tidy(link.Function?.Replace(link.Declaration.Mean.Symbol, Argument(derived)))
        : (derived.CanonicalLink ?? derived.NaturalParameter) is { } theta ? theta / derived.CanonicalFactor : null;

    public Expr? Inverse(Symbol eta) => Derivation?.Inverse is { } inverse ? BookForm.Of(inverse, Derivation.Simplifier.Assumptions).Replace(LinkDeclaration.Eta, eta) : null;
}

/// <summary>
/// What one row adds to a fit under a link. Each formula is in whichever of μ, the declared parameter and η have closed forms, and all
/// follow from two slopes, dμ/dη and dθ/dη = (dμ/dη)/V.
/// </summary>
/// <param name="MeanSlope">dμ/dη.</param>
/// <param name="ScoreFactor">The score is this times T − μ.</param>
/// <param name="Weight">The expected information.</param>
/// <param name="Step">The working response is η plus this times T − μ.</param>
/// <param name="Bend">The observed information is the weight less this times T − μ.</param>
/// <param name="ObservedWeight">The same in one piece.</param>
internal sealed record LinkTerms(Expr MeanSlope, Expr ScoreFactor, Expr Weight, Expr Step, Expr Bend, Expr ObservedWeight)
{
    private const long Steps = 2_000_000;

    /// <summary>θ is linear in η.</summary>
    public bool IsCanonical => Bend == Number.Zero;

    /// <summary>Null if they are too much work to write out.</summary>
    public static LinkTerms? Of(FamilyDerivation derived, UsedLink link, Symbol eta, Expr scale) => Work.Attempt(Steps, () =>
    {
        (Symbol mu, Symbol p, Simplifier simplifier) = (derived.Mu, derived.Declaration.Parameter.Symbol, derived.Simplifier);
        Expr Plain(Expr formula) => simplifier.Factor(simplifier.Split(formula));

        // Unsimplified, dμ/dp would hide the factors that cancel against V.
        Expr meanByParameter = derived.Declaration.IsQuasi ? 1 : Plain(derived.VarianceOfParameter * Plain(derived.NaturalParameter!.Derivative(p)));
        bool inParameter = link.IsAroundParameter || derived.VarianceFunction is null;
        Expr variance = inParameter ? derived.VarianceOfParameter : derived.VarianceFunction!;
        Expr slope = Plain(link.Derivation is null ? derived.CanonicalFactor * variance
            : link.Function(derived) is { } function ? 1 / function.Derivative(link.Argument(derived))
            : link.Inverse(eta)!.Derivative(eta));
        Expr meanSlope = link.IsAroundParameter ? Plain(meanByParameter * slope) : slope;
        Expr thetaSlope = Plain(meanSlope / variance);
        Expr byParameter = p == mu ? 0 : thetaSlope.Derivative(p) * (link.IsAroundParameter ? slope : slope / meanByParameter);
        Expr bend = Plain((thetaSlope.Derivative(eta) + (thetaSlope.Derivative(mu) * meanSlope) + byParameter) / scale);
        Expr weight = Plain(meanSlope * thetaSlope / scale);

        var observed = new Symbol("T#");
        Expr whole = Plain(weight - (bend * (observed - (link.IsAroundParameter ? derived.Mean : mu)))).Replace(observed, derived.Statistic);
        Expr Tidy(Expr formula) => derived.Tidy(formula)!;
        return new LinkTerms(Tidy(meanSlope), Tidy(thetaSlope / scale), Tidy(weight), Tidy(1 / meanSlope), Tidy(bend), Tidy(whole));
    });
}
