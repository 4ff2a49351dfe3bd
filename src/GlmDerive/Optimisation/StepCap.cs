namespace GlmDerive.Optimisation;

/// <summary>
/// The share of a step to try first. The textbook's solvers take the full step, unless it is longer than any η that
/// means anything.
/// </summary>
internal class StepCap
{
    private const double MostTimesPredictor = 100;

    public virtual double FirstLength(Point at, double[] step)
    {
        double typicalPredictor = Math.Sqrt(at.Totals.WeightedSquares / at.Totals.WeightSum);
        return
            MostTimesPredictor * (at.Scale.TailScale + typicalPredictor) / at.ShiftOf(step) is > 0 and < 1 and var share
            ? share
            : 1;
    }

    /// <param name="wasFirstTrial">The first length was taken.</param>
    /// <param name="slopeLeft">The slope along the step at its end, as a share of that at its start.</param>
    public virtual void Learn(bool wasFirstTrial, double slopeLeft) { }
}

/// <summary>
/// From one tail a full step can leap far into the other and still lower the deviance, and the way back is then long.
/// So this trusts a step only so far in η, and lengthens the steps while the slope stays the same.
/// </summary>
internal sealed class TrustRadius(double tailScale) : StepCap
{
    /// <summary>In tail scales. Over 8 a logistic weight changes a thousandfold.</summary>
    private const double FirstRadius = 8,
        LeastRadius = 2;

    /// <summary>With this share of its slope left, a step has barely begun to level off.</summary>
    private const double SteadySlope = 0.8;

    private double radius = FirstRadius * tailScale;
    private double stretch = 1;
    private bool wasCut;

    public override double FirstLength(Point at, double[] step)
    {
        double share = radius / at.ShiftOf(step);
        wasCut = share > 0 && share < stretch;
        return wasCut ? share : stretch;
    }

    public override void Learn(bool wasFirstTrial, double slopeLeft)
    {
        bool overshot = !wasFirstTrial || slopeLeft < 0,
            isSteady = wasFirstTrial && slopeLeft > SteadySlope;
        radius =
            overshot ? Math.Max(radius / 2, LeastRadius * tailScale)
            : wasCut ? 2 * radius
            : radius;
        stretch =
            !isSteady ? 1
            : wasCut ? stretch
            : 2 * stretch;
    }
}
