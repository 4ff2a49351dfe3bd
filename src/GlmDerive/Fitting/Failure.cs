using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Search;
using GlmDerive.Fitting.Sums;
using static System.FormattableString;

namespace GlmDerive.Fitting;

/// <summary>The messages of a fit that reached nothing: what was tried, where it ended, and what to do next.</summary>
internal static class Failure
{
    private const int CoefficientsShown = 12;

    public static GlmConvergenceException NoValidStart(Observations observations) =>
        new(
            "No estimate was reached: no coefficients were found that give every row a mean inside the "
                + $"{observations.Family.Name} family's range under this link. "
                + "The intercept-only fit was tried, and regressions that push every row inside. "
                + "Add an intercept, check the offset, choose a link that covers the whole range (such as "
                + "log or logit), or give starting values with --start.",
            []
        );

    public static GlmConvergenceException Of(
        Outcome outcome,
        Descent descent,
        Observations observations,
        SearchSettings settings,
        bool firth
    )
    {
        string solver = settings.Solver.ToString().ToLowerInvariant();
        (string what, string next) = outcome switch
        {
            _ when firth && descent.BlockedSteps > 0 => (
                "was drawn to the edge of the mean's range",
                "Jeffreys' prior is unbounded there, so the penalised likelihood has no maximum. "
                    + "Choose a link that covers the whole range, such as logit, or leave out --firth."
            ),
            Outcome.Paused => (
                "had not converged",
                "Raise --max-iterations, or try --solver auto or other values for --start. If a coefficient "
                    + "only keeps growing, its estimate is infinite: simplify the model or change the link."
            ),
            Outcome.Singular => (
                "met a singular information matrix",
                "Some means are running to the edge of their range, so some estimates may be infinite. "
                    + "Simplify the model, change the link, or give other values for --start."
            ),
            _ => (
                "could not improve the fit, though the score is not zero",
                "The optimum may lie where the family's formulas overflow. "
                    + "Rescale the response, change the link, or give other values for --start."
            ),
        };
        double[] last = descent.At.Coefficients;
        return new(
            Invariant($"No estimate was reached: after {descent.Iterations} ")
                + Invariant($"iteration{(descent.Iterations == 1 ? "" : "s")} the {solver} solver {what}. ")
                + $"The last iterate, which is not an estimate, was {Describe(observations, last)}. {next}",
            last
        );
    }

    public static GlmConvergenceException OfShape(Optimum last, string name) =>
        new(
            Invariant(
                $"No estimate was reached: Newton's method on the profile likelihood found no maximum in '{name}'. "
            )
                + Invariant($"The last iterate, which is not an estimate, was {name} = ")
                + Invariant($"{last.Observations.Symbols[last.Observations.Plan.Nuisance]:G6}, ")
                + Invariant($"{Describe(last.Observations, last.Coefficients)}. ")
                + "The model may fit some rows exactly, or the response may be so large or small that the "
                + "density overflows. Simplify the model; shift or rescale the response to lie near 1, "
                + $"as in I(y - 1000) or I(y/1000); or fix the shape with --set {name}=VALUE.",
            last.Coefficients
        );

    public static GlmConvergenceException OfStatistic(Observations rows) =>
        new(
            $"No estimate was reached: the {rows.Family.Name} family's statistic T(y) is too large or too "
                + $"small to compute at these responses. {InputCheck.ShiftAdvice}",
            []
        );

    private static string Describe(Observations observations, double[] coefficients) =>
        string.Join(
            ", ",
            coefficients
                .Take(CoefficientsShown)
                .Select((value, j) => Invariant($"{observations.Layout.ColumnNames[j]} = {value:G6}"))
        ) + (coefficients.Length > CoefficientsShown ? ", …" : "");
}
