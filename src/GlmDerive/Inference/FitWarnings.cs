using GlmDerive.Designs;
using GlmDerive.Estimation;
using GlmDerive.Estimation.Input;
using GlmDerive.Formulas;
using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Rows;
using GlmDerive.Tables;
using static System.FormattableString;

namespace GlmDerive.Inference;

/// <summary>Says in words what is irregular about a fit.</summary>
internal static class FitWarnings
{
    private const int NamesShown = 30;

    /// <summary>With m trials to a level the bias of a logit is about 1/(m − 1) of it.</summary>
    private const int FewTrialsToLevel = 10;

    public static List<GlmWarning> Of(GlmProblem problem, FittedModel fit)
    {
        Optimum optimum = fit.Optimum;
        GlmWarning?[] own =
        [
            problem.Statistics.Check is { FractionalCount: > 0 } check && problem.Observations.Family.HasDensity
                ? NonInteger(problem, check)
                : null,
            problem.LinkWarning,
            ExposureHint.Warning(problem, optimum),
            Aliased(fit),
            optimum.Separation is null ? null : Separated(problem, fit),
            optimum.IsOnBoundary ? OnBoundary() : null,
            optimum.Shape?.Limit is { } limit
                ? ShapeAtLimit(problem.Observations.Family.Symbols[problem.Observations.Plan.Nuisance].Name, limit)
                : null,
            NoCovariance(fit),
            IncidentalParameters(problem, fit),
            .. TermWarnings.Of(fit),
        ];
        return [.. problem.Observations.Design.Warnings, .. own.OfType<GlmWarning>()];
    }

    /// <summary>Absorbed factors are expected to overlap, and are not named.</summary>
    public static GlmWarning? Aliased(FittedModel fit)
    {
        bool isAbsorbing = fit.Optimum.Rows.Layout.Has(TermRole.Absorbed);
        string[] names =
        [
            .. fit
                .Optimum.Aliased.Where(found => !isAbsorbing || fit.At(found.Column) is not null)
                .Select(found => fit.Problem.Names[found.Column]),
        ];
        string earlier = isAbsorbing ? "the absorbed factors and earlier columns" : "earlier columns";
        return names.Length == 0
            ? null
            : new(
                "aliased",
                List(names.Select(name => $"'{name}'"))
                    + (
                        names.Length == 1
                            ? $" is a combination of {earlier}, so it has"
                            : $" are combinations of {earlier}, so they have"
                    )
                    + " no estimate. The fit is that of the other columns."
            );
    }

    public static GlmWarning? NoCovariance(FittedModel fit)
    {
        CovarianceKind kind = fit.Problem.Options.Covariance;
        string reason =
            fit.IsAtSharpEdge
                ? "in the limit that was reached the density ends abruptly, and the estimates rest on the most "
                    + "extreme responses. Set the parameter that runs off to a finite value."
            : fit.Problem.RowCount <= fit.Optimum.Estimable.Count
                ? "the model has a coefficient for every row, which leaves nothing to estimate their spread from."
            : kind >= CovarianceKind.HC2
                ? $"{kind} does not exist where a row has leverage 1, as the only row of a level has. "
                    + "Use HC0 or HC1, or merge that level."
            : "the information asked for is singular at this optimum.";
        return fit.LacksCovariance ? new("no-covariance", $"There are no standard errors: {reason}") : null;
    }

    /// <summary>Each infinite coefficient, with its sign.</summary>
    public static string Infinite(IEnumerable<Coefficient> coefficients) =>
        List(coefficients.Where(c => c.Limit is not null).Select(c => $"'{c.Name}' ({Describe(c.Limit)})"));

    public static string End(double limit) =>
        double.IsFinite(limit) ? Invariant($"{limit}, the end of its range")
        : limit > 0 ? "infinity"
        : "minus infinity";

    private static GlmWarning Separated(GlmProblem problem, FittedModel fit)
    {
        if (!fit.Coefficients.Any(c => c.Limit is not null))
        {
            return new(
                "separation",
                Invariant(
                    $"The data are separated: {fit.Optimum.Rows.Separated!.Count:N0} of {problem.RowCount:N0} rows "
                )
                    + "are fitted best only in a limit, as in a level whose counts are all 0. They tell "
                    + "nothing of the coefficients "
                    + "that are shown, which are those of the other rows, and they have no predictions."
            );
        }

        bool allowsFirth =
            fit.Terms is null && problem.Observations.Plan is { EstimatesDispersion: false, EstimatesShape: false };
        string remedy = allowsFirth
            ? $"use {Advice.Option("FitOptions.Firth", "--firth")}, or merge or remove"
            : "merge or remove";
        return new(
            "separation",
            Invariant($"The data are separated: {fit.Optimum.Rows.Separated!.Count:N0} of {problem.RowCount:N0} rows ")
                + "are fitted best only in a limit, so there is no finite estimate of "
                + $"{Infinite(fit.Coefficients)}. The other estimates and the deviance are those of the "
                + $"limit. For finite estimates {remedy} the levels or terms concerned."
                + OtherReference(fit)
        );
    }

    /// <summary>
    /// Where it is a factor's reference level that runs off, every other level's coefficient is infinite too, though
    /// their contrasts are not.
    /// </summary>
    private static string OtherReference(FittedModel fit)
    {
        DesignLayout layout = fit.Optimum.Rows.Design.Layout;
        foreach (DesignTerm term in layout.HasIntercept ? layout.Terms : [])
        {
            bool isFactor = Array.Exists(layout.CodedSlots, slot =>
                !slot.HasValues
                && slot.ColumnOfCode is [-1, var first, ..]
                && first == term.FirstColumn
                && slot.ColumnOfCode.Length == term.ColumnCount + 1
            );
            for (
                int column = term.FirstColumn;
                isFactor && term.ColumnCount > 1 && column < term.FirstColumn + term.ColumnCount;
                column++
            )
            {
                var level = SparseVector.Unit(0);
                level.Add(column, 1);
                if (fit.At(column) is { Limit: not null, Name: var name } && fit.Linear.Determines(level))
                {
                    string written = CellText.Printable($"relevel({term.Name}, ref = \"{name[term.Name.Length..]}\")");
                    return $" It is the reference level of {CellText.Printable(term.Name)} that runs off: "
                        + $"with {written} the other levels have finite estimates.";
                }
            }
        }

        return "";
    }

    /// <summary>Neyman and Scott's bias, which is severe for a mean between two limits.</summary>
    private static GlmWarning? IncidentalParameters(GlmProblem problem, FittedModel fit)
    {
        InitialStatistics statistics = problem.Statistics;
        if (
            !problem.Observations.Layout.Has(TermRole.Absorbed)
            || !double.IsFinite(statistics.Range.MeanAtLower + statistics.Range.MeanAtUpper)
        )
        {
            return null;
        }

        double span = Math.Abs(statistics.Range.MeanAtUpper - statistics.Range.MeanAtLower),
            trials = Math.Max(statistics.WeightSum * span, statistics.Count),
            toLevel = trials / (fit.Optimum.Estimable.Count - fit.Coefficients.Count(c => c.Estimate is not null));
        return toLevel < FewTrialsToLevel
            ? new(
                "small-groups",
                $"The absorbed levels have about {Figures.Short(toLevel, 2)} observations each, so the other "
                    + "coefficients are biased away from 0: in pairs they are doubled. Matched sets need a "
                    + "conditional likelihood, which this is not. For other groups consider (1 | g)."
            )
            : null;
    }

    private static GlmWarning OnBoundary() =>
        new(
            "boundary",
            "The optimum lies on the edge of the mean's range, and the constrained optimum is reported. Wald "
                + "tests and intervals do not hold there; use profile intervals, or a link that covers the "
                + "whole range, such as log or logit."
        );

    private static GlmWarning ShapeAtLimit(string name, double limit) =>
        new(
            "boundary",
            $"The shape '{name}' runs to {End(limit)}, and the fit reported is that limit. Wald tests of "
                + $"'{name}' do not hold there; the limiting family describes these data as well."
        );

    private static GlmWarning NonInteger(GlmProblem problem, InputCheck check) =>
        new(
            "non-integer",
            Invariant($"The response '{problem.Observations.Design.ResponseName}' is not a whole count in ")
                + Invariant($"{check.FractionalCount:N0} row{(check.FractionalCount == 1 ? "" : "s")} (first ")
                + Invariant($"{check.FirstFractional}). ")
                + "The fit has no likelihood and no AIC. "
                + (
                    problem.Observations.Plan.Trials == RowWeighting.None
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
