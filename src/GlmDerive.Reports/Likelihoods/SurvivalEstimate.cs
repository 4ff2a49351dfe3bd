using GlmDerive.Reports.Plots;
using GlmDerive.Scoring.Parts;

namespace GlmDerive.Reports.Likelihoods;

/// <summary>The estimate of P(Y > y) that assumes no model, as the corners of a line from its first value on.</summary>
internal static class SurvivalEstimate
{
    /// <summary>Turnbull's iteration is slow near its end, but a plot needs only three digits.</summary>
    private const int MaxIterations = 3000;

    /// <summary>No mass changes by more than this in the last iteration.</summary>
    private const double Settled = 1e-7;

    /// <summary>Every row is exact or censored from the right, and none is truncated from above.</summary>
    public static bool SuitsKaplanMeier(IEnumerable<Observation> rows) =>
        rows.All(row =>
            (row.IsExact || double.IsPositiveInfinity(row.Upper)) && double.IsPositiveInfinity(row.TruncatedAbove)
        );

    /// <summary>
    /// Kaplan and Meier's product, over the rows that have entered and not yet left. It ends at the last time.
    /// </summary>
    public static List<Dot> KaplanMeier(IReadOnlyList<(Observation Seen, double Weight)> rows)
    {
        (double Time, double Weight)[] entries = [.. rows.Select(row => (row.Seen.TruncatedBelow, row.Weight)).Order()];
        (double atRisk, double survival, int entered) = (0, 1, 0);
        List<Dot> corners = [];
        foreach (var tied in rows.GroupBy(row => row.Seen.Lower).OrderBy(group => group.Key))
        {
            for (; entered < entries.Length && entries[entered].Time < tied.Key; entered++)
            {
                atRisk += entries[entered].Weight;
            }

            corners.Add(new(tied.Key, survival));
            double events = tied.Where(row => row.Seen.IsExact).Sum(row => row.Weight);
            survival *= events == 0 ? 1 : Math.Max(0, 1 - (events / atRisk));
            corners.Add(new(tied.Key, survival));
            atRisk -= tied.Sum(row => row.Weight);
        }

        return corners;
    }

    /// <summary>
    /// Turnbull's estimate for any censoring and truncation, on Frydman's intervals. The data do not say where in an
    /// interval its mass lies, so the line crosses it aslant.
    /// </summary>
    public static List<Dot> Turnbull(IReadOnlyList<(Observation Seen, double Weight)> rows)
    {
        // An exact y is the interval from the double before it.
        static double Start(Observation seen) =>
            seen.IsExact ? Math.BitDecrement(seen.Lower) : Math.Max(seen.Lower, seen.TruncatedBelow);
        static double End(Observation seen) => Math.Min(seen.Upper, seen.TruncatedAbove);

        (double Value, bool Opens)[] ends =
        [
            .. rows.SelectMany(row =>
                    ((double, bool)[])
                        [
                            (Start(row.Seen), true),
                            (End(row.Seen), false),
                            (row.Seen.TruncatedAbove, true),
                            (row.Seen.TruncatedBelow, false),
                        ]
                )
                .Distinct()
                .Order(),
        ];
        (double From, double To)[] cells =
        [
            .. ends.Zip(ends.Skip(1))
                .Where(pair => pair.First.Opens && !pair.Second.Opens)
                .Select(pair => (pair.First.Value, pair.Second.Value)),
        ];
        double[] tops = Array.ConvertAll(cells, cell => cell.To);
        int Upto(double y) => Array.BinarySearch(tops, y) is var found && found >= 0 ? found + 1 : ~found;

        Runs[] runs =
        [
            .. rows.GroupBy(row => new Runs(
                    Upto(Start(row.Seen)),
                    Upto(End(row.Seen)),
                    Upto(row.Seen.TruncatedBelow),
                    Upto(row.Seen.TruncatedAbove),
                    0
                ))
                .Select(same => same.Key with { Weight = same.Sum(row => row.Weight) }),
        ];
        double[] masses = SelfConsistent(runs, cells.Length);
        List<Dot> corners = [];
        double survival = 1;
        for (int j = 0; j < cells.Length; j++)
        {
            corners.Add(new(cells[j].From, survival));
            corners.Add(new(cells[j].To, survival -= masses[j]));
        }

        return corners.FindAll(corner => double.IsFinite(corner.X));
    }

    /// <summary>
    /// Each row shares its weight among its own cells, and stands for unseen rows outside its window.
    /// </summary>
    private static double[] SelfConsistent(Runs[] rows, int cells)
    {
        double[] masses = [.. Enumerable.Repeat(1.0 / cells, cells)],
            below = new double[cells + 1],
            steps = new double[cells + 1];
        double change = 1;
        for (int iteration = 0; iteration < MaxIterations && change > Settled; iteration++)
        {
            for (int j = 0; j < cells; j++)
            {
                below[j + 1] = below[j] + masses[j];
            }

            Array.Clear(steps);
            double total = 0;
            foreach (Runs row in rows)
            {
                (double own, double window) = (
                    below[row.End] - below[row.Start],
                    below[row.WindowEnd] - below[row.WindowStart]
                );
                if (own > 0)
                {
                    (double seen, double unseen) = (row.Weight / own, row.Weight / window);
                    steps[row.Start] += seen;
                    steps[row.End] -= seen;
                    steps[0] += unseen;
                    steps[row.WindowStart] -= unseen;
                    steps[row.WindowEnd] += unseen;
                    total += unseen;
                }
            }

            double factor = change = 0;
            for (int j = 0; j < cells; j++)
            {
                factor += steps[j];
                double next = masses[j] * Math.Max(factor, 0) / total;
                (change, masses[j]) = (Math.Max(change, Math.Abs(next - masses[j])), next);
            }
        }

        return masses;
    }

    /// <summary>The cells in which a row's value lies, and those in which it could have been seen.</summary>
    private readonly record struct Runs(int Start, int End, int WindowStart, int WindowEnd, double Weight);
}
