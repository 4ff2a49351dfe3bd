using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Optimisation;

/// <summary>A solver and its limits, from which a search gets its policies.</summary>
internal sealed record SearchSettings(Solver Solver, double Tolerance, int MaxIterations)
{
    /// <summary>With fewer rows, rough passes save less than their code takes to compile.</summary>
    private const int LeastRoughRows = 256;

    public static SearchSettings Default { get; } = new(Solver.Auto, 1e-8, 500);

    /// <summary>For a fit of which only the deviance and the coefficients are wanted.</summary>
    public static SearchSettings WithoutCovariance { get; } = Default with { ForCovariance = false };

    /// <summary>Hears of the start and of each step.</summary>
    public Action<Point>? Observer { get; init; }

    /// <summary>Every pass has its deviance, for a trace.</summary>
    public bool KeepsDeviance { get; init; }

    public bool ForCovariance { get; init; } = true;

    /// <summary>
    /// Samples of the rows and rough passes may steer. The textbook's solvers and a trace want every step as it is.
    /// </summary>
    public bool AllowsShortcuts => Solver == Solver.Auto && !KeepsDeviance;

    /// <summary>
    /// A search that only leads to another: Newton's steps until the decrement is this small, and no last pass.
    /// </summary>
    public static Optimiser BeginStage(
        Objective objective,
        Curvature curvature,
        Parametrisation columns,
        double[] position,
        double decrement
    )
    {
        var each = new Evaluation(curvature);
        return new(
            objective.Evaluate(columns, position, each),
            new NewtonSteps(curvature),
            new LineSearch(objective, new StepCap()),
            new DecrementBelow(decrement),
            new SafeSchedule(objective, each)
        );
    }

    /// <summary>The information that is the objective's own curvature, at the least cost.</summary>
    public static Curvature HessianOf(Objective objective) =>
        objective.Rows.InformationsAgree ? Curvature.Expected : Curvature.Observed;

    /// <summary>Makes the first pass of a search, which may prove invalid.</summary>
    /// <param name="objective">What to minimise.</param>
    /// <param name="columns">The coordinates.</param>
    /// <param name="position">The start.</param>
    /// <param name="expectsOptimum">
    /// The start is probably the answer, so the first pass should be fit to be the last.
    /// </param>
    public Optimiser Begin(Objective objective, Parametrisation columns, double[] position, bool expectsOptimum = false)
    {
        StepRule steps = StepsFor(objective);
        bool isAutomatic = Solver == Solver.Auto,
            isNewton = steps.IsNewton && steps.Curvature == HessianOf(objective);
        var each = new Evaluation(steps.Curvature, KeepsDeviance);

        // The automatic solver's first step takes the expected information, which is positive definite wherever it
        // starts.
        Evaluation first = each with
        {
            Curvature = isAutomatic ? Curvature.Expected : steps.Curvature,
            IsRough = AllowsShortcuts && objective.IsPlain && objective.Scale.Rows >= LeastRoughRows,
        };
        return new(
            objective.Evaluate(columns, position, expectsOptimum ? Evaluation.Final : first),
            steps,
            new LineSearch(objective, isAutomatic ? new TrustRadius(objective.Scale.TailScale) : new StepCap()),
            new WithinTolerance(Tolerance, isNewton, objective.Rows.InformationsAgree, MaxIterations)
            {
                EndsOnRounding = steps.IsMonotone,
            },
            isAutomatic
                ? new PredictiveSchedule(objective, each, ForCovariance)
                : new FinalSchedule(objective, each, ForCovariance)
        )
        {
            Observer = Observer,
        };
    }

    private StepRule StepsFor(Objective objective) =>
        Solver switch
        {
            Solver.Gradient => new GradientSteps(),
            _ when objective.Penalty is { AddsCurvature: false } => new LbfgsSteps(),
            Solver.Irls => new LeastSquaresSteps(objective),
            Solver.Fisher => new NewtonSteps(Curvature.Expected),
            Solver.Auto => new ThirdOrderSteps(HessianOf(objective)),
            _ => new NewtonSteps(HessianOf(objective)),
        };
}
