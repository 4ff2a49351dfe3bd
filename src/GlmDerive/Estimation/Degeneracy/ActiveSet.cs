using GlmDerive.LinearAlgebra;

namespace GlmDerive.Estimation.Degeneracy;

/// <summary>
/// The unit constraints a·u ≥ bound that hold a target's projection, each with a positive multiplier. The target or
/// the bound is 0.
/// </summary>
internal sealed class ActiveSet(double[] target, double bound)
{
    /// <summary>The share of the largest weight below which a constraint is no part of a relation.</summary>
    private const double NoPart = 1e-9;

    private readonly double[] target = target;
    private readonly OrthogonalSet span = new();
    private readonly List<double[]> members = [];
    private readonly List<double> multipliers = [];

    /// <summary>Those that have been violated before. They are looked at first, and most never join them.</summary>
    private readonly List<double[]> shortlist = [];

    private List<double[]> recent = [];

    public double[] Solution { get; private set; } = target;

    public List<double[]> Binding()
    {
        double largest = multipliers.Max();
        return [.. members.Where((_, k) => multipliers[k] > Math.Sqrt(NoPart) * largest)];
    }

    /// <summary>Partial pricing: each longer list is looked through only when the shorter has nothing left.</summary>
    public double[]? MostViolated(List<double[]> constraints, double least)
    {
        recent = Violated(recent, least);
        recent = recent.Count > 0 ? recent : Violated(shortlist, least);
        if (recent.Count == 0)
        {
            recent = Violated(constraints, least);
            shortlist.AddRange(recent);
        }

        return recent.FirstOrDefault();
    }

    /// <summary>Makes a violated constraint hold. If it cannot, returns it with those that oppose it.</summary>
    public List<double[]>? Add(double[] constraint)
    {
        double multiplier = 0;
        (double[] along, double[] outside) = span.Split(constraint);
        for (; Vectors.Length(outside) <= Polyhedron.Tolerance; (along, outside) = span.Split(constraint))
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
        while (DropBlockingConstraint()) { }

        Solution = span.Split(target).Outside;
        span.AddTo(Solution, OnBounds());
        return null;
    }

    /// <summary>The worst few of some constraints that the solution violates, the worst first.</summary>
    private List<double[]> Violated(List<double[]> some, double least)
    {
        List<(double Product, int Index)> violated = [];
        for (int k = 0; k < some.Count; k++)
        {
            if (Spans.Dot(some[k], Solution) is var product && product < least)
            {
                violated.Add((product, k));
            }
        }

        violated.Sort();
        return violated[..Math.Min(violated.Count, 1 + (target.Length / 4))].ConvertAll(pair => some[pair.Index]);
    }

    /// <summary>The coordinates of the shortest vector that is on every member's bound; empty for 0.</summary>
    private double[] OnBounds() => bound == 0 ? [] : span.WithProducts(bound);

    /// <summary>
    /// Moves the multipliers towards those of the members' own optimum, as far as they stay positive.
    /// </summary>
    private bool DropBlockingConstraint()
    {
        double[] wanted = span.Weights(bound == 0 ? Vectors.Scaled(-1, span.Along(target)) : OnBounds());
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
        }

        return leaving >= 0;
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
