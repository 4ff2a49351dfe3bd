using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Degeneracy;

/// <summary>
/// The cone {u : a·u ≥ 0 for every constraint a}. The linear program "is c·u positive anywhere on it?" is degenerate at
/// every step for the simplex method, so it is decided by projecting c onto the cone, with Lawson and Hanson's active
/// set.
/// </summary>
/// <param name="findViolated">
/// Given a unit vector, returns unit constraints that it violates and that are not yet held; none if there are none.
/// </param>
internal sealed class Cone(Func<double[], IEnumerable<double[]>> findViolated)
{
    /// <summary>The angle within which a direction lies on a constraint.</summary>
    public const double Tolerance = 1e-11;

    private readonly List<double[]> constraints = [];

    public void Add(IEnumerable<double[]> unitConstraints) => constraints.AddRange(unitConstraints);

    /// <summary>
    /// The unit vector of the cone that is nearest to the target; null if none has a positive product with it.
    /// </summary>
    /// <param name="target">c.</param>
    /// <param name="negligible">The length of a projection that is only the target's rounding.</param>
    public double[]? Nearest(double[] target, double negligible)
    {
        while (Project(target, negligible) is { } direction)
        {
            int held = constraints.Count;
            Add(findViolated(direction));
            if (constraints.Count == held)
            {
                return direction;
            }
        }

        return null;
    }

    private double[]? Project(double[] target, double negligible)
    {
        var active = new ActiveSet(target);
        for (int round = 0; round < 100 + (30 * target.Length); round++)
        {
            double[] direction = active.Residual();
            double length = Math.Sqrt(Spans.Dot(direction, direction));
            if (length <= negligible)
            {
                return null;
            }

            Spans.Scale(direction, 1 / length);
            (double[]? worst, double violation) = (null, -Tolerance);
            foreach (double[] constraint in constraints)
            {
                double product = Spans.Dot(constraint, direction);
                (worst, violation) = product < violation ? (constraint, product) : (worst, violation);
            }

            if (worst is null)
            {
                return direction;
            }

            active.Add(worst);
        }

        // Only rounding can make the method cycle, and a direction that close to the cone's tip proves nothing.
        return null;
    }

    /// <summary>The constraints that hold the projection, each with a positive multiplier.</summary>
    private sealed class ActiveSet(double[] target)
    {
        private readonly OrthogonalSet span = new();
        private readonly List<double[]> members = [];
        private readonly List<double> multipliers = [];

        public double[] Residual() => span.Split(target).Outside;

        public void Add(double[] constraint)
        {
            members.Add(constraint);
            multipliers.Add(0);
            Rebuild(members.Count - 1);
            while (DropOneThatLetsGo()) { }
        }

        /// <summary>Moves the multipliers towards their least-squares values, as far as they stay positive.</summary>
        private bool DropOneThatLetsGo()
        {
            double[] wanted = span.Weights(span.Split(target).Along);
            Spans.Scale(wanted, -1);
            (int leaving, double share) = (-1, 1);
            for (int k = 0; k < wanted.Length; k++)
            {
                double reach = wanted[k] < 0 ? multipliers[k] / (multipliers[k] - wanted[k]) : 1;
                (leaving, share) = reach < share ? (k, reach) : (leaving, share);
            }

            for (int k = 0; k < wanted.Length; k++)
            {
                multipliers[k] += share * (wanted[k] - multipliers[k]);
            }

            if (leaving >= 0)
            {
                members.RemoveAt(leaving);
                multipliers.RemoveAt(leaving);
                Rebuild(leaving);
            }

            return leaving >= 0;
        }

        private void Rebuild(int from)
        {
            span.Truncate(from);
            for (int k = from; k < members.Count; k++)
            {
                (double[] along, double[] outside) = span.Split(members[k]);
                span.Add(along, outside);
            }
        }
    }
}
