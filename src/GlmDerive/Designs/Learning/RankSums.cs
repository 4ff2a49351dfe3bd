using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GlmDerive.Foundation;
using GlmDerive.Partitions;

namespace GlmDerive.Designs.Learning;

/// <summary>How an interval is cut into bins.</summary>
internal enum Binning
{
    /// <summary>One bin, whose values are kept while they are few.</summary>
    Whole,

    /// <summary>Bins of equal width.</summary>
    ByValue,

    /// <summary>Bins that hold equally many of the doubles.</summary>
    ByBits,
}

/// <summary>How many values a bin holds, and the least and greatest of them.</summary>
internal record struct Bin(long Count, double Min, double Max);

/// <summary>One pass of a <see cref="QuantileSearch"/>, over intervals that ascend and do not meet.</summary>
internal sealed class RankSums(IntervalSums[] intervals) : INumberSums
{
    private readonly double[] lows = Array.ConvertAll(intervals, interval => interval.Low);

    public IntervalSums[] Intervals => intervals;

    public long Count { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> values)
    {
        Count += values.Length;
        foreach (var value in values)
        {
            var index = 0;
            for (var span = lows.Length; span > 1; span -= span / 2)
            {
                index += value >= lows[index + (span / 2)] ? span / 2 : 0;
            }

            intervals[index].Add(value);
        }
    }

    public void Merge(ILearnerSums later)
    {
        Count += later.Count;
        for (var i = 0; i < intervals.Length; i++)
        {
            intervals[i].Merge(((RankSums)later).Intervals[i]);
        }
    }

    public void Transfer(Archive archive)
    {
        Count = archive.Value(Count);
        Array.ForEach(intervals, interval => interval.Transfer(archive));
    }
}

/// <summary>The histogram of the values in a closed interval.</summary>
internal sealed class IntervalSums(double low, double high, Binning binning, bool keepsValues) : ISums<IntervalSums>
{
    /// <summary>Half a megabyte, which sorts in a few milliseconds.</summary>
    public const int MostKept = 1 << 16;

    /// <summary>One histogram leaves few enough to keep of some 50 million values of an ordinary spread.</summary>
    private const int BinCount = 1 << 12;

    private readonly ulong bitsInBin = ((Ordinal(high) - Ordinal(low)) / BinCount) + 1;

    /// <summary>Halves keep the width finite.</summary>
    private readonly double binsInHalf = Math.Min(BinCount / ((high / 2) - (low / 2)), double.MaxValue);

    public double Low => low;

    public Bin[] Bins { get; } = new Bin[binning == Binning.Whole ? 1 : BinCount];

    /// <summary>Every value, unless they are too many.</summary>
    public List<double>? Kept { get; private set; } = keepsValues && binning == Binning.Whole ? [] : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        if (value < low || value > high)
        {
            return;
        }

        var index = binning switch
        {
            Binning.Whole => 0,
            Binning.ByValue => (int)Math.Min(((value / 2) - (low / 2)) * binsInHalf, BinCount - 1),
            _ => (int)((Ordinal(value) - Ordinal(low)) / bitsInBin),
        };
        Join(ref Bins[index], new Bin(1, value, value));
        if (Kept is not null)
        {
            Kept.Add(value);
            Kept = Kept.Count <= MostKept ? Kept : null;
        }
    }

    public void Merge(IntervalSums later)
    {
        for (var i = 0; i < Bins.Length; i++)
        {
            if (later.Bins[i].Count > 0)
            {
                Join(ref Bins[i], later.Bins[i]);
            }
        }

        Kept = Bins[0].Count <= MostKept ? Kept : null;
        Kept?.AddRange(later.Kept!);
    }

    public void Transfer(Archive archive)
    {
        archive.Fill(Bins.AsSpan());
        Kept = archive.Value(Kept is not null) ? [.. archive.Values<double>(CollectionsMarshal.AsSpan(Kept))] : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Join(ref Bin bin, Bin more) =>
        bin =
            bin.Count == 0
                ? more
                : new Bin(
                    bin.Count + more.Count,
                    double.MinNative(bin.Min, more.Min),
                    double.MaxNative(bin.Max, more.Max)
                );

    /// <summary>A double's place among all doubles in ascending order, the two zeros being one.</summary>
    private static ulong Ordinal(double value)
    {
        const ulong Zero = 1UL << 63;
        var magnitude = BitConverter.DoubleToUInt64Bits(Math.Abs(value));
        return value < 0 ? Zero - magnitude : Zero + magnitude;
    }
}
