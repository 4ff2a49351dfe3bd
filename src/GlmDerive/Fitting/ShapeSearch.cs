using GlmDerive.Families;
using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Search;
using GlmDerive.Fitting.Sums;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting;

/// <summary>
/// Estimates a shape by Newton's method on its profile likelihood, inside a bracket. Each step fits the coefficients
/// anew.
/// </summary>
internal sealed class ShapeSearch(Observations observations, Basis basis, SearchSettings settings)
{
    /// <summary>Beyond this on the shape's scale, about 1e15, a limit is reached to the last digit.</summary>
    private const double Far = 34.5;

    private const int MostSteps = 200;

    private static readonly double[] FirstPositions = [0, 2, -2, 5, -5, 9, -9, 14, -14];

    private readonly ShapeScale scale = new(
        observations.Model.SymbolSet(observations.Plan.Nuisance, observations.Symbols)
    );

    public double[]? RequiredStart { get; init; }

    /// <summary>A fit that is probably near the answer.</summary>
    public (double[]? Coefficients, double Position)? Guess { get; init; }

    /// <summary>Hears of the fit at each shape that the search moves to.</summary>
    public Action<Optimum>? Observer { get; init; }

    public Optimum Run()
    {
        Optimum at = First();
        double low = double.NegativeInfinity,
            high = double.PositiveInfinity,
            reach = 1;
        int outward = 0;
        for (int iteration = 0; iteration < Math.Min(MostSteps, settings.MaxIterations); iteration++)
        {
            Observer?.Invoke(at);
            double u = at.Shape!.Position;
            (double slope, double curvature) = ProfileDerivatives(at.Shape);
            (low, high) = slope > 0 ? (u, high) : (low, u);
            double step = curvature < 0 ? -slope / curvature : Math.CopySign(reach, slope);
            if (
                Math.Abs(step) <= 0.1 * settings.Tolerance
                || (high - low <= 0.1 * settings.Tolerance && Math.Abs(step) < 1e-3)
            )
            {
                return at with { Iterations = iteration };
            }

            // Towards a limit the likelihood flattens exponentially, so Newton's steps keep their length while the gain
            // vanishes.
            outward = double.IsInfinity(high - low) && Math.Abs(step) > 0.2 ? outward + 1 : 0;
            bool isFlat = outward >= 3 && (Math.Abs(slope) < 1e-6 || Math.Abs(u) > Far);
            bool mayFlatten = outward > 0 && Math.Abs(Math.Abs(step) - 1) < 0.03;
            if (
                (isFlat || mayFlatten)
                && TryLimit(at, step, slope) is { } limit
                && (isFlat || RisesTo(limit, Foretells(at, step, slope, u + (5 * step))))
            )
            {
                Observer?.Invoke(limit);
                return limit with { Iterations = iteration + 1 };
            }

            double next = u + Math.Clamp(step, -reach, reach);
            next = next > low && next < high ? next : (low + high) / 2;
            double noise = 1e-9 * (1 + Math.Abs(at.Shape.LogLikelihood));
            if (
                TryAt(next, at.IsOnBoundary ? null : at.Coefficients, null) is { } trial
                && trial.Shape!.LogLikelihood >= at.Shape.LogLikelihood - noise
            )
            {
                (at, reach) = (trial, Math.Min(2 * reach, 4));
            }
            else if (Math.Abs(next - u) < 1e-6 && Math.Abs(step) > 1e-3)
            {
                break;
            }
            else
            {
                (low, high) = slope > 0 ? (low, next) : (next, high);
            }
        }

        throw Failure.OfShape(at, observations.Family.Symbols[observations.Plan.Nuisance].Name);
    }

    /// <summary>
    /// Fills a block's shape derivatives and, in <c>Weight</c>, its observed weights, all for the log-likelihood
    /// itself.
    /// </summary>
    public static void FillDerivatives(RowBlock block, Predictor predictor)
    {
        RowBuffers terms = block.Terms;
        block.Predict(predictor);
        new DevianceObjective(block.Observations).Fill(block, new PassKind(Curvature.Observed), new PointTotals());
        Spans.Scale(terms.Weight[..block.Count], 1 / block.Observations.Plan.FixedDispersion);
        Spans.Scale(terms.Score[..block.Count], 1 / block.Observations.Plan.FixedDispersion);
        block.UseDensitySymbols(1);
        block.Observations.Model.ShapeDerivatives(terms);
        Weigh(terms.LogDensity);
        Weigh(terms.ShapeScore);
        Weigh(terms.ShapeCurvature);
        Weigh(terms.ShapeCross);

        void Weigh(Span<double> term) => Spans.Multiply(block.Silence(term), term, block.Multiplicity);
    }

    private Optimum First()
    {
        if (
            (Guess ?? FromSample()) is var (coefficients, position)
            && TryAt(Math.Clamp(position, -10, 10), coefficients, null) is { } near
        )
        {
            return near;
        }

        foreach (double u in FirstPositions)
        {
            if (TryAt(u, null, RequiredStart) is { } first)
            {
                return first;
            }
        }

        throw Failure.OfShape(At(0, null, RequiredStart), observations.Family.Symbols[observations.Plan.Nuisance].Name);
    }

    /// <summary>The shape of a sample of the rows, which saves most of the steps over them all.</summary>
    private (double[]?, double)? FromSample()
    {
        if (
            settings.Solver != Solver.Auto
            || RequiredStart is not null
            || observations.Thinning > 1
            || observations.Design.RowCount < Math.Max(60_000, 500L * basis.Count)
        )
        {
            return null;
        }

        try
        {
            return (
                null,
                new ShapeSearch(
                    observations with
                    {
                        Thinning = 16,
                    },
                    basis,
                    SearchSettings.Default with
                    {
                        Tolerance = 1e-2,
                        MaxIterations = 30,
                    }
                )
                    .Run()
                    .Shape!.Position
            );
        }
        catch (GlmConvergenceException)
        {
            return null;
        }
    }

    /// <summary>The profile log-likelihood's first two derivatives on the shape's scale.</summary>
    private (double Slope, double Curvature) ProfileDerivatives(ShapeEstimate shape)
    {
        (_, double first, double second) = scale.Map(shape.Position);
        Span<double> last = shape.Joint.Lower.Row(shape.Joint.Order - 1);
        double information = shape.Information - Spans.Dot(last[..^1], last);
        return (shape.Score * first, (shape.Score * second) - (information * first * first));
    }

    /// <summary>The fit as near the shape's limit as keeps its digits.</summary>
    private Optimum? TryLimit(Optimum at, double step, double slope)
    {
        (double u, double left, double end) = (at.Shape!.Position, slope * step, End(step));
        // A finite end other than 0 is reached in floating point long before.
        double far = Math.CopySign(double.IsInfinity(end) || end == 0 ? Math.Max(Far, Math.Abs(u) + 7) : 30, step);
        return Foretells(at, step, slope, far)
            ?? Foretells(at, step, slope, u + (step * Math.Log(Math.Max(left / 1e-8, 1))))
            ?? Foretells(at, step, slope, u + (step * Math.Log(Math.Max(left / 1e-6, 1))));
    }

    /// <summary>The fit further out, if it gains what an exponential flattening of the likelihood would.</summary>
    private Optimum? Foretells(Optimum at, double step, double slope, double position)
    {
        ShapeEstimate shape = at.Shape!;
        double gain = slope * step * (1 - Math.Exp((shape.Position - position) / step));
        return
            TryAt(position, at.IsOnBoundary ? null : at.Coefficients, null, End(step)) is { } further
            && Math.Abs(further.Shape!.LogLikelihood - shape.LogLikelihood - gain)
                <= (0.03 * gain) + 1e-6 + (1e-11 * Math.Abs(shape.LogLikelihood))
            ? further
            : null;
    }

    private static bool RisesTo(Optimum limit, Optimum? onTheWay) =>
        limit.Shape!.LogLikelihood >= onTheWay?.Shape!.LogLikelihood;

    private double End(double way) => way > 0 ? scale.Set.Upper : scale.Set.Lower;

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
        Observations rows = observations.WithNuisance(scale.ValueAt(position));
        Survey survey = Survey.Of(rows);
        if (!double.IsFinite(survey.MeanStatistic))
        {
            throw Failure.OfStatistic(rows);
        }

        Optimum optimum = new CoefficientSearch(rows, survey, basis, settings)
        {
            Guess = guess,
            RequiredStart = required,
        }.Run();
        Basis columns = optimum.At.Basis;
        Predictor predictor = optimum.IsOnBoundary ? new(columns, optimum.At.Position) : optimum.Predictor;
        if (limit is not null)
        {
            double logLikelihood = LogLikelihoods.At(
                optimum.Observations,
                null,
                predictor,
                optimum.At.Totals.Deviance,
                rows.Plan.FixedDispersion
            );
            return optimum with
            {
                Shape = new ShapeEstimate(position, logLikelihood, 0, 0, optimum.At.Information!) { Limit = limit },
            };
        }

        (double[] cross, Triangle observed, double[] totals) = WeightedSums.Of(
            optimum.Observations,
            columns,
            3,
            (block, sums) =>
            {
                FillDerivatives(block, predictor);
                RowBuffers terms = block.Terms;
                sums[0] += Spans.Total(terms.LogDensity[..block.Count]).Sum;
                sums[1] += Spans.Total(terms.ShapeScore[..block.Count]).Sum;
                sums[2] -= Spans.Total(terms.ShapeCurvature[..block.Count]).Sum;
                terms.ShapeCross.CopyTo(terms.Score);
            }
        );

        Spans.Scale(cross, optimum.IsOnBoundary ? 0 : -1);
        return optimum with
        {
            Shape = new ShapeEstimate(
                position,
                totals[0],
                totals[1],
                totals[2],
                Factor.Cholesky(observed.Bordered(1, cross, totals[2]), rows.Crew)
            ),
        };
    }
}
