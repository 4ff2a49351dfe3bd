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

    /// <summary>The share of the largest weight below which a constraint is no part of a relation.</summary>
    private const double NoPart = 1e-9;

    private readonly List<double[]> constraints = [];

    /// <summary>Those that have been violated before. They are looked at first, and most never join them.</summary>
    private readonly List<double[]> shortlist = [];

    private List<double[]> recent = [];

    public IReadOnlyList<double[]> Constraints => constraints;

    public void Add(IEnumerable<double[]> unitConstraints) => constraints.AddRange(unitConstraints);

    /// <summary>
    /// The unit vector of the cone a·u ≥ 0 that is nearest to a unit target; null if none has a positive product with
    /// it.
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

            if (MostViolated(active.Solution, -Tolerance * length) is not { } worst)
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
        var active = new ActiveSet(new double[dimension], 1);
        for (int round = 0; round < MostRounds(dimension) && Vectors.Length(active.Solution) < 1 / Negligible; round++)
        {
            if (MostViolated(active.Solution, EnoughMargin) is not { } worst)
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

    /// <summary>The worst few of some constraints that a point violates, the worst first.</summary>
    private static List<double[]> Violated(List<double[]> some, double[] point, double bound, int most)
    {
        List<(double Product, double[] Constraint)> violated = [];
        foreach (double[] constraint in some)
        {
            if (Spans.Dot(constraint, point) is var product && product < bound)
            {
                violated.Add((product, constraint));
            }
        }

        return [.. violated.OrderBy(pair => pair.Product).Take(most).Select(pair => pair.Constraint)];
    }

    /// <summary>Partial pricing: each longer list is looked through only when the shorter has nothing left.</summary>
    private double[]? MostViolated(double[] point, double bound)
    {
        int few = 1 + (point.Length / 4);
        recent = Violated(recent, point, bound, few);
        recent = recent.Count > 0 ? recent : Violated(shortlist, point, bound, few);
        if (recent.Count == 0)
        {
            recent = Violated(constraints, point, bound, few);
            shortlist.AddRange(recent);
        }

        return recent.FirstOrDefault();
    }

    /// <summary>The constraints that hold the target's projection, each with a positive multiplier.</summary>
    private sealed class ActiveSet(double[] target, double bound)
    {
        private readonly double[] target = target;
        private readonly OrthogonalSet span = new();
        private readonly List<double[]> members = [];
        private readonly List<double> multipliers = [];

        public double[] Solution { get; private set; } = target;

        public List<double[]> Binding()
        {
            double largest = multipliers.Max();
            return [.. members.Where((_, k) => multipliers[k] > Math.Sqrt(NoPart) * largest)];
        }

        /// <summary>Makes a violated constraint hold. If it cannot, returns it with those that oppose it.</summary>
        public List<double[]>? Add(double[] constraint)
        {
            double multiplier = 0;
            (double[] along, double[] outside) = span.Split(constraint);
            for (; Vectors.Length(outside) <= Tolerance; (along, outside) = span.Split(constraint))
            {
                // It is a combination of the members, so one of them must make way.
                double[] weights = span.Weights(along);
                double least = NoPart * weights.Max(Math.Abs);
                int leaving = Enumerable
                    .Range(0, weights.Length)
                    .Where(k => weights[k] > least)
                    .DefaultIfEmpty(-1)
                    .MinBy(k => k < 0 ? 0 : multipliers[k] / weights[k]);
                if (leaving < 0)
                {
                    return [constraint, .. members.Where((_, k) => weights[k] < -least)];
                }

                double amount = multipliers[leaving] / weights[leaving];
                multiplier += amount;
                MoveMultipliers(weights, -amount);
                Remove(leaving);
            }

            span.Add(along, outside);
            members.Add(constraint);
            multipliers.Add(multiplier);
            while (DropOneThatLetsGo()) { }

            return null;
        }

        /// <summary>
        /// Moves the multipliers towards those of the members' own optimum, as far as they stay positive.
        /// </summary>
        private bool DropOneThatLetsGo()
        {
            (double[] along, double[] outside) = span.Split(target);
            double[] onBounds = bound == 0 ? new double[along.Length] : span.WithProducts(bound),
                wanted = span.Weights(Vectors.Difference(onBounds, along));
            (int leaving, double share) = (-1, 1);
            for (int k = 0; k < wanted.Length; k++)
            {
                double reach = wanted[k] < 0 ? multipliers[k] / (multipliers[k] - wanted[k]) : 1;
                (leaving, share) = reach < share ? (k, reach) : (leaving, share);
            }

            MoveMultipliers(Vectors.Difference(wanted, [.. multipliers]), share);
            if (leaving >= 0)
            {
                Remove(leaving);
                return true;
            }

            span.AddTo(outside, bound == 0 ? [] : onBounds);
            Solution = outside;
            return false;
        }

        private void MoveMultipliers(double[] change, double share)
        {
            for (int k = 0; k < change.Length; k++)
            {
                multipliers[k] += share * change[k];
            }
        }

        private void Remove(int index)
        {
            members.RemoveAt(index);
            multipliers.RemoveAt(index);
            span.RemoveAt(index);
        }
    }
}
