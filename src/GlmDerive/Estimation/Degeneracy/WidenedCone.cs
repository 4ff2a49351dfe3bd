using GlmDerive.LinearAlgebra;

namespace GlmDerive.Estimation.Degeneracy;

/// <summary>
/// A narrow cone, stretched across its axis until it is about as wide as it is long. No sign changes, and a projection
/// then meets the constraints that bound the cone first, in a fraction of the steps.
/// </summary>
internal sealed class WidenedCone
{
    /// <summary>Stretching multiplies rounding errors too, which must stay below the tolerance.</summary>
    private const double MostStretch = 1e3;

    private readonly Polyhedron widened = new();
    private readonly double[] axis;
    private readonly double stretch;

    /// <param name="cone">The constraints.</param>
    /// <param name="axis">A unit vector inside them.</param>
    public WidenedCone(Polyhedron cone, double[] axis)
    {
        double[] margins = [.. cone.Constraints.Select(constraint => Spans.Dot(constraint, axis)).Order()];
        double width = margins.Length > axis.Length ? margins[axis.Length] : 1;
        (this.axis, stretch) = (axis, Math.Clamp(1 / width, 1, MostStretch));
        widened.Add(cone.Constraints.Select(Stretch));
    }

    /// <summary>A unit vector of the cone that has a positive product with a target; null if none has.</summary>
    public double[]? DirectionTowards(double[] target) =>
        widened.NearestDirection(Stretch(target)) is { } direction ? Stretch(direction) : null;

    /// <summary>The map is symmetric, so it takes constraints there and directions back.</summary>
    private double[] Stretch(double[] unit)
    {
        double[] stretched = Vectors.Sum(unit, (stretch - 1) * Spans.Dot(unit, axis), axis);
        return Vectors.Scaled(1 / Vectors.Length(stretched), stretched);
    }
}
