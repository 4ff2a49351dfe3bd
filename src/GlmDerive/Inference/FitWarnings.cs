using GlmDerive.Fitting;
using GlmDerive.Fitting.Sums;
using static System.FormattableString;

namespace GlmDerive.Inference;

/// <summary>Says in words what is irregular about a fit.</summary>
internal static class FitWarnings
{
    private const int NamesShown = 30;

    public static List<GlmWarning> Of(
        Problem problem,
        Optimum optimum,
        Coefficient[] coefficients,
        bool lacksCovariance
    )
    {
        List<GlmWarning> warnings = [.. problem.Observations.Design.Warnings];
        Family family = problem.Observations.Family;
        if (problem.Survey.Check is { FractionalCount: > 0 } check && family.HasDensity)
        {
            warnings.Add(NonInteger(problem, check));
        }

        if (problem.LinkWarning is { } narrow)
        {
            warnings.Add(narrow);
        }

        if (ExposureHint.Warning(problem, optimum) is { } unlogged)
        {
            warnings.Add(unlogged);
        }

        if (optimum.Aliased.Count > 0)
        {
            warnings.Add(
                new(
                    "aliased",
                    List(optimum.Aliased.Select(aliased => $"'{coefficients[aliased.Column].Name}'"))
                        + (
                            optimum.Aliased.Count == 1
                                ? " is a combination of earlier columns, so it has"
                                : " are combinations of earlier columns, so they have"
                        )
                        + " no estimate. The fit is that of the other columns."
                )
            );
        }

        if (optimum.Separation is { } separation)
        {
            string remedy = problem.Observations.Plan is { EstimatesDispersion: false, EstimatesShape: false }
                ? "use --firth, or merge or remove"
                : "merge or remove";
            warnings.Add(
                new(
                    "separation",
                    Invariant($"The data are separated: {separation.Remaining.Separated!.Count:N0} of ")
                        + Invariant($"{problem.Survey.Count:N0} rows are fitted exactly only in a limit, so ")
                        + Invariant($"there is no finite estimate of ")
                        + List(
                            coefficients
                                .Where(c => c.Limit is not null)
                                .Select(c => $"'{c.Name}' ({Describe(c.Limit)})")
                        )
                        + ". The other estimates and the deviance are those of the limit. "
                        + $"For finite estimates {remedy} the levels or terms concerned."
                )
            );
        }

        if (optimum.IsOnBoundary)
        {
            warnings.Add(
                new(
                    "boundary",
                    "The optimum lies on the edge of the mean's range, and the constrained optimum is "
                        + "reported. Wald tests and intervals do not hold there; "
                        + "use profile intervals, or a link that covers the whole range, such as log or logit."
                )
            );
        }

        if (optimum.Shape?.Limit is { } limit)
        {
            string name = family.Symbols[problem.Observations.Plan.Nuisance].Name;
            string end =
                double.IsFinite(limit) ? Invariant($"{limit}, the end of its range")
                : limit > 0 ? "infinity"
                : "minus infinity";
            warnings.Add(
                new(
                    "boundary",
                    $"The shape '{name}' runs to {end}, and the fit reported is that limit. Wald tests of "
                        + $"'{name}' do not hold there; the limiting family describes these data as well."
                )
            );
        }

        if (lacksCovariance)
        {
            warnings.Add(
                new(
                    "no-covariance",
                    problem.Survey.Count <= optimum.Estimable.Count
                            ? "There are no standard errors: the model has a coefficient for every row, "
                                + "which leaves nothing to estimate their spread from."
                        : problem.Options.Covariance >= CovarianceKind.HC2
                            ? $"There are no standard errors: {problem.Options.Covariance} does not exist "
                                + "where a row has leverage 1, as the only row of a level has. "
                                + "Use HC0 or HC1, or merge that level."
                        : "There are no standard errors: the information asked for is singular at this optimum."
                )
            );
        }

        return warnings;
    }

    private static GlmWarning NonInteger(Problem problem, InputCheck check) =>
        new(
            "non-integer",
            Invariant($"The response '{problem.Observations.Design.ResponseName}' is not a whole count in ")
                + Invariant($"{check.FractionalCount:N0} row{(check.FractionalCount == 1 ? "" : "s")} (first ")
                + Invariant($"{check.FirstFractional}). ")
                + "The fit has no likelihood and no AIC. "
                + (
                    problem.Observations.Plan.Trials == Fitting.Rows.SymbolPlan.None
                        ? "For a rate, model the count with an offset."
                        : "For a proportion, give the numbers of trials as weights."
                )
        );

    private static string Describe(CoefficientLimit? limit) =>
        limit == CoefficientLimit.PositiveInfinity ? "+infinity"
        : limit == CoefficientLimit.NegativeInfinity ? "-infinity"
        : "sign undetermined";

    private static string List(IEnumerable<string> items)
    {
        string[] all = [.. items];
        return string.Join(", ", all.Take(NamesShown))
            + (all.Length > NamesShown ? Invariant($" and {all.Length - NamesShown} more") : "");
    }
}
