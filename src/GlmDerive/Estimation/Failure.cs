using GlmDerive.Estimation.Input;
using GlmDerive.Foundation;
using GlmDerive.Optimisation;
using GlmDerive.Passes.Rows;
using static System.FormattableString;

namespace GlmDerive.Estimation;

/// <summary>The messages of a fit that reached nothing: what was tried, where it ended, and what to do next.</summary>
internal static class Failure
{
    private const int CoefficientsShown = 12;

    public static string StartOption => Advice.Option("FitOptions.Start", "--start");

    public static GlmInputException InvalidStart() =>
        new(
            "invalid-start",
            "The starting values give some rows a mean outside the family's range. "
                + "Give others, or none: a valid start is then found."
        );

    public static GlmConvergenceException NoValidStart(GlmObservations rows) =>
        new(
            "No estimate was reached: no coefficients were found that give every row a mean inside the "
                + $"{rows.Family.Name} family's range under this link. "
                + "The intercept-only fit was tried, and regressions that push every row inside. "
                + "Add an intercept, check the offset, choose a link that covers the whole range (such as "
                + $"log or logit), or give starting values with {StartOption}.",
            []
        )
        {
            IsInfeasible = true,
        };

    public static GlmConvergenceException Of(
        Outcome outcome,
        Optimiser search,
        GlmObservations rows,
        SearchSettings settings,
        bool isPenalised
    )
    {
        (string what, string next) = outcome switch
        {
            _ when isPenalised && search.LineSearch.BlockedSteps > 0 => (
                "was drawn to the edge of the mean's range",
                "Jeffreys' prior is unbounded there, so the penalised likelihood has no maximum. Choose a "
                    + "link that covers the whole range, such as logit, or leave out "
                    + $"{Advice.Option("FitOptions.Firth", "--firth")}."
            ),
            Outcome.Paused => (
                "had not converged",
                $"Raise {Advice.Option("FitOptions.MaxIterations", "--max-iterations")}, or try "
                    + $"{Advice.Option("Solver.Auto", "--solver auto")} or other values for {StartOption}. "
                    + "If a coefficient only keeps growing, its estimate "
                    + "is infinite: simplify the model or change the link."
            ),
            Outcome.Singular => (
                "met a singular information matrix",
                "Some means are running to the edge of their range, so some estimates may be infinite. "
                    + $"Simplify the model, change the link, or give other values for {StartOption}."
            ),
            _ => (
                "could not improve the fit, though the score is not zero",
                "The optimum may lie where the family's formulas overflow. "
                    + $"Rescale the response, change the link, or give other values for {StartOption}."
            ),
        };
        return After(search, settings, what, rows.Design.Layout.ColumnNames, next);
    }

    /// <summary>Says how many iterations led to what, and where.</summary>
    public static GlmConvergenceException After(
        Optimiser search,
        SearchSettings settings,
        string what,
        string[] names,
        string advice
    )
    {
        double[] last = search.At.Coefficients;
        return new(
            $"No estimate was reached: after {Figures.Count(search.Iterations, "iteration")} the "
                + $"{settings.Solver.ToString().ToLowerInvariant()} solver {what}. The last iterate, which "
                + $"is not an estimate, was {Describe(names, last)}. {advice}",
            last
        );
    }

    public static GlmConvergenceException OfShape(Optimum last)
    {
        GlmObservations rows = last.GlmRows;
        string name = rows.Family.Symbols[rows.Plan.Nuisance].Name;
        return new(
            $"No estimate was reached: Newton's method on the profile likelihood found no maximum in '{name}'. "
                + Invariant(
                    $"The last iterate, which is not an estimate, was {name} = {rows.Symbols[rows.Plan.Nuisance]:G6}, "
                )
                + $"{Describe(rows.Design.Layout.ColumnNames, last.Coefficients)}. The model may fit some "
                + "rows exactly, or the response may be so large or small that the density overflows. "
                + "Simplify the model; shift or rescale the response to lie near 1, as in I(y - "
                + $"1000) or I(y/1000); or fix the shape with {SymbolPlan.HowToSet(name)}.",
            last.Coefficients
        );
    }

    public static GlmConvergenceException OfStatistic(GlmObservations rows) =>
        new(
            $"No estimate was reached: the {rows.Family.Name} family's statistic T(y) is too large or too "
                + $"small to compute at these responses. {InputCheck.ShiftAdvice}",
            []
        );

    private static string Describe(string[] names, double[] coefficients) =>
        string.Join(
            ", ",
            coefficients.Take(CoefficientsShown).Select((value, j) => Invariant($"{names[j]} = {value:G6}"))
        ) + (coefficients.Length > CoefficientsShown ? ", …" : "");
}
