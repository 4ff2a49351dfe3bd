using GlmDerive.Designs;
using GlmDerive.Estimation.Paths;
using GlmDerive.Estimation.Variances;
using GlmDerive.Formulas;
using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Tables;
using static System.FormattableString;

namespace GlmDerive.Estimation;

/// <summary>A term that can be dropped, with its coefficients.</summary>
internal sealed record ModelTerm(string Name, int[] Columns);

/// <summary>A model and its data, checked and ready to fit: whole, or with some coefficients dropped or held.</summary>
internal abstract class Problem
{
    private const int NamesShown = 12;

    /// <summary>
    /// Off the canonical link scoring converges only linearly, and the gradient far more slowly still.
    /// </summary>
    private const int MostScoringIterations = 5000,
        MostGradientIterations = 200_000;

    protected Problem(IRowSource source, FitOptions options)
    {
        RefuseConflicts(options);
        PenaltyChecks.RefuseConflicts(options);
        (Source, Options) = (source, options);
        Parallelism = new Parallelism(options.MaxThreads ?? Environment.ProcessorCount, options.CancellationToken);
        Settings = new SearchSettings(
            options.Solver,
            options.Tolerance ?? SearchSettings.Default.Tolerance,
            options.MaxIterations
                ?? options.Solver switch
                {
                    Solver.Gradient => MostGradientIterations,
                    Solver.Irls or Solver.Fisher => MostScoringIterations,
                    _ => SearchSettings.Default.MaxIterations,
                }
        );
    }

    /// <summary>The data as they were given.</summary>
    public IRowSource Source { get; }

    public FitOptions Options { get; private set; }

    public abstract Observations Observations { get; }

    /// <summary>Every column.</summary>
    public abstract Parametrisation Columns { get; }

    /// <summary>The columns' names.</summary>
    public abstract string[] Names { get; }

    /// <summary>The rows that take part.</summary>
    public abstract long RowCount { get; }

    /// <summary>Those that no interaction contains.</summary>
    public abstract IEnumerable<ModelTerm> DroppableTerms { get; }

    /// <summary>Null unless the model has smooths or random effects.</summary>
    public VarianceMethod? VarianceMethod { get; private set; }

    /// <summary>The columns that have no penalty, whose ordinary fit is where a penalised one starts.</summary>
    protected Parametrisation Unpenalised(Parametrisation columns) =>
        Options.Penalty is { } penalty ? columns.Without(PenaltyChecks.PenalisedColumns(Observations, penalty).Contains)
        : VarianceMethod is null ? columns
        : VarianceSearch.Unpenalised(columns, Observations.Layout);

    protected Parallelism Parallelism { get; private set; }

    protected SearchSettings Settings { get; }

    /// <summary>A reduced or profiled fit, with all else estimated again.</summary>
    /// <param name="rows">The observations, perhaps with separated rows set aside.</param>
    /// <param name="columns">The coefficients to estimate.</param>
    /// <param name="near">A similar fit.</param>
    /// <param name="guess">Coefficients to start from; null to start afresh.</param>
    /// <exception cref="GlmConvergenceException">No optimum was reached.</exception>
    public abstract Optimum Refit(Observations rows, Parametrisation columns, Optimum near, double[]? guess);

    /// <summary>The same problem, whose work another token stops.</summary>
    public Problem With(CancellationToken cancellation)
    {
        var copy = (Problem)MemberwiseClone();
        (copy.Options, copy.Parallelism) = (
            Options with
            {
                CancellationToken = cancellation,
            },
            Parallelism with
            {
                Cancellation = cancellation,
            }
        );
        return copy;
    }

    protected static IEnumerable<ModelTerm> TermsOf(PredictorLayout predictor, string prefix = "") =>
        predictor
            .Design.Terms.Where(term => term is { IsContained: false, Role: TermRole.Fixed })
            .Select(term => new ModelTerm(
                prefix + term.Name,
                [.. Enumerable.Range(predictor.FirstColumn + term.FirstColumn, term.ColumnCount)]
            ));

    protected static GlmInputException NoRows(Design design) =>
        new("no-rows", $"{design.Data.Name}: there are no rows to fit, because every row has weight 0.");

    protected Design Learn(string formula, DesignRequest request)
    {
        Design design = Design.Learn(
            formula,
            Source,
            request with
            {
                Definitions = Options.Definitions ?? [],
                Subset = Options.Subset,
                Threads = Parallelism.Threads,
                Executor = Options.Executor?.Invoke(Source),
            },
            Parallelism.Cancellation
        );
        VarianceMethod = VarianceChecks.MethodOf(design.Encoding, Options);
        return design.ResponseName is not null
            ? design
            : throw new GlmInputException(
                "no-response",
                $"The formula '{formula}' has no response. Write it before the ~, as in y ~ x."
            );
    }

    /// <summary>Refuses a model whose dense matrices would be too large, and the options that need one.</summary>
    protected void RefuseTooLarge()
    {
        Elimination? blocks = Columns.Elimination;
        int dense =
            blocks is null ? Columns.Count
            : blocks.IsIterative ? 0
            : blocks.Core.Length;
        string? option =
            Columns.FitsDenseMatrix && blocks is not { IsIterative: true } ? null
            : Options.Firth ? Advice.Option("FitOptions.Firth", "--firth")
            : Options.Solver == Solver.Irls ? Advice.Option("Solver.Irls", "--solver irls")
            : Options.Covariance >= CovarianceKind.HC2 && blocks is { IsIterative: true }
                ? Options.Covariance.ToString()
            : null;
        string? fault =
            dense > DataLimits.Coefficients
                ? $"Besides those of its largest factor, the model has {Figures.Count(dense)} coefficients; "
                    + $"the limit is "
                    + $"{Figures.Count(DataLimits.Coefficients)}. Absorb the large factors, as in y ~ x | a + "
                    + $"b, or merge levels."
            : option is null ? null
            : $"{option} needs a matrix of all the coefficients, and {Figures.Count(Columns.Count)} are too "
                + $"many. Leave it out, or merge levels.";
        if (fault is not null)
        {
            throw new GlmInputException("too-large", fault);
        }
    }

    protected void RefuseWrongStart()
    {
        if (Options.Start is { } start && (start.Count != Names.Length || !start.All(double.IsFinite)))
        {
            string names = string.Join(", ", Names.Take(NamesShown)) + (Names.Length > NamesShown ? ", …" : "");
            throw new GlmInputException(
                "invalid-start",
                Invariant($"The start must be {Names.Length} finite numbers, one for each of {names}; ")
                    + Invariant($"{start.Count} were given.")
            );
        }
    }

    private static void RefuseConflicts(FitOptions options)
    {
        string? fault =
            options.Tolerance is { } tolerance && !(tolerance > 0 && tolerance < 1)
                ? "The tolerance is a share of a standard error, and must lie between 0 and 1."
            : options.MaxIterations < 1 ? "The most iterations must be at least 1."
            : options.MaxThreads < 1 ? "The most threads must be at least 1."
            : options.Cluster is not null
            && options.Covariance is not (CovarianceKind.Expected or CovarianceKind.HC0 or CovarianceKind.HC1)
                ? $"A clustered covariance is HC0 or HC1 by cluster, and cannot be {options.Covariance}. Leave "
                    + $"out one of {Advice.Option("FitOptions.Cluster", "--cluster")} and "
                    + $"{Advice.Option("FitOptions.Covariance", "--covariance")}."
            : null;
        if (fault is not null)
        {
            throw new GlmInputException("invalid-option", fault);
        }
    }
}
