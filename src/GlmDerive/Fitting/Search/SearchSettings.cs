namespace GlmDerive.Fitting.Search;

/// <summary>How a search steps and when it ends.</summary>
internal sealed record SearchSettings(Solver Solver, double Tolerance, int MaxIterations)
{
    public static SearchSettings Default { get; } = new(Solver.Auto, 1e-8, 500);

    /// <summary>Hears of the start and of each step. Every pass then has its totals if <see cref="KeepsTotals"/>.</summary>
    public Action<Point>? Observer { get; init; }

    public bool KeepsTotals { get; init; }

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

        return new(options.Solver, options.Tolerance ?? Default.Tolerance, options.MaxIterations ?? options.Solver switch
        {
            Solver.Gradient => 200_000,
            // Off the canonical link, scoring converges only linearly.
            Solver.Irls or Solver.Fisher => 5000,
            _ => Default.MaxIterations,
        });
    }
}
