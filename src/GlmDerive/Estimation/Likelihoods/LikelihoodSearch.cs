using GlmDerive.Estimation.Degeneracy;
using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;
using GlmDerive.Passes.Likelihoods;

namespace GlmDerive.Estimation.Likelihoods;

/// <summary>
/// Climbs a likelihood from one start. Every few steps it looks for coefficients that are running off, and for a
/// likelihood without bound.
/// </summary>
internal sealed class LikelihoodSearch(
    Objective objective,
    EstimableColumns estimable,
    SearchSettings settings,
    string[] names
)
{
    /// <summary>In units of η. The first steps are capped at eight times this.</summary>
    public const double TailScale = 0.5;

    private const int LookEvery = 5;

    /// <summary>
    /// With so little left to gain, a step this long in η is on its way to a limit. A damped step is short however flat
    /// the way, so it is suspect sooner.
    /// </summary>
    private const double FlatDecrement = 1e-7,
        FlatDampedDecrement = 1e-3,
        LongStep = 0.02;

    /// <summary>An end whose information has a pivot below this may lie on a ridge.</summary>
    private const double RidgePivot = 1e-7;

    /// <summary>
    /// A likelihood that still climbs after a predictor has moved so far, or that rests on the rounding of η by this
    /// decrement, has no bound.
    /// </summary>
    private const double UnboundedShift = 60,
        RoundingDecrement = 1e-4;

    /// <summary>A scale that has moved less than this was as small from the start.</summary>
    private const double CollapseShift = 8;

    private CurvedRidge? ridge;

    public bool MetNonConcaveRegion { get; private set; }

    /// <summary>The search failed for a reason in the model, which no other start would mend.</summary>
    public bool HasDiagnosis { get; private set; }

    /// <summary>The objective that the last search had reached, if it ran off along a ridge.</summary>
    public double? RanOffAt => ridge?.RanOffAt;

    private LikelihoodStructure Structure => ((LikelihoodObservations)objective.Rows).Structure;

    /// <summary>Null if the start is not valid.</summary>
    /// <exception cref="GlmConvergenceException">No optimum was reached.</exception>
    public Optimum? From(double[] start)
    {
        var limits = new LikelihoodLimits(objective, estimable);
        start = Aliasing.Without(estimable.Aliased, start);
        Optimiser search = settings.Begin(objective, estimable.Columns, estimable.Columns.PositionOf(start));
        if (!search.At.IsValid)
        {
            return null;
        }

        settings.Observer?.Invoke(search.At);
        ridge = new(objective, names);
        for (int earlier = 0; ;)
        {
            int left = settings.MaxIterations - earlier;
            Outcome outcome = search.Run(Math.Min(search.Iterations + LookEvery, left));
            bool isOver = outcome != Outcome.Paused || search.Iterations >= left;
            MetNonConcaveRegion |= search.Passes.MetNonConcaveRegion;
            RefuseUnbounded(search.At, start);
            if (IsFlat(search.At, outcome) && SetAside(limits, search.At, isOver) is { } resumed)
            {
                earlier += search.Iterations;
                search = settings.Begin(objective, limits.Columns, limits.Columns.PositionOf(resumed));
            }
            else if (outcome == Outcome.Converged && (!search.At.IsDamped || limits.Confounded is not null))
            {
                return new(objective.Rows, search.At, search.At.PositionAfterLastStep, estimable.Columns)
                {
                    Aliased = estimable.Aliased,
                    Separation = limits.Found(search.At),
                    Iterations = earlier + search.Iterations,
                };
            }
            else if (isOver)
            {
                throw LikelihoodFailure.Of(outcome, search, settings, Structure, names);
            }
            else if (ridge.Follow(search.At, earlier + search.Iterations) is { } ahead && settings.AllowsShortcuts)
            {
                earlier += search.Iterations;
                search = settings.Begin(objective, search.At.Columns, search.At.Columns.PositionOf(ahead));
            }
        }
    }

    /// <summary>The decrement for an average weight of 1.</summary>
    private static double Gain(Point at) => at.Decrement / at.Scale.Dispersion!.Value;

    private static bool IsFlat(Point at, Outcome outcome) =>
        outcome != Outcome.Singular
        && (
            at.IsDamped
                ? Gain(at) < FlatDampedDecrement
                : Gain(at) < FlatDecrement
                    && (
                        at.ShiftOf(at.NewtonStep) > LongStep
                        || (outcome == Outcome.Converged && at.Information!.SmallestPivot < RidgePivot)
                    )
        );

    /// <summary>The coefficients to go on from, if some were found to run off.</summary>
    private double[]? SetAside(LikelihoodLimits limits, Point at, bool isOver)
    {
        // Following a ridge takes many fits, so a damped search first gets the chance to leave a saddle by itself.
        double[]? resumed = limits.WhereInformationVanishes(at)
            ?? (isOver || Gain(at) < FlatDecrement ? limits.AlongRidge(at) : null);

        // A refit is wanted only for its likelihood, which is as well defined on a ridge as anywhere.
        if (limits.Confounded is { } direction && settings.ForCovariance)
        {
            HasDiagnosis = true;
            throw LikelihoodFailure.Confounded([.. names.Where((_, j) => direction[j] != 0)], at.Coefficients);
        }

        return resumed;
    }

    private void RefuseUnbounded(Point at, double[] start)
    {
        double[] way = Vectors.Difference(at.Position, at.Columns.PositionOf(start));
        (int predictor, double shift) = at
            .Columns.Predictors.Select((_, k) => (k, Shift: at.Scale.IsScaleFree![k] ? at.ShiftOf(way, k) : 0))
            .MaxBy(pair => pair.Shift);
        bool climbsForEver =
            shift > UnboundedShift && Gain(at) > FlatDampedDecrement && at.Objective < 0 && !Structure.IsDiscrete;
        if (climbsForEver || (at.RoundingDecrement > RoundingDecrement * at.Scale.Dispersion && !Structure.IsDiscrete))
        {
            HasDiagnosis = true;
            throw shift > CollapseShift
                ? LikelihoodFailure.Unbounded(Structure.Parts[predictor].Name, at.Coefficients)
                : LikelihoodFailure.Rounded(at.Coefficients);
        }
    }
}
