using GlmDerive.Algebra;
using GlmDerive.Compiler;

namespace GlmDerive.Reports.Derivations;

/// <summary>
/// What one row adds to a fit under a link. Each formula is in whichever of μ, the declared parameter and η make it
/// short, and all follow from two slopes, dμ/dη and dθ/dη = (dμ/dη)/V. Where V is long, they hold
/// <see cref="Lettering.VarianceSymbols"/> in its place.
/// </summary>
/// <param name="MeanSlope">dμ/dη.</param>
/// <param name="ScoreFactor">The score is this times T − μ.</param>
/// <param name="Weight">The expected information.</param>
/// <param name="Bend">θ″/θ′, by η. The observed information is the weight less this times the score.</param>
/// <param name="ObservedWeight">The same in one piece.</param>
internal sealed record LinkTerms(Expr MeanSlope, Expr ScoreFactor, Expr Weight, Expr Bend, Expr ObservedWeight)
{
    private const long Steps = 2_000_000;

    /// <summary>In nodes.</summary>
    private const int LongestVariance = 30;

    /// <summary>θ is linear in η.</summary>
    public bool IsCanonical => Bend == Number.Zero;

    /// <summary>Null if they are too much work to write out.</summary>
    public static LinkTerms? Of(FamilyDerivation derived, UsedLink link, Lettering letters) =>
        Work.Attempt(
            Steps,
            () =>
            {
                (Symbol mu, Symbol p, Symbol eta, (Symbol v, Symbol vSlope)) = (
                    derived.Mu,
                    derived.Declaration.Parameter.Symbol,
                    letters.SymbolFor('η'),
                    letters.VarianceSymbols
                );
                Expr Plain(Expr formula) => derived.Simplifier.Factor(derived.Simplifier.Split(formula));
                Expr Tidy(Expr formula) => derived.Tidy(formula)!;

                Expr scale = derived.Declaration.IsQuasi ? letters.SymbolFor('φ') : derived.Scale;
                Expr written =
                    !link.IsAroundParameter && derived.VarianceFunction is { Size: <= LongestVariance } ofMean
                        ? ofMean
                        : derived.VarianceOfParameter;
                Expr variance = written.Size <= LongestVariance ? written : v;
                Expr meanByParameter = derived.Declaration.IsQuasi
                    ? 1
                    : variance * Plain(derived.NaturalParameter!.Derivative(p));
                Expr slope = Plain(
                    link.Derivation is null ? derived.CanonicalFactor * variance
                    : link.Function(derived) is { } function ? 1 / function.Derivative(link.Argument(derived))
                    : link.Inverse(eta)!.Derivative(eta)
                );
                Expr meanSlope = link.IsAroundParameter ? Plain(meanByParameter * slope) : slope;
                Expr thetaSlope = Plain(meanSlope / variance),
                    weight = Plain(meanSlope * thetaSlope / scale);

                // The chain rule, through each variable that moves with η.
                (Symbol Variable, Expr Rate)[] moving =
                [
                    (eta, 1),
                    (mu, meanSlope),
                    (p, link.IsAroundParameter ? slope : slope / meanByParameter),
                    (v, vSlope * meanSlope),
                ];
                Expr inParts = Sum.Of(
                    moving
                        .DistinctBy(path => path.Variable)
                        .Select(path => Plain(thetaSlope.RelativeDerivative(path.Variable) * path.Rate))
                );
                Expr bend = ((Expr[])[Plain(inParts), inParts]).MinBy(form => form.Size)!;

                var observed = new Symbol("T#");
                Expr whole = Plain(
                    weight
                        - (
                            bend
                            * thetaSlope
                            / scale
                            * (observed - (link.IsAroundParameter && variance != v ? derived.Mean : mu))
                        )
                );
                return new LinkTerms(
                    Tidy(meanSlope),
                    Tidy(thetaSlope / scale),
                    Tidy(weight),
                    Tidy(bend),
                    Tidy(whole.Replace(observed, derived.Statistic))
                );
            }
        );
}
