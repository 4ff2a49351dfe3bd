using System.Buffers;

namespace GlmDerive.Passes.Sums;

/// <summary>Cleared arrays for one chunk's sums, reused so that a pass leaves no p × p garbage.</summary>
internal static class SumPool
{
    public static double[] Rent(int length)
    {
        double[] sums = ArrayPool<double>.Shared.Rent(length);
        sums.AsSpan(0, length).Clear();
        return sums;
    }

    public static void Return(double[] sums) => ArrayPool<double>.Shared.Return(sums);
}
