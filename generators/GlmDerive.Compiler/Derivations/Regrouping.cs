using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// Takes the logarithm of a density and separates it, trying the way that reads best first; or says why it cannot be
/// done.
/// </summary>
internal static class Regrouping
{
    private const long StepsOfOneWay = 400_000;

    public static (Expr LogDensity, SeparatedForm Form) Of(
        FamilyDeclaration family,
        Assumptions assumptions,
        IReadOnlyList<Dictionary<Symbol, double>> samples,
        DensityChecks checks
    )
    {
        (Symbol y, Symbol p) = (family.Response.Symbol, family.Parameter.Symbol);
        int rank = RankTest.Of(family.Density, family, samples);
        if (rank > 1)
        {
            throw NotExponential(family, samples);
        }

        checks.RequireTotalOne();
        if (rank == 0)
        {
            throw new RefusalException(
                DiagnosticKind.AbsentParameter,
                family.FormulaRange,
                $"'{p}' cancels out of the density, so data can say nothing about it. "
                    + "Correct the formula, or declare another parameter."
            );
        }

        // ln(1 + e^(−y)) is a better statistic than ln(1 + eʸ) − y, but ln(1/y − 1) is a worse one than ln y − ln(1 −
        // y).
        var gentle = new Simplifier(assumptions)
        {
            KeepsSum = sum =>
                !sum.Has(p)
                && !sum
                    .Terms.SelectMany(term => term.Factors)
                    .Any(factor =>
                        factor is Power { IsWhole: true } power && power.Has(y) && power.Exponent.Coefficient.Sign < 0
                    ),
        };
        var plain = new Simplifier(assumptions);
        Expr density = Identities.AlignGammas(
            Expansion.Define(family.Density, call => call.Has(p) && call.Function.Slope is null),
            argument => argument.Has(p)
        );
        (Simplifier Simplifier, Func<Expr> Log, bool Thoroughly)[] ways =
        [
            (gentle, () => Expr.Ln(density), false),
            (plain, () => Expr.Ln(density), false),
            (plain, () => Expr.Ln(Expansion.Define(density, Identities.IsHyperbolic)), true),
            (plain, () => OnTwoPoints(family, density), true),
        ];
        foreach ((Simplifier simplifier, Func<Expr> log, bool thoroughly) in ways)
        {
            if (
                Work.Attempt(StepsOfOneWay, () => simplifier.Split(log())) is { } logDensity
                && Work.Attempt(
                    StepsOfOneWay,
                    () => SeparationOfVariables.Of(logDensity, family, simplifier, samples[0], thoroughly)
                )
                    is { } form
            )
            {
                return (logDensity, form);
            }
        }

        throw new RefusalException(
            DiagnosticKind.NotRearranged,
            family.FormulaRange,
            "By its numbers this is an exponential family, but the formula could not be rearranged to show "
                + $"it. Write it as a product of simple factors, or as 'logpdf' with '{y}' and '{p}' "
                + "together in one term only."
        );
    }

    /// <summary>On a support of two points every function is linear in y.</summary>
    private static Expr OnTwoPoints(FamilyDeclaration family, Expr density)
    {
        (Symbol y, DeclaredSet set) = (family.Response.Symbol, family.Response.Set);
        return set is { Step: { } step, IncludesLower: true, IncludesUpper: true } && set.Upper - set.Lower == step
            ? (
                ((y - set.Lower) * Expr.Ln(density.Replace(y, set.Upper)))
                + ((set.Upper - y) * Expr.Ln(density.Replace(y, set.Lower)))
            ) / step
            : Number.Zero;
    }

    private static RefusalException NotExponential(
        FamilyDeclaration family,
        IReadOnlyList<Dictionary<Symbol, double>> samples
    )
    {
        (Symbol y, Symbol p) = (family.Response.Symbol, family.Parameter.Symbol);
        (Expr Factor, TextRange Range)[] mixed =
        [
            .. family.WrittenFactors.Where(written => written.Factor.Has(y) && written.Factor.Has(p)).Take(20),
        ];
        (Expr? factor, TextRange range) = Array.Find(
            mixed,
            written => RankTest.Of(written.Factor, family, samples) > 1
        );
        string fault = factor is null
            ? $"{string.Join(" and ", mixed.Take(3).Select(written => Printable.Quote(Shown(written.Factor))))} "
                + $"each tie '{y}' to '{p}' in their own way"
            : $"{Printable.Quote(Shown(factor))} ties '{y}' to '{p}' in a way that no single statistic carries";
        return new RefusalException(
            DiagnosticKind.NotExponential,
            factor is null ? family.FormulaRange : range,
            $"This is not a one-parameter exponential family: {fault}. The log density must be "
                + $"T({y})*theta({p}) plus terms in each alone. "
                + $"Start the file with 'distribution' in place of 'family', which takes any density; or "
                + $"make '{p}' a known or nuisance symbol, and let another vary from row to row."
        );

        static Expr Shown(Expr written) => written is Power { IsExponential: true } power ? power.Exponent : written;
    }
}
