using GlmDerive.Estimation.Input;
using GlmDerive.LinearAlgebra;
using GlmDerive.Numerics;
using GlmDerive.Optimisation;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Estimation;

/// <summary>
/// Estimates a shape as the root of its profile score, by Newton's method inside a bracket. Each step fits the
/// coefficients anew.
/// </summary>
internal sealed class ShapeSearch(GlmObservations rows, Parametrisation columns, SearchSettings settings)
{
    /// <summary>
    /// On the line that the shape's set is mapped to: where a limit is reached to the last digit, at about 1e15; and
    /// where a finite end other than 0 is, in floating point.
    /// </summary>
    private const double Far = 34.5,
        FarFromFiniteEnd = 30;

    /// <summary>The longest step on that line, and the furthest start.</summary>
    private const double LongestStep = 4,
        FurthestGuess = 10;

    /// <summary>
    /// Towards a limit the likelihood flattens exponentially, so Newton's steps stay longer than this, near a length of
    /// 1, while the slope vanishes.
    /// </summary>
    private const double OutwardStep = 0.2,
        UnitStepSlack = 0.03,
        FlatSlope = 1e-6;

    /// <summary>A step this long that has been cut to nothing has met a wall of failures.</summary>
    private const double RealStep = 1e-3,
        NoStep = 1e-6;

    /// <summary>The log-likelihood's rounding, as a share of it.</summary>
    private const double Noise = 1e-9;

    private const int MostSteps = 200;

    /// <summary>From so many rows on, a sixteenth of them finds the shape roughly first.</summary>
    private const int LeastRowsToSample = 60_000,
        LeastRowsPerColumn = 500,
        SampleThinning = 16;

    private static readonly double[] FirstPositions = [0, 2, -2, 5, -5, 9, -9, 14, -14];

    private readonly IntervalMap scale = rows.Model.SymbolSet(rows.Plan.Nuisance, rows.Symbols).FromLine;

    public double[]? RequiredStart { get; init; }

    /// <summary>A fit that is probably near the answer.</summary>
    public (double[]? Coefficients, double Position)? Guess { get; init; }

    /// <summary>Hears of the fit at each shape that the search moves to.</summary>
    public Action<Optimum>? Observer { get; init; }

    public Optimum Run()
    {
        Optimum at = First();
        (double low, double high, double cap, double tolerance) = (
            double.NegativeInfinity,
            double.PositiveInfinity,
            1,
            settings.Tolerance / 10
        );
        int outwardSteps = 0;
        for (int iteration = 0; iteration < Math.Min(MostSteps, settings.MaxIterations); iteration++)
        {
            Observer?.Invoke(at);
            double u = at.Shape!.Position;
            (double slope, double curvature) = ProfileDerivatives(at.Shape);
            (low, high) = slope > 0 ? (u, high) : (low, u);
            double step = curvature < 0 ? -slope / curvature : Math.CopySign(cap, slope);
            if (Math.Abs(step) <= tolerance || (high - low <= tolerance && Math.Abs(step) < RealStep))
            {
                return at with { Iterations = iteration };
            }

            outwardSteps = double.IsInfinity(high - low) && Math.Abs(step) > OutwardStep ? outwardSteps + 1 : 0;
            if (LimitAhead(at, step, slope, outwardSteps) is { } limit)
            {
                Observer?.Invoke(limit);
                return limit with { Iterations = iteration + 1 };
            }

            double next = u + Math.Clamp(step, -cap, cap);
            next = next > low && next < high ? next : (low + high) / 2;
            if (
                TryNear(at, next) is { } trial
                && trial.Shape!.LogLikelihood
                    >= at.Shape.LogLikelihood - (Noise * (1 + Math.Abs(at.Shape.LogLikelihood)))
            )
            {
                (at, cap) = (trial, Math.Min(2 * cap, LongestStep));
            }
            else if (Math.Abs(next - u) < NoStep && Math.Abs(step) > RealStep)
            {
                break;
            }
            else
            {
                (low, high) = slope > 0 ? (low, next) : (next, high);
            }
        }

        throw Failure.OfShape(at);
    }

    private Optimum First()
    {
        Optimum? near = (Guess ?? FromSample()) is var (coefficients, position)
            ? TryAt(Math.Clamp(position, -FurthestGuess, FurthestGuess), coefficients, null)
            : null;
        return near
            ?? FirstPositions.Select(u => TryAt(u, null, RequiredStart)).FirstOrDefault(first => first is not null)
            ?? throw Failure.OfShape(At(0, null, RequiredStart));
    }

    /// <summary>The shape of a sample of the rows, which saves most of the steps over them all.</summary>
    private (double[]?, double)? FromSample()
    {
        bool isLarge =
            rows.Thinning == 1
            && columns.Elimination is null
            && rows.Design.RowCount >= Math.Max(LeastRowsToSample, (long)LeastRowsPerColumn * columns.Count);
        if (!isLarge || settings.Solver != Solver.Auto || RequiredStart is not null)
        {
            return null;
        }

        try
        {
            SearchSettings rough = SearchSettings.Default with { Tolerance = 1e-2, MaxIterations = 30 };
            return (
                null,
                new ShapeSearch(rows with { Thinning = SampleThinning }, columns, rough).Run().Shape!.Position
            );
        }
        catch (GlmConvergenceException)
        {
            return null;
        }
    }

    /// <summary>The profile log-likelihood's first two derivatives on the line.</summary>
    private (double Slope, double Curvature) ProfileDerivatives(ShapeEstimate shape)
    {
        (_, double first, double second) = scale.Map(shape.Position);

        return (shape.Score * first, (shape.Score * second) - (shape.ProfileInformation * first * first));
    }

    /// <summary>The fit at the end of the shape's set, if the steps are on their way there.</summary>
    private Optimum? LimitAhead(Optimum at, double step, double slope, int outwardSteps)
    {
        const int StepsToBeSure = 3,
            StepsAhead = 5;
        double u = at.Shape!.Position;
        bool isFlat = outwardSteps >= StepsToBeSure && (Math.Abs(slope) < FlatSlope || Math.Abs(u) > Far);
        bool mayFlatten = outwardSteps > 0 && Math.Abs(Math.Abs(step) - 1) < UnitStepSlack;
        Optimum? limit = isFlat || mayFlatten ? NearestToLimit(at, step, slope) : null;
        return
            limit is not null
            && (
                isFlat
                || limit.Shape!.LogLikelihood
                    >= IfFlattening(at, step, slope, u + (StepsAhead * step))?.Shape!.LogLikelihood
            )
            ? limit
            : null;
    }

    /// <summary>
    /// The fit as near the shape's limit as keeps its digits: at it, or where 1e-8 or 1e-6 of the log-likelihood is
    /// left to gain.
    /// </summary>
    private Optimum? NearestToLimit(Optimum at, double step, double slope)
    {
        const double WellBeyond = 7;
        (double u, double end) = (at.Shape!.Position, End(step));
        double far = Math.CopySign(
            double.IsInfinity(end) || end == 0 ? Math.Max(Far, Math.Abs(u) + WellBeyond) : FarFromFiniteEnd,
            step
        );
        double WithGainLeft(double gain) => u + (step * Math.Log(Math.Max(slope * step / gain, 1)));
        return IfFlattening(at, step, slope, far)
            ?? IfFlattening(at, step, slope, WithGainLeft(1e-8))
            ?? IfFlattening(at, step, slope, WithGainLeft(1e-6));
    }

    /// <summary>The fit further out, if it gains what an exponential flattening of the likelihood would.</summary>
    private Optimum? IfFlattening(Optimum at, double step, double slope, double position)
    {
        const double GainSlack = 0.03,
            NoGain = 1e-6,
            Rounding = 1e-11;
        ShapeEstimate shape = at.Shape!;
        double gain = slope * step * (1 - Math.Exp((shape.Position - position) / step));
        double slack = (GainSlack * gain) + NoGain + (Rounding * Math.Abs(shape.LogLikelihood));
        return
            TryNear(at, position, End(step)) is { } further
            && Math.Abs(further.Shape!.LogLikelihood - shape.LogLikelihood - gain) <= slack
            ? further
            : null;
    }

    private double End(double way) => way > 0 ? scale.Upper : scale.Lower;

    private Optimum? TryNear(Optimum at, double position, double? limit = null) =>
        TryAt(position, at.IsOnBoundary ? null : at.Coefficients, null, limit);

    private Optimum? TryAt(double position, double[]? guess, double[]? required, double? limit = null)
    {
        try
        {
            Optimum optimum = At(position, guess, required, limit);
            ShapeEstimate shape = optimum.Shape!;
            return double.IsFinite(shape.LogLikelihood + shape.Score + shape.Information) ? optimum : null;
        }
        catch (GlmConvergenceException)
        {
            return null;
        }
    }

    private Optimum At(double position, double[]? guess, double[]? required, double? limit = null)
    {
        GlmObservations shaped = rows.WithNuisance(scale.ValueAt(position));
        var statistics = InitialStatistics.Of(shaped);
        if (!double.IsFinite(statistics.MeanStatistic))
        {
            throw Failure.OfStatistic(shaped);
        }

        Optimum optimum = new CoefficientSearch(new SearchSpace(shaped, statistics, columns), settings)
        {
            Guess = guess,
            RequiredStart = required,
        }.Run();
        LinearPredictor[] predictors = optimum.IsOnBoundary
            ? LinearPredictor.At(optimum.At.Columns, optimum.At.Position)
            : optimum.Predictors;
        if (limit is not null)
        {
            double logLikelihood = LogLikelihoods.At(
                optimum.GlmRows,
                null,
                predictors,
                optimum.At.Totals.Deviance,
                shaped.Plan.FixedDispersion
            );
            return optimum with
            {
                Shape = new ShapeEstimate(position, logLikelihood, 0, 0, optimum.At.Information!) { Limit = limit },
            };
        }

        DesignSums sums = optimum.Rows.Run(
            new DesignPass(new ShapeSummands(predictors, optimum.IsOnBoundary), optimum.At.Columns.WithConstant())
        );
        (double[] score, ISymmetricSums? observed) = sums.Finish();
        double information = observed!.Diagonal(observed.Order - 1);
        return optimum with
        {
            Shape = new ShapeEstimate(
                position,
                -sums.Totals.Objective / 2,
                score[^1],
                information,
                observed.Factorise(rows.Parallelism)
            ),
        };
    }
}
