using GlmDerive.Foundation;
using GlmDerive.Optimisation;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Likelihoods;

/// <summary>The messages of a likelihood fit that reached nothing.</summary>
internal static class LikelihoodFailure
{
    /// <summary>Newton's method is done long before this, unless it steps to and fro across a kink.</summary>
    private const int ManyIterations = 100;

    public static GlmConvergenceException NoValidStart(LikelihoodStructure structure, double[] tried) =>
        new(
            $"No estimate was reached: no parameters of {structure.Choice.Title} were found under which "
                + "every row has a density. Check the offsets and the links, rescale the response to lie "
                + $"near 1, or give starting values with {Failure.StartOption}.",
            tried
        );

    public static GlmConvergenceException Unbounded(string part, double[] last) =>
        new(
            $"No estimate was reached: the likelihood has no maximum. It rises without bound as '{part}' "
                + "runs to the end of its range and the density collapses on rows that are fitted exactly, "
                + $"as the only row of a level is. Give '{part}' a simpler formula, merge rare levels, "
                + "or set it; for values that are tied by rounding, give each as an interval.",
            last
        );

    public static GlmConvergenceException ConstantResponse(string response, double value) =>
        new(
            FormattableString.Invariant($"No estimate was reached: '{response}' is {value} in every row, so the ")
                + "likelihood has no maximum in its spread. Check the response, or set all parameters but one.",
            []
        );

    public static GlmConvergenceException Rounded(double[] last) =>
        new(
            "No estimate was reached: rounding hides the optimum. If the response is far from 0 for its spread, "
                + "shift it, as in I(y - 1000). Otherwise a predictor is at the edge of its link's range: choose "
                + "a link that has no edge, such as log.",
            last
        );

    public static GlmConvergenceException Confounded(string[] names, double[] last) =>
        new(
            $"No estimate was reached: {Quoted(names)} cannot be told "
                + "apart, since the likelihood stays the same when "
                + $"{(names.Length == 1 ? "it changes" : "they change together")}. "
                + "Set one of the parameters, or remove a term from one of the parts.",
            last
        );

    /// <param name="moves">The coefficients that run off, each with the sign of its way.</param>
    /// <param name="last">Where the search ended.</param>
    public static GlmConvergenceException RunsOff(IEnumerable<(string Name, double Way)> moves, double[] last) =>
        new(
            "No estimate was reached: the likelihood keeps rising, as far as it can be computed, "
                + "along a ridge on which "
                + string.Join(", ", moves.Select(move => $"'{move.Name}' {(move.Way > 0 ? "rises" : "falls")}"))
                + ". The data favour a limit of this distribution, or a shape beyond it. Fit the simpler "
                + "distribution that it tends to, set one of the parameters, or declare it in parameters that "
                + "stay finite at the limit.",
            last
        );

    public static GlmConvergenceException Of(
        Outcome outcome,
        Optimiser search,
        SearchSettings settings,
        LikelihoodStructure structure,
        string[] names
    )
    {
        string other = $"give other values for {Failure.StartOption}";
        string[] moveEnd = PartsThatMove(structure, moves => moves.End),
            moveKink = PartsThatMove(structure, moves => moves.Kink);
        bool wasBlocked = search.LineSearch.BlockedSteps > search.Iterations / 2,
            wasCutShort = outcome == Outcome.Paused && search.Iterations < ManyIterations;
        (string what, string advice) =
            wasBlocked && moveEnd.Length > 0
                ? (
                    $"was drawn to the edge of the support, which moves with {Quoted(moveEnd)}",
                    "Where the likelihood is highest with an end on the most extreme response, the score is not "
                        + "zero and there are no standard errors. Take the end from the extreme responses and fix "
                        + $"it {HowToFix(structure, moveEnd[^1])}, or choose a density whose support does not move."
                )
            : !wasBlocked && !wasCutShort && moveKink.Length > 0
                ? (
                    $"stopped at a kink of the likelihood: the density has one that moves with {Quoted(moveKink)}",
                    "The maximum then lies where that kink meets a response, as a median does, so the score is not "
                        + "zero and there are no standard errors. Choose a smooth density, round the kink off, as "
                        + $"sqrt(u^2 + 0.01) does abs(u), or fix its place {HowToFix(structure, moveKink[0])}."
                )
            : wasBlocked
                ? (
                    "was drawn to the edge of a parameter's range or of the "
                        + "support, where the likelihood has no ordinary maximum",
                    $"Choose links that cover each parameter's whole range, set a parameter, or {other}."
                )
            : outcome == Outcome.Paused
                ? (
                    "had not converged",
                    $"Raise {Advice.Option("FitOptions.MaxIterations", "--max-iterations")}, "
                        + $"simplify the model, or {other}."
                )
            : outcome == Outcome.Converged
                ? (
                    "came to rest where the information is not positive definite",
                    $"The data may not determine every parameter. Simplify the model, set a parameter, or {other}."
                )
            : (
                "could not improve the fit, though the score is not zero",
                "The density may have a kink there, or overflow. "
                    + $"Rescale the response, choose a smooth density, or {other}."
            );
        return Failure.After(search, settings, what, names, advice);
    }

    private static string Quoted(string[] names) => string.Join(", ", names.Select(name => $"'{name}'"));

    private static string HowToFix(LikelihoodStructure structure, string part) =>
        part == structure.Parts[0].Name
            ? "by the formula ~ 0 + offset(…), on its link's scale"
            : $"with {SymbolPlan.HowToSet(part)}";

    private static string[] PartsThatMove(LikelihoodStructure structure, Func<(bool End, bool Kink), bool> what) =>
        structure is DensityStructure own
            ? [.. own.Parts.Where((_, k) => what(own.Density.Moves(k, own.Constants))).Select(part => part.Name)]
            : [];
}
