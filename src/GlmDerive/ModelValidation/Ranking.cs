using System.Runtime.InteropServices;

namespace GlmDerive.ModelValidation;

/// <summary>Rows that share a rank, with their weighted sums. The variance is that of the actual sum.</summary>
internal readonly record struct TieGroup(
    double Key,
    long Rows,
    double Exposure,
    double Actual,
    double Expected,
    double Variance
)
{
    public TieGroup Plus(TieGroup other) =>
        new(
            Key,
            Rows + other.Rows,
            Exposure + other.Exposure,
            Actual + other.Actual,
            Expected + other.Expected,
            Variance + other.Variance
        );
}

/// <summary>Rows in the order of a key, with ties merged so that the order of the file cannot matter.</summary>
/// <param name="maxGroups">
/// Bounds the memory. With more distinct keys than this, all keys lose their last bits until they are few enough.
/// </param>
internal sealed class Ranking(int maxGroups = int.MaxValue)
{
    private const int DecileCount = 10;

    /// <summary>A perfect ranking's Gini index below this is rounding: all the responses are equal.</summary>
    private const double NegligibleGini = 1e-12;

    private readonly List<TieGroup> groups = [];
    private long keyMask = ~0L;
    private bool isMerged = true;

    public TieGroup Total { get; private set; }

    private List<TieGroup> Groups
    {
        get
        {
            Merge();
            return groups;
        }
    }

    public static Ranking Of(IEnumerable<TieGroup> rows)
    {
        var ranking = new Ranking();
        foreach (TieGroup row in rows)
        {
            ranking.Add(row);
        }

        return ranking;
    }

    /// <summary>The Gini index of rows that are ranked by their own responses.</summary>
    public static double PerfectGini(IEnumerable<TieGroup> rows) =>
        Of(rows.Select(row => row with { Key = row.Actual / row.Exposure })).Gini();

    public static double? Normalised(double? gini, double perfect) => perfect > NegligibleGini ? gini / perfect : null;

    public void Add(TieGroup row)
    {
        groups.Add(row);
        (Total, isMerged) = (Total.Plus(row), false);
        if (groups.Count >= 2L * maxGroups)
        {
            Merge();
        }
    }

    /// <summary>
    /// Twice the area between the diagonal and the Lorenz curve of the actual amounts against the exposure.
    /// </summary>
    public double Gini()
    {
        double before = 0,
            sum = 0;
        foreach (TieGroup group in Groups)
        {
            sum += group.Actual * ((2 * before) + group.Exposure - Total.Exposure);
            before += group.Exposure;
        }

        return sum / (Total.Exposure * Total.Actual);
    }

    /// <summary>A tie group goes to the tenth of the exposure in which its middle lies.</summary>
    public ValidationGroup[] Deciles()
    {
        var sums = new TieGroup[DecileCount];
        double before = 0;
        foreach (TieGroup group in Groups)
        {
            int decile = Math.Clamp(
                (int)(DecileCount * (before + (group.Exposure / 2)) / Total.Exposure),
                0,
                DecileCount - 1
            );
            sums[decile] = sums[decile].Plus(group);
            before += group.Exposure;
        }

        return
        [
            .. sums.Select((sum, index) => new ValidationGroup(index + 1, sum)).Where(group => group.Observations > 0),
        ];
    }

    private void Merge()
    {
        if (isMerged)
        {
            return;
        }

        double[] keys = [.. groups.Select(group => group.Key)];
        keys.AsSpan().Sort(CollectionsMarshal.AsSpan(groups));
        for (MergeTies(); groups.Count > maxGroups; MergeTies())
        {
            keyMask <<= 1;
        }

        isMerged = true;
    }

    /// <summary>Clearing a double's last bits keeps the order, so ties are neighbours.</summary>
    private void MergeTies()
    {
        int count = 0;
        for (int i = 0; i < groups.Count; i++)
        {
            double key = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(groups[i].Key) & keyMask);
            if (count > 0 && groups[count - 1].Key == key)
            {
                groups[count - 1] = groups[count - 1].Plus(groups[i]);
            }
            else
            {
                groups[count++] = groups[i] with { Key = key };
            }
        }

        groups.RemoveRange(count, groups.Count - count);
    }
}
