using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>E[Y] of a density, in its parameters.</summary>
internal static class MeanFormula
{
    /// <summary>A candidate must agree with quadrature at this many points.</summary>
    private const int LeastPoints = 4;

    /// <summary>The points that are tried besides the central ones.</summary>
    private const int FurtherPoints = 3;

    private const long StepsForPoint = 4_000_000;

    /// <summary>
    /// Relative errors: what quadrature aims at, what it must reach, and what a candidate may be off by. Each leaves
    /// the next a digit.
    /// </summary>
    private const double AimedError = 1e-10,
        AcceptedError = 1e-9,
        Agreement = 1e-8;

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
        foreach (
            Dictionary<Symbol, double> point in Samples
                .Central(declared)
                .Concat(Samples.Mild(declared).Take(FurtherPoints))
        )
        {
            using Work budget = Work.Apart(StepsForPoint);
            if (
                candidates.Count > 0
                && density.HasValuesAt(point)
                && density.Integrate(point, [y], AimedError) is { Values: [var mean], Errors: [var error] }
                && error <= AcceptedError * Math.Abs(mean)
            )
            {
                agreed++;
                candidates.RemoveAll(candidate =>
                    !(Math.Abs(candidate.At(point) - mean) <= Agreement * Math.Abs(mean))
                );
            }
        }

        return agreed >= LeastPoints && candidates is [var only] ? new(only, 1) : null;
    }
}
