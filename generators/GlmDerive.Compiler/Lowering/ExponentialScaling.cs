using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// Keeps exponentials from overflowing inside logarithms and denominators, by taking the largest out of each sum: ln(1
/// + eˣ) is x + ln(1 + e^(−x)) for a positive x. Where the sign of x is not known there are two branches, which share
/// e^(−|x|).
/// </summary>
internal sealed class ExponentialScaling(Symbol variable, Assumptions assumptions, Func<Expr, Expr> finish)
{
    public Expr Apply(Expr expr)
    {
        Expr[] pivots = [.. Pivots(expr).Distinct().OrderByDescending(pivot => pivot.Size).Take(4)];

        // Beside exp(eˣ), eˣ itself overflows too late to matter.
        pivots = [.. pivots.Where(pivot => !pivots.Contains(Expr.Exp(pivot)))];
        expr = pivots
            .Where(pivot => assumptions.SignOf(pivot) != 0)
            .Aggregate(expr, (scaled, pivot) => Scale(scaled, pivot, assumptions.SignOf(pivot), nested: false));
        return pivots.FirstOrDefault(pivot => assumptions.SignOf(pivot) == 0) is { } open
            ? Branch(open, Side(expr, open, -1), Side(expr, open, 1))
            : finish(Scale(expr, variable, 0, nested: false));
    }

    private static Rational Multiple(Expr term, Expr pivot) =>
        term.Factors.FirstOrDefault(IsExponential)
            ?.AsPower.Exponent.Terms.FirstOrDefault(part => part.WithoutCoefficient() == pivot)
            ?.Coefficient
        ?? 0;

    private static bool IsExponential(Expr factor) => factor is Power { IsExponential: true };

    /// <summary>
    /// Takes the largest power of e^pivot out of each sum below the top, and every exponential out of each logarithm
    /// and root.
    /// </summary>
    private static Expr Scale(Expr expr, Expr pivot, int sign, bool nested)
    {
        switch (expr)
        {
            case Sum:
                Expr sum = expr.Map(term => Scale(term, pivot, sign, nested: true));
                Rational largest =
                    nested && sign != 0
                        ? sum
                            .Terms.Select(term => Multiple(term, pivot))
                            .OrderBy(multiple => -sign * multiple.ToDouble())
                            .First()
                        : 0;
                return Expr.Exp(largest * pivot) * Sum.Of(sum.Terms.Select(term => term * Expr.Exp(-largest * pivot)));
            case Product:
                return expr.Map(factor => Scale(factor, pivot, sign, nested: true));
            case Power { IsExponential: false } power
                when Apart(Scale(power.Base, pivot, sign, nested: true)) is var (exponent, rest):
                return Expr.Exp(exponent * power.Exponent) * rest.Pow(power.Exponent);
            case Invocation call
                when call.Function == MathFunction.Ln
                    && Apart(Scale(call.Argument, pivot, sign, nested: true)) is var (exponent, rest):
                return exponent + Expr.Ln(rest);
            default:
                return expr.Map(operand => Scale(operand, pivot, sign, nested: false));
        }

        static (Expr Exponent, Expr Others) Apart(Expr product) =>
            (
                product.Factors.FirstOrDefault(IsExponential)?.AsPower.Exponent ?? 0,
                Product.Of(product.Factors.Where(factor => !IsExponential(factor)))
            );
    }

    /// <summary>Only what differs between the branches is chosen.</summary>
    private static Expr Branch(Expr pivot, Expr negative, Expr positive)
    {
        Expr terms = Sum.Of(negative.Terms.Intersect(positive.Terms)),
            factors = Product.Of(negative.Factors.Intersect(positive.Factors));
        return negative == positive ? negative
            : terms != Number.Zero ? terms + Branch(pivot, negative - terms, positive - terms)
            : factors != Number.One ? factors * Branch(pivot, negative / factors, positive / factors)
            : Primitives.IfLess.Of(pivot, 0, negative, positive);
    }

    private Expr Side(Expr expr, Expr pivot, int sign) =>
        finish(
            Scale(expr, pivot, sign, nested: false)
                .Rewrite(part =>
                    part is Power { IsExponential: true, Exponent: var exponent }
                    && exponent.WithoutCoefficient() == pivot
                    && exponent.Coefficient.Sign == -sign
                        ? Expr.Exp(-exponent.Coefficient.Magnitude * MathFunction.Abs.Of(pivot))
                        : part
                )
        );

    private IEnumerable<Expr> Pivots(Expr expr) =>
        expr.Parts()
            .SelectMany(part =>
                MathFunction.Ln.ArgumentOf(part)?.Factors
                ?? (
                    part is Power { IsExponential: false } power && power.Exponent.Coefficient.Sign < 0
                        ? [power.Base]
                        : []
                )
            )
            .OfType<Sum>()
            .SelectMany(sum =>
                sum.Terms.SelectMany(term => term.Factors.Where(IsExponential))
                    .SelectMany(exponential => exponential.AsPower.Exponent.Terms)
            )
            .Where(term =>
                term.Has(variable)
                && !Primitives.IsSpecialLogarithm(term.WithoutCoefficient())
                && !SpecialForms.HasIndex(term)
            )
            .Select(term => term.WithoutCoefficient());
}
