using System.Numerics;
using System.Runtime.CompilerServices;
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
        ReadOnlySpan<double> prior = block.Prior;
        bool isContiguous = block.Design.KeptRows.IsEmpty;
        long first = block.InputRow(0);
        ulong sum = 0;
        for (int row = 0; row < prior.Length; row++)
        {
            ulong place = (ulong)(isContiguous ? first + row : block.InputRow(row)) * 0x9E3779B97F4A7C15;
            ulong weight = BitOperations.RotateLeft(
                BitConverter.DoubleToUInt64Bits(weights.IsEmpty ? 1 : weights[row]),
                29
            );
            ulong high = Math.BigMul(
                place ^ BitConverter.DoubleToUInt64Bits(response[row] + 0.0) ^ weight,
                0xD6E8FEB86659FD93,
                out ulong low
            );
            sum += prior[row] == 0 ? 0 : high ^ low;
        }

        return sum;
    }
}
