using GlmDerive.Estimation.Degeneracy;
using GlmDerive.LinearAlgebra;
using GlmDerive.Numerics;
using GlmDerive.Optimisation;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Variances;

/// <summary>
/// Estimates smoothing parameters and the variances of random effects, for any likelihood. It starts from the ordinary
/// fit of the unpenalised columns, which also settles what is aliased or separated.
/// </summary>
internal sealed class VarianceSearch
{
    /// <summary>Decrements of the criterion at which to stop. Smoothing parameters are not reported.</summary>
    private const double Target = 1e-10,
        SmoothingTarget = 1e-7,
        FrozenTarget = 1e-8;

    /// <summary>A parameter this near 0 is 0: it changes a level's variance by a millionth of its error's.</summary>
    private const double Vanished = 1e-3;

    /// <summary>
    /// On a logarithmic scale: a value that may be running off, and a step that then reaches the limit.
    /// </summary>
    private const double Suspect = 6,
        ToLimit = 12;

    private const double SameValue = 1e-6,
        Exact = 1e-16;
    private const int MostRestarts = 6,
        MostFrozenRounds = 10;

    /// <summary>
    /// Smooths start on a sample if that has so many rows to a column; and stop at a decrement of so much a row.
    /// </summary>
    private const int Thinning = 16,
        SampledRowsToColumn = 200;

    private const double SmoothingTargetPerRow = 1e-10,
        LoosestSmoothingTarget = 1e-4;

    private readonly Optimum plain;
    private readonly ConditionalLikelihood? sample;
    private readonly Parametrisation all,
        columns;
    private readonly VarianceMethod method;
    private readonly LaplaceCriterion criterion;
    private readonly Mode first;
    private readonly bool[] isLogarithmic,
        isDeviation,
        isAtLimit;
    private int iterations;

    /// <param name="likelihood">The rows.</param>
    /// <param name="all">The columns to estimate.</param>
    /// <param name="plain">The fit of those that have no penalty.</param>
    /// <param name="method">What to integrate over.</param>
    public VarianceSearch(ConditionalLikelihood likelihood, Parametrisation all, Optimum plain, VarianceMethod method)
    {
        (this.plain, this.all, this.method) = (plain, all, method);
        VarianceComponent[] components = [.. VarianceComponent.Of(plain.Rows.Layout)];
        HashSet<int> normal = [.. components.SelectMany(component => component.Columns)];
        columns = all.Unwhitened()
            .Holding(
                j => !normal.Contains(j) && plain.At.Columns.CoordinateOf(j) == Parametrisation.Absent,
                plain.Coefficients
            );
        double[] position = columns.PositionOf(plain.IsOnBoundary ? plain.At.Coefficients : plain.Coefficients);

        // The components' scales come from the first pass, in which every coordinate is flat.
        sample =
            method == VarianceMethod.Smoothing
            && likelihood.Scale.Rows / Thinning >= (long)SampledRowsToColumn * columns.Count
                ? likelihood.Sample(Thinning)
                : null;
        var unscaled = new LaplaceCriterion(sample ?? likelihood, new PriorStructure(columns, [], _ => true));
        first = unscaled.Evaluate(unscaled.Structure.At([]), position, likelihood.NuisanceStart ?? 0)
            ?? throw NotConverged(plain.Coefficients);
        SparseRows? products = components.All(component => component.IsDiagonal)
            ? null
            : first.Information.Likelihood.ToRows();
        double Entry(int i, int j) =>
            i == j ? first.Information.Likelihood.Diagonal(i)
            : products!.IndicesOf(i).BinarySearch(j) is >= 0 and var place ? products.ValuesOf(i)[place]
            : 0;
        components = Array.ConvertAll(components, component =>
            component.ScaledBy(
                (a, b) => (sample is null ? 1 : Thinning) * Entry(columns.CoordinateOf(a), columns.CoordinateOf(b))
            )
        );
        criterion = new(likelihood, new PriorStructure(columns, components, IsOuter));
        VarianceChecks.RefuseManyOuter(Structure.Outer.Length);
        bool[] nuisance = likelihood.NuisanceStart is null ? [] : [true];
        bool[] deviations =
        [
            .. components.SelectMany(component => component.Start.Select((_, a) => component.IsDeviation(a))),
        ];
        isLogarithmic =
        [
            .. deviations.Select(_ => true),
            .. Structure.Outer.Select(i => IsScaleFreeConstant(columns.Columns[i])),
            .. nuisance,
        ];
        isDeviation = [.. deviations, .. new bool[Structure.Outer.Length + nuisance.Length]];
        isAtLimit = new bool[isDeviation.Length];
    }

    /// <summary>Hears of each step's pass, with the marginal log-likelihood.</summary>
    public Action<Point, double?>? Observer { get; init; }

    /// <summary>False for a refit of which only the likelihood is wanted.</summary>
    public bool ForCovariance { get; init; } = true;

    private PriorStructure Structure => criterion.Structure;

    private ConditionalLikelihood Likelihood => criterion.Likelihood;

    public static Parametrisation Unpenalised(Parametrisation columns, ModelLayout layout) =>
        columns.Without(VarianceComponent.Of(layout).SelectMany(component => component.Columns).ToHashSet().Contains);

    /// <exception cref="GlmConvergenceException">No optimum was reached.</exception>
    public Optimum Run()
    {
        const double FirstDecrement = 1e-6;
        double[] parameters =
        [
            .. Structure.Components.SelectMany(component => component.Start),
            .. Structure.Outer.Select(i => first.Position[i]),
            .. Likelihood.NuisanceStart is { } start ? [start] : (double[])[],
        ];
        Mode mode = first;
        if (sample is not null)
        {
            (parameters, mode) = ByPerformanceIteration(criterion with { Likelihood = sample }, parameters, first);
            Mode? OnAllRows(double[] position) =>
                criterion.Evaluate(Structure.At(parameters), position, criterion.NuisanceOf(parameters));
            mode = OnAllRows(mode.Position) ?? OnAllRows(first.Position) ?? throw NotConverged(plain.Coefficients);
        }

        (parameters, mode) =
            method == VarianceMethod.Smoothing && plain.Rows.HasExpectedInformation
                ? ByPerformanceIteration(criterion, parameters, mode)
                : (parameters, mode);
        LaplacePoint at = criterion.At(parameters, mode, FirstDecrement) ?? throw NotConverged(plain.Coefficients);
        for (int restart = 0; ; restart++)
        {
            var search = new QuasiNewton(criterion, at, isLogarithmic, isAtLimit)
            {
                Observer = end => Observer?.Invoke(end.Mode.At!, -end.Value / 2),
            };
            bool hasConverged = search.Run(
                method == VarianceMethod.Smoothing
                    ? Math.Clamp(SmoothingTargetPerRow * Likelihood.Scale.Rows, SmoothingTarget, LoosestSmoothingTarget)
                    : Target
            );
            (at, iterations) = (search.At, iterations + search.Iterations);
            LaplacePoint? better =
                restart < MostRestarts
                    ? AtLimit(at) ?? OffZero(at) ?? (hasConverged || search.Iterations == 0 ? null : at)
                    : null;
            if (better is null)
            {
                return hasConverged
                    ? Conclude(at, search)
                    : throw NotConverged(columns.CoefficientsAt(at.Mode.Position));
            }

            at = better;
        }
    }

    private static GlmConvergenceException NotConverged(double[] last) =>
        new(
            "No estimate was reached: the approximate marginal likelihood has no maximum that could be found. "
                + "The smooths "
                + "or the random effects may fit some rows exactly, or draw a mean to the edge of its range. "
                + "Use fewer of "
                + "them or a smaller k, centre numbers that are far from 0, or choose a link that covers the "
                + "whole range.",
            last
        );

    private bool IsLaterConstant(int column) =>
        columns.PredictorOf(column) is > 0 and var k
        && columns.Predictors[k].Layout is { Part: > 0, Design: { ColumnCount: 1, HasIntercept: true } };

    private bool IsScaleFreeConstant(int column) =>
        IsLaterConstant(column) && Likelihood.Scale.IsScaleFree![columns.PredictorOf(column)];

    private bool IsOuter(int column) =>
        method switch
        {
            VarianceMethod.MaximumLikelihood => true,
            VarianceMethod.Restricted => columns.Predictors[columns.PredictorOf(column)].Layout.Part > 0,
            _ => IsLaterConstant(column),
        };

    /// <summary>
    /// Performance iteration (Gu 1992): the parameters are fitted at each pass's weights, which costs no pass.
    /// </summary>
    private (double[], Mode) ByPerformanceIteration(LaplaceCriterion exact, double[] parameters, Mode mode)
    {
        const double Settled = 1;
        LaplaceCriterion frozen = exact with { IsFrozen = true };
        for (
            int round = 0;
            round < MostFrozenRounds && frozen.At(parameters, mode, 0) is { } start;
            round++, iterations++
        )
        {
            var search = new QuasiNewton(frozen, start, isLogarithmic, isAtLimit);
            search.Run(FrozenTarget);
            (LaplacePoint end, double nuisance) = (search.At, criterion.NuisanceOf(search.At.Parameters));
            GaussianPrior prior = end.Mode.Prior;
            double before = mode.Loss + prior.ValueAt(mode.Position),
                gain = before - end.Mode.Loss - prior.ValueAt(end.Mode.Position);
            if (gain < Settled * Likelihood.DispersionAt(nuisance))
            {
                return (end.Parameters, mode);
            }

            if (
                exact.Evaluate(prior, end.Mode.Position, nuisance) is not { } next
                || !(next.Loss + prior.ValueAt(next.Position) < before)
            )
            {
                break;
            }

            (parameters, mode) = (end.Parameters, next);
        }

        return (parameters, mode);
    }

    /// <summary>The point with a shape or a constant part at the end of its range, if it is no worse there.</summary>
    private LaplacePoint? AtLimit(LaplacePoint at)
    {
        int end = isLogarithmic.Length - (Likelihood.NuisanceStart is null || Likelihood.HasShape ? 0 : 1);
        for (int a = Structure.ParameterCount; a < end; a++)
        {
            bool isSuspect = isLogarithmic[a] && !isAtLimit[a] && Math.Abs(at.Parameters[a]) > Suspect;
            if (
                isSuspect
                && Moved(at, a, Math.CopySign(ToLimit, at.Parameters[a])) is { } further
                && further.Value <= at.Value + SameValue
            )
            {
                isAtLimit[a] = true;
                return further;
            }
        }

        return null;
    }

    /// <summary>A deviation of 0 is always stationary, so a search may rest there though it is a maximum.</summary>
    private LaplacePoint? OffZero(LaplacePoint at)
    {
        const double Near = 0.02,
            Away = 0.1;
        return Enumerable
            .Range(0, Structure.ParameterCount)
            .Where(a => isDeviation[a] && Math.Abs(at.Parameters[a]) < Near)
            .Select(a => Moved(at, a, Math.CopySign(Away, at.Parameters[a])))
            .FirstOrDefault(moved => moved?.Value < at.Value - SameValue);
    }

    private LaplacePoint? Moved(LaplacePoint at, int parameter, double by) =>
        criterion.At(
            Vectors.Sum(at.Parameters, by, Vectors.Unit(at.Parameters.Length, parameter)),
            at.Mode,
            SameValue * SameValue
        );

    private Optimum Conclude(LaplacePoint at, QuasiNewton search)
    {
        double[] parameters =
        [
            .. at.Parameters.Select((t, a) => a < Structure.ParameterCount && Math.Abs(t) < Vanished ? 0 : t),
        ];
        bool isSmoothing = method == VarianceMethod.Smoothing;
        at =
            isSmoothing && parameters.SequenceEqual(at.Parameters)
                ? at
                : criterion.At(parameters, at.Mode, Exact) ?? at;
        bool[] isFixed = [.. parameters.Select((t, a) => isAtLimit[a] || (isDeviation[a] && t == 0))];
        ParameterErrors? errors =
            isSmoothing || !ForCovariance
                ? null
                : ParameterErrors.Of(criterion, at, search.InverseRoot, isFixed, Exact);

        // The last pass has the expected weights, and holds only what is at a limit.
        int[] limits =
        [
            .. Structure.Outer.Where((_, k) => isAtLimit[Structure.ParameterCount + k]).Select(i => columns.Columns[i]),
        ];
        double nuisance = criterion.NuisanceOf(parameters);
        Observations rows = Likelihood.RowsAt(nuisance);
        double[] position = Vectors.Sum(at.Mode.Position, 1, at.Mode.Step);
        GaussianPrior prior = new PriorStructure(columns, Structure.Components, limits.Contains).At(parameters);
        Point last =
            isSmoothing && rows.InformationsAgree && Structure.Outer.Length == 0
                ? at.Mode.At!
                : new Objective(rows, Likelihood.Scale) { Penalty = prior }.Evaluate(
                    columns,
                    position,
                    Evaluation.Final
                );
        return new(rows, last, position, all.Without(plain.Aliased))
        {
            Aliased = plain.Aliased,
            Separation =
                limits.Length == 0
                    ? plain.Separation
                    : new ConstantsAtLimits(limits, columns.CoefficientsAt(position), plain.Separation),
            Iterations = iterations,
            Shape = Likelihood.HasShape
                ? ShapeAt(at, last, errors?.NuisanceVariance ?? 2 / at.NuisanceCurvature)
                : null,
            Variances = new(
                method,
                parameters[..Structure.ParameterCount],
                at.Value,
                Likelihood.DispersionAt(nuisance),
                isSmoothing ? (PosteriorInformation)last.Information! : at.Mode.Information,
                errors?.Sensitivities ?? []
            ),
        };
    }

    private ShapeEstimate ShapeAt(LaplacePoint at, Point last, double variance)
    {
        IntervalMap scale = ((GlmConditionalLikelihood)Likelihood).ShapeScale;
        double position = at.Parameters[^1],
            slope = scale.Map(position).Slope;
        return new(
            position,
            -Likelihood.Criterion(at.Mode, position) / 2,
            0,
            1 / (variance * slope * slope),
            last.Information!
        )
        {
            Limit =
                !isAtLimit[^1] ? null
                : position > 0 ? scale.Upper
                : scale.Lower,
        };
    }
}
