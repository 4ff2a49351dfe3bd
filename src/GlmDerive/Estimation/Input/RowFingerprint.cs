using System.Numerics;
using System.Runtime.CompilerServices;
using GlmDerive.Foundation;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Input;

/// <summary>
/// Tells which input rows take part, with what responses and weights. Model files hold it, so it never changes.
/// </summary>
internal static class RowFingerprint
{
    /// <summary>A block's share of the sum. The weights are empty if there are none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong Of(RowBlock block, ReadOnlySpan<double> response, ReadOnlySpan<double> weights)
    {
        ulong sum = 0;
        if (block.Design.KeptRows.IsEmpty && !block.AnyInactive)
        {
            ulong place = (ulong)block.InputRow(0) * Hashing.GoldenRatio;
            for (int row = 0, count = block.Count; row < count; row++, place += Hashing.GoldenRatio)
            {
                sum += OfRow(place, response[row], weights.IsEmpty ? 1 : weights[row]);
            }

            return sum;
        }

        ReadOnlySpan<double> prior = block.Prior;
        for (int row = 0; row < prior.Length; row++)
        {
            ulong place = (ulong)block.InputRow(row) * Hashing.GoldenRatio;
            sum += prior[row] == 0 ? 0 : OfRow(place, response[row], weights.IsEmpty ? 1 : weights[row]);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong OfRow(ulong place, double response, double weight)
    {
        ulong bits =
            BitConverter.DoubleToUInt64Bits(response + 0.0)
            ^ BitOperations.RotateLeft(BitConverter.DoubleToUInt64Bits(weight), 29);
        ulong high = Math.BigMul(place ^ bits, 0xD6E8FEB86659FD93, out ulong low);
        return high ^ low;
    }
}
