using GlmDerive.Algebra;
using GlmDerive.Compiler;
using GlmDerive.Foundation;
using GlmDerive.Reports.Documents;
using static GlmDerive.Reports.Documents.Formula;

namespace GlmDerive.Reports.Derivations;

/// <summary>The numerical checks that a derivation passed, and any that could not be decided.</summary>
internal static class CheckSection
{
    /// <summary>The digits beyond these differ between machines.</summary>
    private const int Digits = 8;

    public static IEnumerable<Block> Of(FamilyDerivation derived, Lettering letters, int level) =>
        Of(derived.Checks, claim => Statement(claim, derived.Declaration, letters), level);

    public static IEnumerable<Block> Of(DistributionDerivation derived, Alphabet letters, int level)
    {
        DistributionDeclaration declared = derived.Declaration;
        Prose[] irregular =
        [
            .. declared
                .Parameters.Where(parameter => !derived.IsRegularIn(parameter.Symbol))
                .Select(parameter => Prose.Of($"{letters.Show(parameter.Symbol)}")),
        ];
        return
        [
            .. Of(
                derived.Checks,
                claim => Statement(claim, declared.Response, letters, declared.Masses.Count > 0),
                level
            ),
            .. irregular.Length == 0
                ? []
                : (Block[])
                    [
                        new Paragraph(
                            $"The score’s mean and variance were not tested in "
                                + $"{Prose.List(irregular)}: "
                                + $"those laws need not hold where a parameter "
                                + $"moves an end of the support or a kink."
                        ),
                    ],
        ];
    }

    private static IEnumerable<Block> Of(IEnumerable<CheckResult> checks, Func<Claim, Prose> statement, int level) =>
        [
            new Heading(level, "What was checked"),
            new Paragraph(
                $"Each claim was tested numerically, at several values of the symbols, and held to "
                    + $"{Figures.Count(Digits)} digits or more unless it says otherwise."
            ),
            new Bullets([.. checks.Select(check => Prose.Of($"{statement(check.Claim)}{Outcome(check)}."))]),
        ];

    private static string Outcome(CheckResult check) =>
        !check.IsDecided ? " (undecided: the sums or integrals did not settle)"
        : check.WorstError < Math.Pow(10, -Digits) ? ""
        : $" (to {Figures.Count((int)-Math.Log10(check.WorstError), "digit")})";

    private static Prose Statement(Claim claim, FamilyDeclaration family, Lettering letters)
    {
        Notation first = M($"{letters['b']}′({letters.Theta})"),
            second = M($"{letters['b']}″({letters.Theta})");
        return claim switch
        {
            Claim.NotNegative when family.IsQuasi => $"The variance is positive",
            Claim.FormIsDensity => $"The exponential form equals it",
            Claim.MeanOfStatistic => $"{M($"E[{letters.Observed}] = {first}")}",
            Claim.VarianceOfStatistic => $"{M($"Var[{letters.Observed}] = {letters.Scale} {second}")}",
            Claim.LinkUndoesMean =>
                $"The closed forms in {letters.Theta} and in {letters.Mu} agree with those in the parameter",
            _ => Statement(claim, family.Response, letters, hasMasses: false),
        };
    }

    private static Prose Statement(Claim claim, DeclaredSymbol response, Alphabet letters, bool hasMasses)
    {
        (Notation y, bool isDiscrete) = (letters.Show(response.Symbol), response.Set.Step is not null);
        return claim switch
        {
            Claim.NotNegative => $"{M($"{letters['f']}({y})")} is nowhere negative",
            Claim.TotalsOne when hasMasses => $"Its integral and the masses total 1",
            Claim.TotalsOne => isDiscrete ? Prose.Of($"It sums to 1") : $"It integrates to 1",
            Claim.ScoreHasMeanZero => $"The score has mean 0",
            Claim.InformationIdentity => $"The score’s variance is the expected information",
            Claim.CdfIsIntegral =>
                $"{M($"{letters['F']}({y})")} is the {(isDiscrete ? "sum" : "integral")} of the density",
            _ => throw new ArgumentOutOfRangeException(nameof(claim)),
        };
    }
}
