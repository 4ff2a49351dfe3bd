using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Sums;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Search;

/// <summary>How a search steps and when it ends.</summary>
internal sealed record SearchSettings(Solver Solver, double Tolerance, int MaxIterations)
{
    public static SearchSettings Default { get; } = new(Solver.Auto, 1e-8, 500);

    /// <summary>
    /// Hears of the start and of each step. Every pass then has its totals if <see cref="KeepsTotals"/>.
    /// </summary>
    public Action<Point>? Observer { get; init; }

    public bool KeepsTotals { get; init; }

    /// <summary>
    /// Samples of the rows and rough passes may steer. The textbook's solvers and a trace want every step as it is.
    /// </summary>
    public bool AllowsShortcuts => Solver == Solver.Auto && !KeepsTotals;

    /// <summary>
    /// The decrement at which a search may stop. The step from there is still taken, though no pass follows it.
    /// </summary>
    /// <param name="at">Where the search stands.</param>
    /// <param name="step">Its next step.</param>
    /// <param name="observations">The rows.</param>
    /// <param name="survey">Their survey.</param>
    /// <param name="isNewton">
    /// That step leaves an error of the second order. Otherwise the way left may be much longer than the step.
    /// </param>
    public double Target(Point at, double[] step, Observations observations, Survey survey, bool isNewton)
    {
        double dispersion = at.Dispersion(observations.Plan, survey.Count),
            strict = Tolerance * Tolerance * dispersion;
        if (!isNewton || survey.Range.IsBounded())
        {
            return isNewton ? strict : 1e-2 * strict;
        }

        // With many rows a standard error is a tiny change in η. The last pass need only be so near that the weights
        // have no digits left to settle; near a wall there is no such distance. Pearson's dispersion and an older
        // information ask for more.
        bool isPlain = observations.Model.IsCanonical && !observations.Plan.EstimatesDispersion;
        double spare = (isPlain ? 15 : 2) * Tolerance * Math.Min(survey.MeanScale, 1) / at.ShiftOf(step);
        double enough = Math.Min(
            Math.Abs(Spans.Dot(at.Score, step)) * spare * spare,
            (isPlain ? 1e-8 : 1e-11) * dispersion
        );
        return enough > strict ? enough : strict;
    }

    public static SearchSettings From(FitOptions options)
    {
        if (options.Tolerance is { } tolerance && !(tolerance > 0 && tolerance < 1))
        {
            throw new GlmInputException("The tolerance is a share of a standard error, and must lie between 0 and 1.");
        }

        if (options.MaxIterations < 1)
        {
            throw new GlmInputException("The most iterations must be at least 1.");
        }

        return new(
            options.Solver,
            options.Tolerance ?? Default.Tolerance,
            options.MaxIterations
                ?? options.Solver switch
                {
                    Solver.Gradient => 200_000,
                    // Off the canonical link, scoring converges only linearly.
                    Solver.Irls or Solver.Fisher => 5000,
                    _ => Default.MaxIterations,
                }
        );
    }
}
