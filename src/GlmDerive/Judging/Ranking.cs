namespace GlmDerive.Judging;

/// <summary>Rows that share a rank, with their sums.</summary>
internal readonly record struct Rung(double Key, long Rows, double Exposure, double Actual, double Expected)
{
    public Rung Plus(Rung other) =>
        new(Key, Rows + other.Rows, Exposure + other.Exposure, Actual + other.Actual, Expected + other.Expected);
}

/// <summary>Rows in the order of a key, with ties merged so that the order of the file cannot matter.</summary>
internal sealed class Ranking
{
    private readonly List<Rung> rungs = [];

    public Ranking(IEnumerable<Rung> rows)
    {
        Rung[] sorted = [.. rows];
        Array.Sort(Array.ConvertAll(sorted, row => row.Key), sorted);
        foreach (Rung row in sorted)
        {
            Total = Total.Plus(row);
            if (rungs.Count > 0 && rungs[^1].Key == row.Key)
            {
                rungs[^1] = rungs[^1].Plus(row);
            }
            else
            {
                rungs.Add(row);
            }
        }
    }

    public Rung Total { get; }

    /// <summary>
    /// Twice the area between the diagonal and the Lorenz curve of the actual amounts against the exposure.
    /// </summary>
    public double Gini()
    {
        double before = 0,
            sum = 0;
        foreach (Rung rung in rungs)
        {
            sum += rung.Actual * ((2 * before) + rung.Exposure - Total.Exposure);
            before += rung.Exposure;
        }

        return sum / (Total.Exposure * Total.Actual);
    }

    /// <summary>A rung goes to the tenth of the exposure in which its middle lies.</summary>
    public ValidationGroup[] Deciles()
    {
        var sums = new Rung[10];
        double before = 0;
        foreach (Rung rung in rungs)
        {
            int decile = Math.Clamp(
                (int)(sums.Length * (before + (rung.Exposure / 2)) / Total.Exposure),
                0,
                sums.Length - 1
            );
            sums[decile] = sums[decile].Plus(rung);
            before += rung.Exposure;
        }

        return
        [
            .. sums.Select(
                    (sum, index) =>
                        new ValidationGroup
                        {
                            Decile = index + 1,
                            Observations = sum.Rows,
                            Exposure = sum.Exposure,
                            Actual = sum.Actual,
                            Expected = sum.Expected,
                        }
                )
                .Where(group => group.Observations > 0),
        ];
    }
}
