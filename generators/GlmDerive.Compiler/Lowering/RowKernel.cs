using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// The members of the library's <c>RowTerms</c> in one coordinate, lowered: those that every pass needs, and the second
/// derivatives.
/// </summary>
internal sealed record RowKernel(Output[] First, Output[] Second)
{
    /// <summary>The library's <c>LinkParts</c> that it reads.</summary>
    public IEnumerable<string> Parts =>
        new[]
        {
            ("Log", LinkPoint.Log, LinkPoint.LogSlope),
            ("Complement", LinkPoint.Complement, LinkPoint.LogComplement),
        }
            .Where(part =>
                First.Concat(Second).Any(term => term.Formula.Has(part.Item2) || term.Formula.Has(part.Item3))
            )
            .Select(part => part.Item1);

    /// <summary>With derivatives by θ itself.</summary>
    public static RowKernel InTheta(FamilyDerivation derived)
    {
        Coordinate at = derived.InTheta!;
        var stable = new StableForms(at.Variable, derived.Simplifier.Assumptions);
        return new(
            [
                new("Kernel", stable.LowerGathered(Kernel(at))),
                new("Mean", stable.Lower(at.Mean)),
                new("Residual", Residual(derived, at, stable.Lower)),
                new("ThetaSlope", Number.One),
                new("MeanSlope", stable.Lower(at.MeanSlope)),
            ],
            [
                new("ThetaCurvature", Number.Zero),
                new("MeanBend", stable.Lower(at.MeanSlope.RelativeDerivative(at.Variable))),
            ]
        );
    }

    /// <summary>
    /// With derivatives by η, for a variable x that a link gives together with 1 − x, their logarithms and the slopes
    /// of all these.
    /// </summary>
    public static RowKernel ThroughLink(FamilyDerivation derived, Coordinate at)
    {
        Symbol x = at.Variable;
        var stable = new StableForms(x, derived.Simplifier.Assumptions)
        {
            Logs = [LinkPoint.Log, LinkPoint.LogComplement],
        };
        Expr kernel = FromLink(Kernel(at));

        // x′/x and x′/(1 − x) stay modest in a tail where each of their parts underflows.
        bool overX = kernel.Has(LinkPoint.Log) && Divides(x),
            overComplement = kernel.Has(LinkPoint.LogComplement) && Divides(1 - x);
        Expr rest = at.ThetaSlope * (overX ? x : 1) * (overComplement ? 1 - x : 1);
        Expr slope = Combine(LinkPoint.Slope, LinkPoint.LogSlope, LinkPoint.LogComplementSlope);
        Expr curvature = Combine(
            LinkPoint.Slope * LinkPoint.Bend,
            LinkPoint.LogCurvature,
            LinkPoint.LogComplementCurvature
        );
        return new(
            [
                new("Kernel", stable.LowerGathered(kernel)),
                new("Mean", Lower(at.Mean)),
                new("Residual", Residual(derived, at, Lower)),
                new("ThetaSlope", Lower(rest) * slope),
                new("MeanSlope", Lower(at.MeanSlope) * LinkPoint.Slope),
            ],
            [
                new(
                    "ThetaCurvature",
                    Primitives.Whole.Of(Lower(rest))
                        * ((Lower(rest.RelativeDerivative(x)) * LinkPoint.Slope * slope) + curvature)
                ),
                new("MeanBend", (Lower(at.MeanSlope.RelativeDerivative(x)) * LinkPoint.Slope) + LinkPoint.Bend),
            ]
        );

        bool Divides(Expr factor) =>
            at.ThetaSlope.Factors.Any(other =>
                other.AsPower.Base == factor && other.AsPower.Exponent is Number { Value.Sign: < 0 }
            );

        Expr Combine(Expr plain, Expr ofLog, Expr ofComplement) =>
            !overX && !overComplement ? plain : (overX ? ofLog : 0) - (overComplement ? ofComplement : 0);

        Expr Lower(Expr formula) => stable.Lower(FromLink(formula));

        Expr FromLink(Expr formula) =>
            stable
                .Define(formula)
                .Replace(Expr.Ln(1 - x), LinkPoint.LogComplement)
                .Replace(Expr.Ln(x), LinkPoint.Log)
                .Replace(1 - x, LinkPoint.Complement)
                .Rewrite(part =>
                    part is Power { Exponent: not Number } power && power.Base == x
                        ? Expr.Exp(power.Exponent * LinkPoint.Log)
                        : part
                );
    }

    private static Expr Kernel(Coordinate at) => at.Theta is null ? 0 : (Deviances.Observed * at.Theta) - at.Cumulant!;

    /// <summary>
    /// Between two finite ends L and U, T − μ is ((T − L)(U − μ) − (U − T)(μ − L))/(U − L), which keeps its digits at
    /// both.
    /// </summary>
    private static Expr Residual(FamilyDerivation derived, Coordinate at, Func<Expr, Expr> lower)
    {
        (Expr low, Expr high, Expr observed) = (derived.MeanRange.Lower, derived.MeanRange.Upper, Deviances.Observed);
        if (MayBeInfinite(low) || MayBeInfinite(high) || at.Mean is Sum || at.Mean.Size > 30)
        {
            return observed - Primitives.Whole.Of(lower(at.Mean));
        }

        static bool MayBeInfinite(Expr end) => end.Parts().Exists(part => Constant.InfiniteSign(part) != 0);
        Expr Share(Expr distance) => Primitives.Whole.Of(lower(derived.Simplifier.Factor(distance / (high - low))));
        return (lower(observed - low) * Share(high - at.Mean)) - (lower(high - observed) * Share(at.Mean - low));
    }
}
