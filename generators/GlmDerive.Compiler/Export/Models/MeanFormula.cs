using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>E[Y] of a density, in its parameters.</summary>
internal static class MeanFormula
{
    private const int LeastPoints = 4;

    /// <summary>
    /// Null where it has no closed form. A density is often written in its mean, or in its mean for each trial, though
    /// the algebra cannot sum it; such a form is kept, as any closed form is, only if quadrature agrees.
    /// </summary>
    public static Moment? Of(DistributionDerivation derived)
    {
        if (derived.Mean is not null || derived.Normaliser is not null)
        {
            return derived.Mean;
        }

        DistributionDeclaration declared = derived.Declaration;
        Symbol y = declared.Response.Symbol;
        var density = new Density(y, derived.Density, derived.Support)
        {
            Breaks = derived.Breaks,
            Masses = declared.Masses,
        };
        List<Expr> candidates =
        [
            .. declared.Parameters.SelectMany(parameter =>
                declared.Known.Select(known => known.Symbol * parameter.Symbol).Prepend(parameter.Symbol)
            ),
        ];
        int agreed = 0;
        foreach (Dictionary<Symbol, double> point in Samples.Central(declared).Concat(Samples.Mild(declared).Take(3)))
        {
            using Work budget = Work.Apart(4_000_000);
            if (
                candidates.Count > 0
                && density.HasValuesAt(point)
                && density.Integrate(point, [y], 1e-10) is { Values: [var mean], Errors: [var error] }
                && error <= 1e-9 * Math.Abs(mean)
            )
            {
                agreed++;
                candidates.RemoveAll(candidate => !(Math.Abs(candidate.At(point) - mean) <= 1e-8 * Math.Abs(mean)));
            }
        }

        return agreed >= LeastPoints && candidates is [var only] ? new(only, 1) : null;
    }
}
