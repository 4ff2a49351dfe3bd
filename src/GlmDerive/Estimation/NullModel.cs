using GlmDerive.Estimation.Input;
using GlmDerive.Families;
using GlmDerive.Optimisation;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Estimation;

/// <summary>The fit of the intercept and the offset alone.</summary>
/// <param name="Objective">What a search minimises, here.</param>
/// <param name="Deviance">The null deviance.</param>
/// <param name="Start">
/// Its coefficients, if they are finite and inside any boundary, so that a search can start from them.
/// </param>
internal sealed record NullModel(double Objective, double Deviance, double[]? Start)
{
    /// <summary>
    /// A difference of objectives keeps 13 digits while their terms are at most this many times its size.
    /// </summary>
    private const double MostCancellation = 1e3;

    /// <summary>Only the deviance is wanted, whose error is the square of the coefficient's. In units of η.</summary>
    private const double InterceptTolerance = 1e-6;

    /// <summary>
    /// The null model without its deviance, and without a pass; null where that cannot be had. A density's objective is
    /// linear in the statistic, so at one η its total is that of the average row.
    /// </summary>
    public static NullModel? OfAverageRow(GlmProblem problem)
    {
        (GlmObservations rows, InitialStatistics statistics) = (problem.Observations, problem.Statistics);
        if (
            !IsAtCentre(problem, statistics)
            || statistics.Frequencies is not null
            || !rows.Family.HasDensity
            || rows.Plan.SymbolsVary
        )
        {
            return null;
        }

        using var average = new RowBuffers(rows.Symbols.Length);
        rows.Plan.ConstantPrior(rows.Symbols, average);
        (average.Statistic[0], average.Eta[0]) = (statistics.MeanStatistic, statistics.Centre);
        rows.Model.Evaluate(average, RowOutputs.None);
        return new(statistics.WeightSum * average.Objective[0], double.NaN, CoefficientsAtCentre(problem, statistics));
    }

    /// <summary>The null model at these rows' symbols; null if it has no optimum.</summary>
    public static NullModel? Fit(GlmProblem problem, GlmObservations rows)
    {
        rows = rows with { Separated = null };
        InitialStatistics statistics = rows.Plan.EstimatesShape ? InitialStatistics.Of(rows) : problem.Statistics;
        if (problem.Statistics.Frequencies is { } frequencies && IsAtCentre(problem, statistics))
        {
            (double objective, double deviance) = frequencies.At(rows, statistics.Centre);
            return new(objective, deviance, CoefficientsAtCentre(problem, statistics));
        }

        Parametrisation intercept = problem.Columns.Without(column =>
            column > 0 || !problem.Columns.First.HasIntercept
        );
        SearchSettings settings = statistics.Boundaries.Any
            ? SearchSettings.WithoutCovariance
            : SearchSettings.WithoutCovariance with
            {
                Tolerance = InterceptTolerance * Math.Sqrt(statistics.Count),
            };
        try
        {
            Optimum optimum = new CoefficientSearch(new SearchSpace(rows, statistics, intercept), settings).Run();
            bool isOrdinary = optimum is { Separation: null, IsOnBoundary: false, Estimable.Count: 1 };
            return new(optimum.At.Objective, optimum.At.Totals.Deviance, isOrdinary ? optimum.Coefficients : null);
        }
        catch (GlmConvergenceException)
        {
            return null;
        }
    }

    /// <summary>
    /// Gives <see cref="OfAverageRow"/> its deviance: the fit's, plus the objective's fall. Null where that would
    /// cancel.
    /// </summary>
    public NullModel? WithDevianceFrom(Optimum optimum)
    {
        PointTotals totals = optimum.At.Totals;
        double deviance = totals.Deviance + (Objective - (totals.Objective - totals.Penalty));
        bool keepsDigits =
            optimum.Separation is null && double.IsFinite(deviance) && totals.Magnitude < MostCancellation * deviance;
        return keepsDigits ? this with { Deviance = deviance } : null;
    }

    private static bool IsAtCentre(GlmProblem problem, InitialStatistics statistics) =>
        statistics.CentreFitsAverage && problem.Columns.First.HasIntercept && !problem.Observations.HasOffset;

    private static double[] CoefficientsAtCentre(GlmProblem problem, InitialStatistics statistics) =>
        [statistics.Centre, .. new double[problem.Columns.Count - 1]];
}
