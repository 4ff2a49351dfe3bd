namespace GlmDerive.ModelValidation;

/// <summary>A time that may be censored on the right, beside its prediction.</summary>
/// <param name="Entry">It was at risk only after this.</param>
/// <param name="Exit">When it failed, or was last seen.</param>
/// <param name="Fails">The exit is a failure.</param>
/// <param name="Weight">How much it counts.</param>
/// <param name="Median">The predicted median.</param>
/// <param name="Hazard">The predicted hazard, accumulated from entry to exit.</param>
internal sealed record Lifetime(double Entry, double Exit, bool Fails, double Weight, double Median, double Hazard);

/// <summary>Harrell's C, as R's <c>survival::concordance</c> counts its pairs, in n·log n steps.</summary>
internal static class Concordance
{
    /// <summary>
    /// Each failure is paired with the rows at risk that do not fail at the same time. Null if there are no pairs.
    /// </summary>
    public static double? Of(Lifetime[] lives)
    {
        var atRisk = new RankedWeights([.. lives.Select(life => life.Median).Distinct().Order()]);
        var entries = new Queue<Lifetime>(lives.OrderByDescending(life => life.Entry));
        (double agreeing, double pairs) = (0, 0);
        foreach (
            IGrouping<double, Lifetime> exits in lives
                .Where(life => life.Entry < life.Exit)
                .GroupBy(life => life.Exit)
                .OrderByDescending(exits => exits.Key)
        )
        {
            while (entries.TryPeek(out Lifetime? late) && late.Entry >= exits.Key)
            {
                atRisk.Add(entries.Dequeue().Median, late.Entry < late.Exit ? -late.Weight : 0);
            }

            Join(exits.Where(life => !life.Fails));
            foreach (Lifetime failure in exits.Where(life => life.Fails))
            {
                agreeing += failure.Weight * atRisk.Above(failure.Median);
                pairs += failure.Weight * atRisk.Total;
            }

            Join(exits.Where(life => life.Fails));
        }

        return Figure.Of(agreeing / pairs);

        void Join(IEnumerable<Lifetime> joining)
        {
            foreach (Lifetime life in joining)
            {
                atRisk.Add(life.Median, life.Weight);
            }
        }
    }

    /// <summary>Weights at some sorted values, in a Fenwick tree.</summary>
    private sealed class RankedWeights(double[] values)
    {
        private readonly double[] sums = new double[values.Length + 1];

        public double Total => OfFirst(values.Length);

        public void Add(double value, double weight)
        {
            for (int node = Array.BinarySearch(values, value) + 1; node < sums.Length; node += node & -node)
            {
                sums[node] += weight;
            }
        }

        /// <summary>The weight above a value, and half of that at it.</summary>
        public double Above(double value)
        {
            int rank = Array.BinarySearch(values, value);
            return Total - ((OfFirst(rank) + OfFirst(rank + 1)) / 2);
        }

        private double OfFirst(int count)
        {
            double sum = 0;
            for (int node = count; node > 0; node -= node & -node)
            {
                sum += sums[node];
            }

            return sum;
        }
    }
}
