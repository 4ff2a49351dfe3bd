using System.Numerics;
using System.Runtime.CompilerServices;
using GlmDerive.Designs.Learning;
using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Designs.Smooths;

/// <summary>
/// A set of finite numbers, by open addressing. The library's set took a sixth of a large smooth's fit. Beyond a limit
/// it keeps the two ends and a sample, which is chosen by the values' hashes and so not by the order of the rows.
/// </summary>
/// <param name="most">The limit.</param>
internal sealed class DistinctValues(int most = 1 << 21) : INumberSums
{
    /// <summary>Each value's bits, inverted so that 0, which would be a NaN, marks an empty slot.</summary>
    private ulong[] slots = new ulong[1024];

    /// <summary>A value is kept if its hash has none of these bits.</summary>
    private ulong thinning;

    private (double Least, double Greatest) ends = (double.PositiveInfinity, double.NegativeInfinity);

    public long Count { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> values)
    {
        Reserve(Count + values.Length);
        foreach (double value in values)
        {
            // Adding 0 turns −0 into 0.
            Insert(~BitConverter.DoubleToUInt64Bits(value + 0.0));
        }

        Include(Spans.Range(values));
    }

    public double[] Sorted()
    {
        double[] values = Array.ConvertAll(Array.FindAll(slots, slot => slot != 0), slot =>
            BitConverter.UInt64BitsToDouble(~slot)
        );
        Array.Sort(values);
        return thinning == 0 ? values : [.. values.Prepend(ends.Least).Append(ends.Greatest).Distinct()];
    }

    public void Merge(ILearnerSums later)
    {
        var other = (DistinctValues)later;
        if (other.thinning > thinning)
        {
            thinning = other.thinning;
            Rehash(slots.Length);
        }

        Reserve(Count + other.Count);
        InsertAll(other.slots);
        Include(other.ends);
    }

    public void Transfer(Archive archive)
    {
        (Count, thinning, ends) = archive.Value((Count, thinning, ends));
        slots = archive.Values<ulong>(slots);
    }

    /// <summary>Takes note of the range of what was just inserted, and returns to within the limit.</summary>
    private void Include((double Least, double Greatest) range)
    {
        ends = (Math.Min(ends.Least, range.Least), Math.Max(ends.Greatest, range.Greatest));
        while (Count > most)
        {
            thinning = (2 * thinning) + 1;
            Rehash(slots.Length);
        }
    }

    private void Reserve(long count)
    {
        if (2 * count > slots.Length)
        {
            Rehash((int)BitOperations.RoundUpToPowerOf2((ulong)(2 * count)));
        }
    }

    private void Rehash(int length)
    {
        ulong[] old = slots;
        (slots, Count) = (new ulong[length], 0);
        InsertAll(old);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InsertAll(ulong[] others)
    {
        foreach (ulong bits in others)
        {
            if (bits != 0)
            {
                Insert(bits);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Insert(ulong bits)
    {
        if (thinning != 0 && (Hashing.Scramble(bits) & thinning) != 0)
        {
            return;
        }

        int place = (int)((bits * Hashing.GoldenRatio) >> (BitOperations.LeadingZeroCount((ulong)slots.Length) + 1));
        while (slots[place] != 0 && slots[place] != bits)
        {
            place = (place + 1) & (slots.Length - 1);
        }

        Count += slots[place] == 0 ? 1 : 0;
        slots[place] = bits;
    }
}
