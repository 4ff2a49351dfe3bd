using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using GlmDerive.Scoring.Parts;
using static GlmDerive.Reports.Documents.Numerals;

namespace GlmDerive.Reports.Likelihoods;

/// <summary>Tukey's hanging rootogram: how often each count was seen, against how often the fit expects it.</summary>
internal static class Rootogram
{
    /// <summary>More bars would be thinner than their outlines.</summary>
    private const int MaxBars = 60;

    /// <summary>The rows whose probabilities are summed. A normaliser may cost a series for each.</summary>
    private const int MaxSummed = 2000;

    /// <summary>The share of a long tail that is left off.</summary>
    private const double TailLeftOff = 0.005;

    /// <summary>Half the width of a bar.</summary>
    private const double HalfWidth = 0.4;

    /// <summary>Null unless every row is an exact whole count, and they lie close enough together.</summary>
    public static Frequency[]? Frequencies(PlottedRow[] rows, CancellationToken cancellation)
    {
        if (!Array.TrueForAll(rows, row => row.Seen.IsExact && row.Distribution!.Support.Step == 1))
        {
            return null;
        }

        double[] counts = [.. rows.Select(row => row.Seen.Lower).Order()];
        double first = counts[0],
            last = counts[(int)Math.Ceiling((1 - TailLeftOff) * (counts.Length - 1))];
        first =
            first is > 0 and <= MaxBars / 4
            && rows.Any(row => row.Seen.TruncatedBelow < 0 && row.Distribution!.Support.Contains(0))
                ? 0
                : first;
        if (last - first >= MaxBars)
        {
            return null;
        }

        var expected = new double[(int)(last - first) + 1];
        foreach ((PlottedRow row, double weight) in LikelihoodSample.Representatives(rows, MaxSummed))
        {
            cancellation.ThrowIfCancellationRequested();
            double logSeen = row.Distribution!.LogBetween(row.Seen.TruncatedBelow, row.Seen.TruncatedAbove);
            for (int i = 0; i < expected.Length; i++)
            {
                bool canBeSeen = first + i > row.Seen.TruncatedBelow && first + i <= row.Seen.TruncatedAbove;
                expected[i] += canBeSeen ? weight * Math.Exp(row.Distribution!.LogMass(first + i) - logSeen) : 0;
            }
        }

        ILookup<double, double> seen = rows.ToLookup(row => row.Seen.Lower + 0.0, row => row.Weight);
        return [.. expected.Select((frequency, i) => new Frequency(first + i, seen[first + i].Sum(), frequency))];
    }

    public static Chart Of(Frequency[] frequencies, string response)
    {
        Dot[] tops = Array.ConvertAll(frequencies, bar => new Dot(bar.Count, Math.Sqrt(bar.Expected)));
        Dot[] feet = Array.ConvertAll(
            frequencies,
            bar => new Dot(bar.Count, Math.Sqrt(bar.Expected) - Math.Sqrt(bar.Observed))
        );
        Axis counts = Axis.Linear(response, [tops[0].X - HalfWidth, tops[^1].X + HalfWidth], whole: true);
        var plot = new Plot(
            counts,
            Axis.Linear("Square root of the frequency", tops.Concat(feet).Select(dot => dot.Y).Append(0))
        );
        foreach ((Dot top, Dot foot) in tops.Zip(feet))
        {
            plot.Box(top with { X = top.X - HalfWidth }, foot with { X = foot.X + HalfWidth });
        }

        plot.Guide(new Dot(counts.Start, 0), new Dot(counts.End, 0));
        plot.Line(tops, series: 1);
        plot.Points(tops, series: 1, radius: tops.Length > MaxBars / 2 ? 2 : 3);
        Prose? zeros = Array.Find(frequencies, bar => bar.Count == 0) is { } zero
            ? Prose.Of($"There are {Brief(zero.Observed)} zeros, and the fit expects {Decimals(zero.Expected, 1)}.")
            : null;
        return new Chart(
            "Rootogram",
            plot,
            Prose.Join(
                " ",
                Prose.Of(
                    $"The orange line is how often the fit expects each count, and each bar hangs from it by "
                        + $"how often the count was seen. A bar should end within about 1 of the dashed "
                        + $"line. Below it, the count is commoner than the fit expects."
                ),
                zeros
            )
        );
    }
}

/// <summary>The weight of the rows that have a count, and the weight that the fit expects.</summary>
internal sealed record Frequency(double Count, double Observed, double Expected);
