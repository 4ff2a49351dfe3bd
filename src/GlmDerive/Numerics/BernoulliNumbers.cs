using System.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Numerics;

/// <summary>B₂, B₄, …, for Stirling's series.</summary>
internal static class BernoulliNumbers
{
    private static BigInteger[] tangentNumbers = [];

    private static ReadOnlySpan<double> Numerators =>
        [
            1,
            -1,
            1,
            -1,
            5,
            -691,
            7,
            -3617,
            43867,
            -174611,
            854513,
            -236364091,
            8553103,
            -23749461029,
            8615841276005,
            -7709321041217,
        ];

    private static ReadOnlySpan<double> Denominators =>
        [6, 30, 42, 30, 66, 2730, 6, 510, 798, 330, 138, 2730, 6, 870, 14322, 510];

    public static T Small<T>(int k)
        where T : struct, IReal<T> => (T)Numerators[k - 1] / Denominators[k - 1];

    /// <summary>From the tangent numbers, by the recurrence of Knuth and Buckholtz.</summary>
    public static (BigInteger Numerator, BigInteger Denominator) Exact(int k)
    {
        BigInteger[] tangents = tangentNumbers;
        if (tangents.Length <= k)
        {
            tangents = new BigInteger[(2 * k) + 32];
            for (int n = 1; n < tangents.Length; n++)
            {
                tangents[n] = n == 1 ? 1 : (n - 1) * tangents[n - 1];
            }

            for (int pass = 2; pass < tangents.Length; pass++)
            {
                for (int n = pass; n < tangents.Length; n++)
                {
                    tangents[n] = ((n - pass) * tangents[n - 1]) + ((n - pass + 2) * tangents[n]);
                }
            }

            tangentNumbers = tangents;
        }

        BigInteger fourToK = BigInteger.One << (2 * k);
        return ((k % 2 == 1 ? 2 * k : -2 * k) * tangents[k], fourToK * (fourToK - 1));
    }
}
