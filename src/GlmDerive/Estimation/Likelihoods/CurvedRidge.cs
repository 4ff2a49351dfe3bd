using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Estimation.Likelihoods;

/// <summary>
/// Watches a search for creeping: on a narrow ridge that bends, Newton's steps stay short however far there is to go.
/// The profile likelihood of the coefficient that moves most has no such ridge, and is followed in growing strides.
/// </summary>
internal sealed class CurvedRidge(Objective objective, string[] names)
{
    /// <summary>The iterations over which a move is measured. An ordinary search has ended before the second.</summary>
    private const int Window = 10;

    /// <summary>In units of η: a move over a window that is creeping, and one in all that is running off.</summary>
    private const double LeastMove = 1,
        LeastRun = 0.3;

    /// <summary>In units of η. One stride beyond, the square of e to that power is still a double.</summary>
    private const double Farthest = 256;

    /// <summary>Over this share of the coefficient the ridge is still nearly straight.</summary>
    private const double LongestStride = 0.25;

    /// <summary>
    /// In units of deviance for an average weight of 1: how near each fit comes to its optimum, and the least gain for
    /// which the walk goes on.
    /// </summary>
    private const double Decrement = 1e-6,
        LeastGain = 1e-4;

    private const int MostStrides = 60,
        MostIterations = 25;

    private static readonly Evaluation Rough = new(Curvature.Expected, IsRough: true);

    private (int Iterations, double[] Coefficients)? earlier;

    /// <summary>The objective where the ridge could be followed no further, if it ran off.</summary>
    public double? RanOffAt { get; private set; }

    /// <summary>Better coefficients further along, if the search is creeping; otherwise null.</summary>
    /// <param name="at">Where the search is.</param>
    /// <param name="iterations">How many it has taken.</param>
    /// <exception cref="GlmConvergenceException">The likelihood rises as far as it can be computed.</exception>
    public double[]? Follow(Point at, int iterations)
    {
        if (iterations < (earlier?.Iterations ?? 0) + Window)
        {
            return null;
        }

        double[]? ahead = earlier is { Coefficients: var before } ? Walk(at, before) : null;
        earlier = (iterations, ahead ?? at.Coefficients);
        return ahead;
    }

    /// <summary>The change in η for a unit of each coefficient; 0 on a scale that has no natural unit.</summary>
    private static double[] Sizes(Point at) =>
        [
            .. at.Columns.Predictors.SelectMany(
                (own, k) =>
                    own.Typical.Select(entry =>
                        !at.Scale.IsScaleFree![k] ? 0
                        : entry == 0 ? 1
                        : Math.Abs(entry)
                    )
            ),
        ];

    private double[]? Walk(Point start, double[] before)
    {
        double[] sizes = Sizes(start),
            way = Vectors.Difference(start.Coefficients, before);
        int column = start.Columns.Columns.MaxBy(j => Math.Abs(way[j]) * sizes[j]);
        if (!(Math.Abs(way[column]) * sizes[column] > LeastMove))
        {
            return null;
        }

        Point at = start;
        for (int stride = 0; stride < MostStrides; stride++)
        {
            double[] here = at.Coefficients;
            if (FarthestPredictor(at, sizes) > Farthest && stride > 0 && way[column] * here[column] > 0)
            {
                double[] run = Vectors.Difference(here, before);
                RanOffAt = at.Objective;
                throw LikelihoodFailure.RunsOff(
                    names.Zip(run).Where((_, j) => Math.Abs(run[j]) * sizes[j] > LeastRun),
                    here
                );
            }

            double longest = Math.Max(LongestStride * Math.Abs(here[column]), LeastMove / sizes[column]),
                stretch = Math.Min(2, longest / Math.Abs(way[column]));
            if (
                FitHolding(start.Columns, column, Vectors.Sum(here, stretch, way)) is not { } next
                || !(next.Objective < at.Objective - (LeastGain * at.Scale.Dispersion))
            )
            {
                break;
            }

            (at, way) = (next, Vectors.Difference(next.Coefficients, here));
        }

        return ReferenceEquals(at, start) ? null : at.Coefficients;
    }

    /// <summary>The largest η of a typical row, in which large coefficients may cancel.</summary>
    private static double FarthestPredictor(Point at, double[] sizes) =>
        at.Columns.Predictors.Max(own =>
            Math.Abs(
                at.Coefficients.Skip(own.Layout.FirstColumn)
                    .Zip(own.Typical, (coefficient, entry) => coefficient * entry)
                    .Where((_, j) => sizes[own.Layout.FirstColumn + j] > 0)
                    .Sum()
            )
        );

    private Point? FitHolding(Parametrisation columns, int column, double[] guess)
    {
        Parametrisation held = columns.Holding(j => j == column, guess);
        Point first = objective.Evaluate(held, held.PositionOf(guess), Rough);
        var search = new Optimiser(
            first,
            new NewtonSteps(Rough.Curvature),
            new LineSearch(objective, new TrustRadius(objective.Scale.TailScale)),
            new DecrementBelow(Decrement * objective.Scale.Dispersion!.Value),
            new SafeSchedule(objective, Rough)
        );
        return first.IsValid && search.Run(MostIterations) == Outcome.Converged ? search.At : null;
    }
}
