namespace GlmDerive.Optimisation;

internal enum Convergence
{
    Far,

    /// <summary>Another step is wanted, but if none can be found the search has converged.</summary>
    Close,
    Converged,
}

/// <summary>The policy that ends a search, on the Newton decrement.</summary>
internal abstract class StoppingRule
{
    /// <summary>Rounding can explain a decrement of this many times that of η's own, or of this share of φ.</summary>
    private const double RoundingGrowth = 1e8,
        RoundingShare = 1e-14;

    /// <summary>A decrement that fails to fall, at the size of rounding, has converged.</summary>
    public bool EndsOnRounding { get; init; } = true;

    /// <summary>The decrement at which the search may stop.</summary>
    public abstract double Target(Point at);

    public virtual Convergence Judge(Point at, Point? previous, int iterations)
    {
        bool isRounding =
            at.Decrement <= Math.Max(RoundingGrowth * at.RoundingDecrement, RoundingShare * at.Dispersion);
        bool hasStoppedFalling = EndsOnRounding && isRounding && at.Decrement >= previous?.Decrement;
        return at.Decrement <= Math.Max(Target(at), at.RoundingDecrement) || hasStoppedFalling ? Convergence.Converged
            : isRounding ? Convergence.Close
            : Convergence.Far;
    }
}

/// <summary>
/// For a stage that only leads to another: a fixed decrement, or so many times φ. A damped step's is no guide.
/// </summary>
internal sealed class DecrementBelow(double decrement = 0, double dispersions = 0) : StoppingRule
{
    public override double Target(Point at) =>
        at.IsDamped ? 0 : decrement + (dispersions == 0 ? 0 : dispersions * at.Dispersion);
}

/// <summary>
/// Stops within a tolerance of the optimum, in standard errors. The last step is still taken, though no pass follows
/// it.
/// </summary>
/// <param name="tolerance">A share of a standard error.</param>
/// <param name="isNewton">
/// The steps solve the information. Otherwise the distance to the optimum may be much longer than the step.
/// </param>
/// <param name="informationsAgree">The last pass's expected information is the objective's curvature.</param>
/// <param name="mostIterations">No step that is merely wanted is asked for beyond these.</param>
internal sealed class WithinTolerance(double tolerance, bool isNewton, bool informationsAgree, int mostIterations)
    : StoppingRule
{
    /// <summary>Under linear convergence the distance to the optimum may be ten steps long.</summary>
    private const double LinearShare = 1e-2;

    /// <summary>
    /// In tolerances, how far η may still move after the last pass, and in units of φ the largest decrement there:
    /// where the last step is exactly Newton's and φ is known, and where Pearson's φ or an older information asks for
    /// more.
    /// </summary>
    private static readonly (double Shift, double Decrement) Exact = (15, 1e-8),
        Inexact = (2, 1e-11);

    /// <summary>In tolerances and tail scales, a step in η after which the weights have not settled.</summary>
    private const double DriftingShift = 30;

    private int driftingStepsLeft = 60;

    public override double Target(Point at)
    {
        double strict = tolerance * tolerance * at.Dispersion;
        if (!isNewton || at.Hessian is null)
        {
            return LinearShare * strict;
        }

        // With many rows a standard error is a tiny change in η. The last pass need only be so near that the weights
        // have no digits left to settle; near a boundary there is no such distance.
        (double shift, double decrement) = informationsAgree && at.Scale.Dispersion is not null ? Exact : Inexact;
        double room = shift * tolerance * at.Scale.WeightScale / at.ShiftOf(at.NewtonStep);
        double enough = Math.Min(Math.Abs(at.Decrement) * room * room, decrement * at.Dispersion);
        return enough > strict && !at.Scale.HasBoundary ? enough : strict;
    }

    /// <summary>Where the likelihood is all but flat, a sliver of a standard error is still a long way in η.</summary>
    public override Convergence Judge(Point at, Point? previous, int iterations)
    {
        Convergence convergence = base.Judge(at, previous, iterations);
        bool isDrifting =
            convergence == Convergence.Converged
            && iterations < mostIterations
            && at.ShiftOf(at.NewtonStep) > DriftingShift * tolerance * at.Scale.TailScale;
        return isDrifting && driftingStepsLeft-- > 0 ? Convergence.Close : convergence;
    }
}

/// <summary>
/// For quasi-Newton steps that lead to a search's last pass: stops when one more should meet that search's rule, or
/// when they converge too slowly to pay.
/// </summary>
internal sealed class OneStepFrom(StoppingRule final) : StoppingRule
{
    private const double Margin = 0.3,
        SlowestRate = 0.7;

    public bool IsMet { get; private set; }

    public override double Target(Point at) => final.Target(at);

    public override Convergence Judge(Point at, Point? previous, int iterations)
    {
        double rate = at.Decrement / (previous?.Decrement ?? double.NaN);
        IsMet = at.Decrement * rate <= Margin * Target(at);
        return IsMet || rate > SlowestRate ? Convergence.Converged : Convergence.Far;
    }
}
