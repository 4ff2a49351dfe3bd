using System.Numerics;
using System.Runtime.CompilerServices;
using GlmDerive.Designs.Learning;
using GlmDerive.Foundation;

namespace GlmDerive.Designs.Smooths;

/// <summary>
/// A set of finite numbers, by open addressing. The library's set took a sixth of a large smooth's fit.
/// </summary>
internal sealed class DistinctValues : INumberSums
{
    private const ulong GoldenRatio = 0x9E3779B97F4A7C15;

    /// <summary>Each value's bits, inverted so that 0, which would be a NaN, marks an empty slot.</summary>
    private ulong[] slots = new ulong[1024];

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
    }

    public double[] Sorted()
    {
        double[] values = Array.ConvertAll(Array.FindAll(slots, slot => slot != 0), slot =>
            BitConverter.UInt64BitsToDouble(~slot)
        );
        Array.Sort(values);
        return values;
    }

    public void Merge(ILearnerSums later)
    {
        Reserve(Count + later.Count);
        InsertAll(((DistinctValues)later).slots);
    }

    public void Transfer(Archive archive) => (Count, slots) = (archive.Value(Count), archive.Values<ulong>(slots));

    private void Reserve(long count)
    {
        if (2 * count > slots.Length)
        {
            ulong[] old = slots;
            (slots, Count) = (new ulong[BitOperations.RoundUpToPowerOf2((ulong)(2 * count))], 0);
            InsertAll(old);
        }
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
        int place = (int)((bits * GoldenRatio) >> (BitOperations.LeadingZeroCount((ulong)slots.Length) + 1));
        while (slots[place] != 0 && slots[place] != bits)
        {
            place = (place + 1) & (slots.Length - 1);
        }

        Count += slots[place] == 0 ? 1 : 0;
        slots[place] = bits;
    }
}
