namespace GlmDerive.Passes.Rows;

/// <summary>
/// A symmetry of a family under a link: moving every response to (y − <paramref name="Shift"/>)/<paramref name="Unit"/>
/// and every η to η − <paramref name="PredictorShift"/> changes the density only by its Jacobian.
/// </summary>
internal sealed record ResponseTransform(double Shift, double Unit, double PredictorShift)
{
    public double LogJacobian => -Math.Log(Unit);

    public double Move(double response) => (response - Shift) / Unit;
}
