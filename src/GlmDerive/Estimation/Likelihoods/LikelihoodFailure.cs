using GlmDerive.Foundation;
using GlmDerive.Optimisation;
using GlmDerive.Passes.Likelihoods;

namespace GlmDerive.Estimation.Likelihoods;

/// <summary>The messages of a likelihood fit that reached nothing.</summary>
internal static class LikelihoodFailure
{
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

    public static GlmConvergenceException Rounded(double[] last) =>
        new(
            "No estimate was reached: the response is so far from 0, for its spread, that rounding hides the "
                + "optimum. Shift it, as in I(y - 1000).",
            last
        );

    public static GlmConvergenceException Confounded(string[] names, double[] last) =>
        new(
            $"No estimate was reached: {string.Join(", ", names.Select(name => $"'{name}'"))} cannot be told "
                + "apart, since the likelihood stays the same when "
                + $"{(names.Length == 1 ? "it changes" : "they change together")}. "
                + "Set one of the parameters, or remove a term from one of the parts.",
            last
        );

    public static GlmConvergenceException Of(Outcome outcome, Optimiser search, SearchSettings settings, string[] names)
    {
        string other = $"give other values for {Failure.StartOption}";
        (string what, string advice) =
            search.LineSearch.BlockedSteps > search.Iterations / 2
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
}
