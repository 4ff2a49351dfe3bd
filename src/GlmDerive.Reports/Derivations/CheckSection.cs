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
        [
            new Heading(level, "What was checked"),
            new Paragraph(
                $"Each claim was tested numerically, at several values of the symbols, and held to "
                    + $"{Figures.Count(Digits)} digits or more unless it says otherwise."
            ),
            new Bullets([
                .. derived.Checks.Select(check =>
                    Prose.Of($"{Statement(check.Claim, derived.Declaration, letters)}{Outcome(check)}.")
                ),
            ]),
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
            Claim.NotNegative => $"{M($"{letters['f']}({letters.Response})")} is nowhere negative",
            Claim.TotalsOne => family.IsDiscrete ? Prose.Of($"It sums to 1") : $"It integrates to 1",
            Claim.FormIsDensity => $"The exponential form equals it",
            Claim.MeanOfStatistic => $"{M($"E[{letters.Observed}] = {first}")}",
            Claim.VarianceOfStatistic => $"{M($"Var[{letters.Observed}] = {letters.Scale} {second}")}",
            Claim.ScoreHasMeanZero => $"The score has mean 0",
            Claim.InformationIdentity => $"The score’s variance is the expected information",
            Claim.LinkUndoesMean =>
                $"The closed forms in {letters.Theta} and in {letters.Mu} agree with those in the parameter",
            _ => throw new ArgumentOutOfRangeException(nameof(claim)),
        };
    }
}
