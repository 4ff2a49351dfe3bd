using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.Fitting.Degeneracy;
using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Search;
using GlmDerive.Fitting.Sums;
using static System.FormattableString;

namespace GlmDerive.Fitting;

/// <summary>A model and its data, checked and ready to fit: whole, or with some coefficients dropped or held.</summary>
internal sealed class Problem
{
    private readonly SearchSettings settings;
    private readonly Basis? firthPrior;

    public Problem(string formula, IRowSource data, Family family, FitOptions options)
    {
        (Options, settings) = (options, SearchSettings.From(options));
        RefuseConflicts(options);
        int threads = options.MaxThreads ?? Environment.ProcessorCount;
        Link = options.Link ?? family.DefaultLink;
        RowModel model = family.Bind(Link);
        Design design = Design.Learn(
            formula,
            data,
            new DesignRequest(SymbolPlan.ExtraColumns(family, options), options.Cluster) { Threads = threads },
            options.CancellationToken
        );
        if (design.ResponseName is null)
        {
            throw new GlmInputException(
                $"The formula '{formula}' has no response. Write it before the ~, as in y ~ x."
            );
        }

        var plan = new SymbolPlan(family, model, design, options);
        Observations = new Observations(design, family, model, plan, threads, options.CancellationToken)
        {
            IsInMemory = data is Table,
        };
        if (
            design.HasFailures
            && plan.Total == SymbolPlan.None
            && model.Support(plan.Constants) is not { Lower: 0, Upper: 1 }
        )
        {
            throw new GlmInputException(
                $"cbind(successes, failures) is a proportion, which the {family.Name} family does not "
                    + "describe. Use a family such as binomial."
            );
        }

        Survey = Survey.Of(Observations, checkInput: true);
        if (Survey.Count == 0)
        {
            throw new GlmInputException($"{data.Name}: there are no rows to fit, because every row has weight 0.");
        }

        LinkWarning = LinkReach.Check(Observations, Survey, Link);
        Basis = Basis.Full(design.Layout, Survey.Medians!);
        RefuseWhatCannotBeDone(options);
        firthPrior = options.Firth ? FirthPrior() : null;
    }

    public FitOptions Options { get; }

    public Link Link { get; }

    public GlmWarning? LinkWarning { get; }

    public Observations Observations { get; }

    public Survey Survey { get; }

    public bool HasLikelihood => Observations.Family.HasDensity && Survey.Check!.FractionalCount == 0;

    /// <summary>Every column.</summary>
    public Basis Basis { get; }

    /// <summary>The fit that the user asked for, by the user's solver.</summary>
    /// <param name="nullFit">The fit of the intercept alone, if there is one yet.</param>
    /// <param name="observer">
    /// Hears of each iteration's point, with the log-likelihood if a shape is being estimated.
    /// </param>
    public Optimum Fit(NullModel? nullFit, Action<Point, double?>? observer)
    {
        double[]? start = Options.Start?.ToArray();
        if (Observations.Plan.EstimatesShape)
        {
            return new ShapeSearch(Observations, Basis, settings)
            {
                RequiredStart = start,
                Observer = at => observer?.Invoke(at.At, at.Shape!.LogLikelihood),
            }.Run();
        }

        SearchSettings observed = settings with
        {
            Observer = observer is null ? null : at => observer(at, null),
            KeepsTotals = Options.Trace,
        };
        return new CoefficientSearch(Observations, Survey, Basis, observed, firthPrior)
        {
            RequiredStart = start,
            NullFit = nullFit,
        }.Run();
    }

    /// <summary>A reduced or profiled fit, with any shape estimated again.</summary>
    /// <param name="rows">The observations, perhaps with separated rows set aside.</param>
    /// <param name="basis">The coefficients to estimate.</param>
    /// <param name="near">A similar fit.</param>
    /// <param name="guess">
    /// Coefficients to start from. They are no help where the similar fit is on a wall, which is approached from well
    /// inside.
    /// </param>
    public Optimum Refit(Observations rows, Basis basis, Optimum near, double[] guess) =>
        near.Shape is { } shape
            ? new ShapeSearch(rows, basis, SearchSettings.Default)
            {
                Guess = (near.IsOnBoundary ? null : guess, shape.Position),
            }.Run()
            : new CoefficientSearch(
                rows,
                rows.Separated is null ? Survey : Survey.Of(rows),
                basis,
                SearchSettings.Default,
                firthPrior
            )
            {
                Guess = near.IsOnBoundary ? null : guess,
            }.Run();

    /// <summary>
    /// The null model as far as the search needs it, from the survey alone. A density's objective is linear in the
    /// statistic, so at one η its total is that of the average row.
    /// </summary>
    public NullModel? NullOfAverage()
    {
        if (
            Survey is not { Tally: null, CentreFitsAverage: true }
            || !Observations.Family.HasDensity
            || !Basis.HasIntercept
            || Observations.Design.HasOffset
            || Observations.Plan.SymbolsVary
        )
        {
            return null;
        }

        using var average = new RowBuffers(Observations.Symbols.Length) { Count = 1 };
        for (int s = 0; s < average.SymbolCount; s++)
        {
            average.Symbol(s)[0] = Observations.Symbols[s];
        }

        (average.Statistic[0], average.Eta[0]) = (Survey.MeanStatistic, Survey.Centre);
        Observations.Model.Evaluate(average, RowOutputs.None);
        return new(Survey.WeightSum * average.Objective[0], double.NaN, AtCentre(Survey));
    }

    /// <summary>
    /// Gives <see cref="NullOfAverage"/> its deviance: the fit's, plus the objective's fall. Where that would cancel,
    /// it takes a pass after all.
    /// </summary>
    public NullModel? Complete(NullModel average, Optimum optimum)
    {
        PointTotals totals = optimum.At.Totals;
        double deviance = totals.Deviance + (average.Objective - totals.Objective);
        return
            optimum.Separation is null
            && !Options.Firth
            && double.IsFinite(deviance)
            && totals.Magnitude < 1e3 * deviance
            ? average with
            {
                Deviance = deviance,
            }
            : FitNull(Observations);
    }

    /// <summary>The fit of the intercept and the offset alone, at these symbols; null if it has none.</summary>
    public NullModel? FitNull(Observations rows)
    {
        rows = rows with { Separated = null };
        Survey survey = rows.Plan.EstimatesShape ? Survey.Of(rows) : Survey;
        if (Survey.Tally is { } tally && survey.CentreFitsAverage && Basis.HasIntercept && !rows.Design.HasOffset)
        {
            (double objective, double deviance) = tally.At(rows, survey.Centre);
            return new(objective, deviance, AtCentre(survey));
        }

        try
        {
            // Only its deviance is wanted, whose error is the square of the coefficient's.
            SearchSettings loose = SearchSettings.Default with
            {
                Tolerance = survey.Walls.Any ? SearchSettings.Default.Tolerance : 1e-6 * Math.Sqrt(survey.Count),
            };
            Optimum optimum = new CoefficientSearch(
                rows,
                survey,
                Basis.Without(column => column > 0 || !Basis.HasIntercept),
                loose
            ).Run();
            return new(
                optimum.At.Objective,
                optimum.At.Totals.Deviance,
                optimum is { Separation: null, IsOnBoundary: false, Estimable.Count: 1 } ? optimum.Coefficients : null
            );
        }
        catch (GlmConvergenceException)
        {
            return null;
        }
    }

    private static void RefuseConflicts(FitOptions options)
    {
        if (options.MaxThreads < 1)
        {
            throw new GlmInputException("The most threads must be at least 1.");
        }

        if (options.Cluster is not null && options.Covariance is not (CovarianceKind.Expected or CovarianceKind.HC0))
        {
            throw new GlmInputException(
                $"A clustered covariance is HC0 by cluster, and cannot also be {options.Covariance}. "
                    + "Leave out one of --cluster and --covariance."
            );
        }
    }

    private double[] AtCentre(Survey survey) => [survey.Centre, .. new double[Basis.Count - 1]];

    private void RefuseWhatCannotBeDone(FitOptions options)
    {
        string[] names = Observations.Layout.ColumnNames;
        if (options.Start is { } start && (start.Count != names.Length || !start.All(double.IsFinite)))
        {
            throw new GlmInputException(
                Invariant($"The start must be {names.Length} finite numbers, one for each of ")
                    + Invariant($"{string.Join(", ", names.Take(12))}{(names.Length > 12 ? ", …" : "")}; ")
                    + Invariant($"{start.Count} were given.")
            );
        }

        SymbolPlan plan = Observations.Plan;
        if (options.Firth && (plan.EstimatesDispersion || plan.EstimatesShape))
        {
            string advice =
                plan.Nuisance == SymbolPlan.None
                    ? "Use a family with a density"
                    : $"Fix it with --set {Observations.Family.Symbols[plan.Nuisance].Name}=VALUE";
            throw new GlmInputException(
                $"Firth's method is for a fixed dispersion, and the {Observations.Family.Name} family's "
                    + $"{(plan.EstimatesShape ? "shape" : "dispersion")} is estimated. {advice}, or leave out --firth."
            );
        }
    }

    /// <summary>The estimable columns, whitened where that is cheap, which changes ln det only by a constant.</summary>
    private Basis FirthPrior()
    {
        List<AliasedColumn> aliased = Aliasing.Find(Observations, Basis);
        Basis estimable = Basis.Without(column => aliased.Exists(found => found.Column == column));
        return Observations.QrIsAffordable
            ? estimable.WhitenedBy(QrSums.Of(Observations, estimable, block => block.Live.CopyTo(block.Terms.Weight)))
            : estimable;
    }
}
