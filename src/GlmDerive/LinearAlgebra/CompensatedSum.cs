using System.Numerics;

namespace GlmDerive.LinearAlgebra;

/// <summary>
/// Sums of products that cancel, with each rounding error kept beside the sum (Ogita, Rump and Oishi's Dot2). The
/// result is as if computed with twice the digits.
/// </summary>
internal static class CompensatedSum
{
    /// <summary>sum + error += factor·x.</summary>
    public static void AddScaled(Span<double> sum, Span<double> error, double factor, ReadOnlySpan<double> x)
    {
        var factors = new Vector<double>(factor);
        int row = 0;
        for (; row + Vector<double>.Count <= sum.Length; row += Vector<double>.Count)
        {
            Vector<double> values = new(x[row..]),
                before = new(sum[row..]);
            Vector<double> product = factors * values,
                after = before + product,
                added = after - before;
            Vector<double> lost =
                Vector.FusedMultiplyAdd(factors, values, -product) + ((before - (after - added)) + (product - added));
            after.CopyTo(sum[row..]);
            (new Vector<double>(error[row..]) + lost).CopyTo(error[row..]);
        }

        for (; row < sum.Length; row++)
        {
            Add(ref sum[row], ref error[row], factor, x[row]);
        }
    }

    public static void Add(ref double sum, ref double error, double factor, double x)
    {
        double product = factor * x,
            after = sum + product,
            added = after - sum;
        error += Math.FusedMultiplyAdd(factor, x, -product) + ((sum - (after - added)) + (product - added));
        sum = after;
    }
}
