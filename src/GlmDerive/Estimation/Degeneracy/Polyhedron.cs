using GlmDerive.LinearAlgebra;

namespace GlmDerive.Estimation.Degeneracy;

/// <summary>
/// The set {u : a·u ≥ b for every constraint a}, for unit constraints and b = 0 or 1. Linear programs over a cone are
/// degenerate at every step for the simplex method, so they are decided by projection, with a dual active set (Goldfarb
/// and Idnani).
/// </summary>
internal sealed class Polyhedron
{
    /// <summary>The angle within which a direction lies on a constraint.</summary>
    public const double Tolerance = 1e-11;

    /// <summary>The length of a unit vector's projection that is only its rounding.</summary>
    public const double Negligible = 10 * Tolerance;

    /// <summary>The share of the widest margin that an interior direction must reach.</summary>
    private const double EnoughMargin = 0.5;

    private readonly List<double[]> constraints = [];

    /// <summary>The search for an interior direction goes on from where it was when constraints are added.</summary>
    private ActiveSet? widest;

    public IReadOnlyList<double[]> Constraints => constraints;

    public void Add(IEnumerable<double[]> unitConstraints) => constraints.AddRange(unitConstraints);

    /// <summary>
    /// The unit vector of the cone a·u ≥ 0 that is nearest to a unit target; null if none has a positive product with
    /// it. Threads may ask at once.
    /// </summary>
    public double[]? NearestDirection(double[] target)
    {
        var active = new ActiveSet(target, 0);
        for (int round = 0; round < MostRounds(target.Length); round++)
        {
            double length = Vectors.Length(active.Solution);
            if (length <= 10 * Negligible)
            {
                return null;
            }

            if (active.MostViolated(constraints, -Tolerance * length) is not { } worst)
            {
                return Vectors.Scaled(1 / length, active.Solution);
            }

            active.Add(worst);
        }

        // Nothing was proved, and a direction that is nearly in the cone claims the least.
        return Vectors.Scaled(1 / Vectors.Length(active.Solution), active.Solution);
    }

    /// <summary>
    /// Gordan's alternative: a unit vector with a positive product with every constraint, of at least half the widest
    /// margin; or else constraints with a positive combination of 0, which no direction of the cone can leave.
    /// </summary>
    public (double[]? Interior, List<double[]> Opposed) FindInterior(int dimension)
    {
        ActiveSet active = widest ??= new ActiveSet(new double[dimension], 1);
        for (int round = 0; round < MostRounds(dimension) && Vectors.Length(active.Solution) < 1 / Negligible; round++)
        {
            if (active.MostViolated(constraints, EnoughMargin) is not { } worst)
            {
                return (Vectors.Scaled(1 / Math.Max(Vectors.Length(active.Solution), 1), active.Solution), []);
            }

            if (active.Add(worst) is { } opposed)
            {
                return (null, opposed);
            }
        }

        return (null, active.Binding());
    }

    /// <summary>
    /// Only rounding can make the method cycle, and a direction that close to the cone's tip proves nothing.
    /// </summary>
    private static int MostRounds(int dimension) => 100 + (30 * dimension);
}
