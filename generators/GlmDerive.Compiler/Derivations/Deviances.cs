using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>The supremum of T·θ − b(θ), and the unit deviance, which is twice the fall from it.</summary>
internal static class Deviances
{
    /// <summary>A value of T(y).</summary>
    public static Symbol Observed { get; } = new("T#");

    /// <summary>T − μ.</summary>
    public static Symbol Residual { get; } = new("r#");

    /// <summary>The supremum for a statistic inside the mean's range, where it is reached at μ = T.</summary>
    public static Expr Saturated(Coordinate inMean) =>
        ((inMean.Variable * inMean.Theta!) - inMean.Cumulant!).Replace(inMean.Variable, Observed);

    /// <summary>
    /// The unit deviance with the squared <see cref="Residual"/> for a factor; null unless it has that form for every
    /// response.
    /// </summary>
    public static Expr? AsSquare(FamilyDerivation derived)
    {
        if (
            derived.InMean is not { Theta: { } theta } inMean
            || derived.Edges is not (null, null)
            || theta.Parts().Exists(part => part is Invocation)
        )
        {
            return null;
        }

        Expr rest = derived.Simplifier.Factor(
            2 * (Saturated(inMean) - (Observed * theta) + inMean.Cumulant!) / (Observed - inMean.Variable).Pow(2)
        );
        return rest.Parts().Exists(part => part is Sum) ? null : rest * Residual.Pow(2);
    }

    /// <summary>
    /// The supremum of ln f, in the response; null unless one formula gives it for every response and the scale comes
    /// in.
    /// </summary>
    public static Expr? SaturatedDensity(FamilyDerivation derived) =>
        derived is not { BaseMeasure: not null, InMean: not null, Edges: (null, null), Scale: not Number }
            ? null
            : derived.Simplifier.Simplify(
                (Saturated(derived.InMean!).Replace(Observed, derived.Statistic) / derived.Scale) + derived.BaseMeasure
            );

    public static Expr? Unit(FamilyDerivation derived)
    {
        if (derived.InMean is not { Theta: { } theta } inMean)
        {
            return null;
        }

        Assumptions assumptions = derived.Simplifier.Assumptions.With(
            Observed,
            derived.MeanRange.Lower,
            derived.MeanRange.Upper
        );
        var simplifier = new Simplifier(assumptions);
        Expr half = Expansion.Define(
            Saturated(inMean) - (Observed * theta) + inMean.Cumulant!,
            call => call.Function == Integrals.PowerIntegral
        );
        List<(Expr Coefficient, Expr Part)> terms = Expansion.Collect(half, IsTranscendental);
        Expr gathered = BookForm.Of(
            Sum.Of(
                terms.Select(term =>
                    (
                        term.Part == Number.One
                            ? simplifier.Simplify(term.Coefficient)
                            : simplifier.Factor(term.Coefficient)
                    ) * term.Part
                )
            ),
            assumptions
        );
        gathered = Sum.Of(gathered.Terms.Select(ObservedOnTop));
        Rational common = gathered.Terms.Aggregate(
            (Rational)0,
            (divisor, term) => Rational.CommonDivisor(divisor, term.Coefficient)
        );
        common = gathered.Terms.All(term => term.Coefficient.Magnitude == common) ? common : 1;
        return (2 * common * Sum.Of(gathered.Terms.Select(term => term / common)))
            .Replace(Observed, derived.Statistic)
            .Rewrite(WithoutReciprocal);

        bool IsTranscendental(Expr factor) =>
            factor is Sum or Product
                ? factor.Operands.Any(IsTranscendental)
                : factor is Invocation or Power { Exponent: not Number }
                    && (factor.Has(Observed) || factor.Has(inMean.Variable));
    }

    /// <summary>
    /// The supremum for a statistic at or beyond one end of the mean's range, which is approached at that end of the
    /// parameter's set. Null where it is infinite.
    /// </summary>
    public static Expr? AtEdge(FamilyDerivation derived, Ranges ranges, bool above)
    {
        (FamilyDeclaration family, Coordinate exact, bool upper) = (
            derived.Declaration,
            derived.InParameter,
            above != derived.MeanFalls
        );
        (Expr mean, Expr theta) = (derived.MeanRange.End(above), derived.ThetaRange.End(above));
        if (exact.Theta is null)
        {
            return Number.Zero;
        }

        if (Constant.InfiniteSign(mean) != 0)
        {
            return null;
        }

        if (
            Constant.InfiniteSign(theta) == 0
            && !theta.Parts().Exists(part => Ranges.Held.ArgumentOf(part) is not null)
            // Wherever the mean's series converges, so does the cumulant's.
            && (Finite(exact.Cumulant!) ?? (mean is Conditional ? ranges.AtEnd(exact.Cumulant!, upper) : null))
                is { } cumulant
        )
        {
            return (Observed * theta) - cumulant;
        }

        // A density with no atom at the edge grows there without bound.
        if (!family.IsQuasi && !family.IsDiscrete)
        {
            return null;
        }

        Expr kernel = (mean * exact.Theta) - exact.Cumulant!;
        if (family.IsQuasi)
        {
            Expr? atEnd = Finite(kernel);
            return atEnd is null || family.Response.Set.End(above) == mean
                ? atEnd
                : Primitives.IfLess.Of(above ? mean : Observed, above ? Observed : mean, Constant.Infinity, atEnd);
        }

        // All the mass gathers on one value, whose log density is then 0.
        return ranges.Limit(kernel, upper) is { } limit
            ? (Constant.InfiniteSign(limit) == 0 ? limit : null)
            : new[] { family.Response.Set.Lower, family.Response.Set.Upper }
                .Where(end =>
                    Constant.InfiniteSign(end) == 0 && derived.Statistic.Replace(family.Response.Symbol, end) == mean
                )
                .Select(end => -derived.Scale * derived.BaseMeasure!.Replace(family.Response.Symbol, end))
                .FirstOrDefault();

        Expr? Finite(Expr function) =>
            (ranges.Limit(function, upper) ?? ranges.Hold(function, upper)) is { } found
            && Constant.InfiniteSign(found) == 0
                ? found
                : null;
    }

    /// <summary>Where T is 1/y, that leaves ln(1/(yμ)).</summary>
    private static Expr WithoutReciprocal(Expr part) =>
        MathFunction.Ln.ArgumentOf(part) is Product ratio && ratio.Factors.All(factor => factor.AsPower.Exponent == -1)
            ? -Expr.Ln(1 / ratio)
            : part;

    /// <summary>−ln(y/μ), and not ln(μ/y).</summary>
    private static Expr ObservedOnTop(Expr term) =>
        Product.Of(
            term.Factors.Select(factor =>
                MathFunction.Ln.ArgumentOf(factor) is { } ratio
                && ratio.Has(Observed)
                && ratio.Factors.All(part => !part.Has(Observed) || part.AsPower.Exponent.Coefficient.Sign < 0)
                    ? -Expr.Ln(1 / ratio)
                    : factor
            )
        );
}
