using GlmDerive.Fitting.Sums;

namespace GlmDerive.Fitting.Search;

/// <summary>
/// The share of a step to try first. From one tail a full step can leap far into the other and still lower the
/// deviance, and the way back is then long. So the automatic solver trusts a step only so far, and lengthens its steps
/// while the slope stays the same. The textbook's solvers take the full step, unless it is longer than any η that means
/// anything.
/// </summary>
internal sealed class StepLength(Survey survey, bool isAutomatic)
{
    private double radius = 8 * survey.TailScale;
    private double stretch = 1;
    private bool wasCut;

    public double First(Point at, double[] step)
    {
        double reach = isAutomatic
            ? radius
            : 100 * (survey.TailScale + Math.Sqrt(at.Totals.WeightedSquares / at.Totals.WeightSum));
        double share = reach / at.ShiftOf(step);
        wasCut = share > 0 && share < stretch;
        return wasCut ? share : stretch;
    }

    /// <param name="wasFirstTrial">The length that <see cref="First"/> gave was taken.</param>
    /// <param name="slopeLeft">The slope along the step at its end, as a share of that at its start.</param>
    public void Learn(bool wasFirstTrial, double slopeLeft)
    {
        radius =
            !wasFirstTrial || slopeLeft < 0 ? Math.Max(radius / 2, 2 * survey.TailScale)
            : wasCut ? 2 * radius
            : radius;
        stretch = isAutomatic && wasFirstTrial && slopeLeft > 0.8 ? (wasCut ? stretch : 2 * stretch) : 1;
    }
}
