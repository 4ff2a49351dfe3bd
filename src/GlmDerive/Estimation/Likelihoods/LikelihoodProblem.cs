using GlmDerive.Designs;
using GlmDerive.Estimation.Paths;
using GlmDerive.Estimation.Starts;
using GlmDerive.Estimation.Variances;
using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Likelihoods;

/// <summary>The best optimum found, and the log-likelihood of another if further starts disagreed.</summary>
internal sealed record LikelihoodOptimum(Optimum Optimum, double? OtherMaximum);

/// <summary>A likelihood in several predictors, with its data.</summary>
internal sealed class LikelihoodProblem : Problem
{
    /// <summary>In units of η, how far a further start moves a predictor.</summary>
    private const double StartOffset = 1.5;

    private const int MostFurtherStarts = 4;

    /// <summary>Of a further start. Once one has run off along a ridge, the others end before they follow it.</summary>
    private const int MostIterations = 100,
        AfterRunningOff = 20;

    /// <summary>Two ends whose log-likelihoods are nearer than this are one maximum.</summary>
    private const double SameMaximum = 1e-5;

    private readonly LikelihoodInput input;
    private readonly LikelihoodStarts starts;
    private readonly List<LikelihoodStarts> otherModes;
    private readonly ProblemScale scale;
    private readonly EstimableColumns estimable;

    public LikelihoodProblem(string formula, IRowSource data, LikelihoodChoice choice, FitOptions options)
        : base(data, options)
    {
        RefuseOptionsOfGlms();
        choice = choice with
        {
            Link = options.Link,
            Weights = options.Weights,
            SymbolColumns = options.SymbolColumns,
            TruncateBelow = options.TruncateBelow,
            TruncateAbove = options.TruncateAbove,
        };
        Design design = Learn(formula, choice.Request(options.Grouping));
        Observations = new(design, LikelihoodStructure.Of(choice, design.Encoding), Parallelism);
        input = Observations.Run(new LikelihoodInputPass()) is { Count: > 0 } taken ? taken : throw NoRows(design);
        if (choice.Categories is not null && input.LevelWeights.Contains(0))
        {
            int[] empty =
            [
                .. Enumerable.Range(0, input.LevelWeights.Length).Where(level => input.LevelWeights[level] == 0),
            ];
            Observations = new(
                design,
                LikelihoodStructure.Of(choice with { EmptyLevels = empty }, design.Encoding),
                Parallelism
            );
            input = Observations.Run(new LikelihoodInputPass());
        }

        if (input.IsBinary && !Observations.Structure.IsDiscrete && !design.IsCensored)
        {
            throw new GlmInputException(
                "invalid-response",
                $"The response '{design.ResponseName}' is only ever 0 or 1, but {choice.Title} is "
                    + "continuous. For a logistic regression use "
                    + $"{Advice.Option("new BinomialFamily()", "--family binomial")}.",
                design.ResponseName
            );
        }

        Columns = Parametrisation.Full(Observations.Layout, input.TypicalEntries);
        RefuseTooLarge();
        RefuseWrongStart();
        bool hasFreeSpread =
            !Observations.Structure.IsDiscrete && choice.FreeSymbols.Length > (choice.Family is null ? 1 : 0);
        VarianceChecks.RefuseUnidentified(Observations.Layout, RowCount, hasFreeSpread);

        // A search would find this too, but slowly where the density is a series.
        bool isLevel = design is { IsCensored: false, HasOffset: false, Layout.HasIntercept: true };
        if (hasFreeSpread && isLevel && input.Extremes is [[not 0 and var y, ..], [var greatest, ..]] && y == greatest)
        {
            throw LikelihoodFailure.ConstantResponse(design.ResponseName!, y);
        }

        using var constants = new ConstantStart(Observations.Structure, input);
        scale = new(
            input.Count,
            Dispersion: input.Weight / input.Count,
            MeanScale: 1,
            TailScale: LikelihoodSearch.TailScale,
            HasBoundary: false
        )
        {
            Units = constants.Units,
            IsScaleFree = constants.ScaleFree,
        };
        double[] meanOffsets = Array.ConvertAll(input.Offsets, sum => sum / input.Weight);
        starts = new LikelihoodStarts(constants.Values, meanOffsets);
        otherModes = constants.OtherModes.ConvertAll(mode => new LikelihoodStarts(mode, meanOffsets));
        estimable = EstimableColumns.Of(Observations, Unpenalised(Columns));
    }

    public override LikelihoodObservations Observations
    {
        get => field.Parallelism == Parallelism ? field : field with { Parallelism = Parallelism };
    }

    public override Parametrisation Columns { get; }

    public override string[] Names => Observations.Structure.Names;

    public override long RowCount => input.Count;

    /// <summary>The n of Schwarz's criterion.</summary>
    public double SampleSize => Observations.Structure is CategoryStructure ? input.Weight : input.Count;

    public ulong Fingerprint => input.Fingerprint;

    /// <summary>Predictors that share a part of the design, as a multinomial's do, drop a term together.</summary>
    public override IEnumerable<ModelTerm> DroppableTerms =>
        Observations
            .Structure.Parts.SelectMany(part => TermsOf(part.Layout, part.Layout.Part > 0 ? $"{part.Name}~" : ""))
            .GroupBy(
                term => term.Name,
                (name, terms) => new ModelTerm(name, [.. terms.SelectMany(term => term.Columns)])
            );

    /// <param name="observer">Hears of each iteration's point, with its log-likelihood.</param>
    public LikelihoodOptimum Fit(Action<Point, double?>? observer) =>
        Options.Penalty is not null ? new(new PathSearch(Columns, FitPlain(null).Optimum, Options).Run(), null)
        : VarianceMethod is { } method
            ? new(
                new VarianceSearch(
                    new ConditionalLikelihood(Observations, scale),
                    Columns,
                    FitPlain(null).Optimum,
                    method
                )
                {
                    Observer = observer,
                }.Run(),
                null
            )
        : FitPlain(observer);

    public override Optimum Refit(Observations rows, Parametrisation columns, Optimum near, double[]? guess) =>
        VarianceMethod is { } method
            ? new VarianceSearch(
                new ConditionalLikelihood(rows, scale),
                columns,
                RefitPlain(rows, Unpenalised(columns), null),
                method
            )
            {
                ForCovariance = false,
            }.Run()
            : RefitPlain(rows, columns, guess);

    private LikelihoodOptimum FitPlain(Action<Point, double?>? observer)
    {
        var objective = new Objective(Observations, scale);
        SearchSettings observed = Settings with
        {
            Observer = observer is null ? null : at => observer(at, -at.Objective / 2),
            KeepsDeviance = Options.Trace,
        };
        var first = new LikelihoodSearch(objective, estimable, observed, Names);
        if (Options.Start is { } given)
        {
            return new(first.From([.. given]) ?? throw Failure.InvalidStart(), null);
        }

        List<Optimum> ends = [];
        GlmConvergenceException? failure = null;
        double[] start = starts.FromIntercepts(objective, estimable.Columns);
        try
        {
            double[]? warm = observed.AllowsShortcuts
                ? new WarmStart(objective, Settings.Tolerance).Improve(estimable.Columns, start)?.Coefficients
                : null;
            ends.Add(
                (warm is null ? null : first.From(warm))
                    ?? first.From(start)
                    ?? first.From(starts.Constants(objective, estimable.Columns))
                    ?? throw LikelihoodFailure.NoValidStart(Observations.Structure, [])
            );
        }
        catch (GlmConvergenceException error) when (Options.MaxIterations is null && !first.HasDiagnosis)
        {
            failure = error;
        }

        if (failure is not null || first.MetNonConcaveRegion || otherModes.Count > 0)
        {
            IEnumerable<double[]> further = otherModes
                .Select(mode => mode.FromIntercepts(objective, estimable.Columns))
                .Concat(FurtherStarts(start))
                .Take(MostFurtherStarts);
            ends.AddRange(
                Screened(objective, further, ends.FirstOrDefault())
                    .Select(other =>
                        TryFrom(objective, other, first.RanOffAt is null ? MostIterations : AfterRunningOff)
                    )
                    .OfType<Optimum>()
            );
        }

        // A maximum that is lower than a ridge on which the likelihood runs off is not the estimate.
        ends.RemoveAll(end => end.At.Objective > first.RanOffAt);
        double least = ends.Count > 0 ? ends.Min(end => end.At.Objective) : throw failure!;
        double same = SameMaximum * scale.Dispersion!.Value;
        Optimum? other = ends.Where(end => end.At.Objective > least + (2 * same) && end.Separation is null)
            .MinBy(end => end.At.Objective);
        return new(ends.First(end => end.At.Objective <= least + same), -other?.At.Objective / 2);
    }

    private Optimum RefitPlain(Observations rows, Parametrisation columns, double[]? guess)
    {
        var objective = new Objective(rows, scale);
        EstimableColumns own = estimable.IsPlain
            ? new(columns, [], IsPlain: true)
            : EstimableColumns.Of((LikelihoodObservations)rows, columns);
        var search = new LikelihoodSearch(objective, own, SearchSettings.WithoutCovariance, Names);
        Optimum? fromGuess = null;
        try
        {
            fromGuess = guess is null ? null : search.From(guess);
            // From a limit no step leads back inside, where the optimum may now be.
            if (fromGuess is { Separation: null })
            {
                return fromGuess;
            }
        }
        catch (GlmConvergenceException) when (!search.HasDiagnosis)
        {
            // A guess can be valid and yet so far in a tail that no step leaves it.
        }

        double[] start = starts.FromIntercepts(objective, own.Columns);
        try
        {
            Optimum afresh = search.From(start)
                ?? search.From(starts.Constants(objective, own.Columns))
                ?? throw LikelihoodFailure.NoValidStart(Observations.Structure, start);
            return fromGuess?.At.Objective <= afresh.At.Objective ? fromGuess! : afresh;
        }
        catch (GlmConvergenceException) when (fromGuess is not null)
        {
            return fromGuess;
        }
    }

    /// <summary>
    /// The start with a later predictor's intercept moved either way, the last first: shapes and shares of zeros are
    /// what make a likelihood bend.
    /// </summary>
    private IEnumerable<double[]> FurtherStarts(double[] start) =>
        Enumerable
            .Range(0, Columns.Predictors.Length)
            .Reverse()
            .Where(k => Columns.Predictors[k].HasIntercept)
            .SelectMany(k =>
                ((double[])[StartOffset, -StartOffset]).Select(way =>
                    Vectors.Sum(
                        start,
                        way * scale.Units![k],
                        Vectors.Unit(start.Length, Columns.Predictors[k].Layout.FirstColumn)
                    )
                )
            );

    /// <summary>
    /// With many rows, the starts are tried on a sample, and only those that end elsewhere than the known optimum are
    /// kept.
    /// </summary>
    private IEnumerable<double[]> Screened(Objective objective, IEnumerable<double[]> further, Optimum? known)
    {
        const int EnoughRows = 8192;
        int thinning = (int)Math.Clamp(RowCount / EnoughRows, 1, int.MaxValue);
        Objective sample = objective with { Rows = Observations with { Thinning = thinning } };
        if (thinning == 1 || known is null || TryFrom(sample, known.Coefficients) is not { At.Objective: var same })
        {
            return further;
        }

        return further
            .Select(start => TryFrom(sample, start))
            .OfType<Optimum>()
            .Where(end => Math.Abs(end.At.Objective - same) > SameMaximum * scale.Dispersion)
            .Select(end => end.Coefficients);
    }

    private Optimum? TryFrom(Objective objective, double[] start, int iterations = MostIterations)
    {
        try
        {
            return new LikelihoodSearch(objective, estimable, Settings with { MaxIterations = iterations }, Names).From(
                start
            );
        }
        catch (GlmConvergenceException)
        {
            return null;
        }
    }

    private void RefuseOptionsOfGlms()
    {
        string? fault =
            Options.Firth
                ? "Firth's method needs the expected information, which a likelihood fit does not have. "
                    + $"Leave out {Advice.Option("FitOptions.Firth", "--firth")}."
            : Options.Solver is Solver.Irls or Solver.Fisher
                ? $"The {Options.Solver.ToString().ToLowerInvariant()} solver needs the expected "
                    + "information, which a likelihood fit does not have. Choose auto or newton."
            : Options.Dispersion == DispersionMethod.Pearson
                ? "A likelihood fit estimates a dispersion by maximum likelihood. Leave out "
                    + $"{Advice.Option("FitOptions.Dispersion", "--dispersion")}."
            : Options.Covariance >= CovarianceKind.HC2
                ? $"{Options.Covariance} needs each row's leverage, which a likelihood fit does not have. "
                    + "Choose HC0 or HC1."
            : null;
        if (fault is not null)
        {
            throw new GlmInputException("invalid-option", fault);
        }
    }
}
