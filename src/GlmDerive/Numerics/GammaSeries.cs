using System.Collections.Concurrent;
using GlmDerive.Runtime;

namespace GlmDerive.Numerics;

/// <summary>
/// ln Γ and its derivatives in any precision: the recurrence moves x up to where Stirling's series has enough digits.
/// </summary>
internal static class GammaSeries
{
    /// <summary>Below this the recurrence would take too long, and the result is NaN.</summary>
    private const double Lowest = -1000;

    public static T LogGamma<T>(T x)
        where T : struct, IReal<T>
    {
        int from = T.Bits / 4;
        T skipped = 1;
        for (x = T.IfLess(x, Lowest, double.NaN, x); T.AnyLess(x, from); x = T.IfLess(x, from, x + 1, x))
        {
            skipped = T.IfLess(x, from, skipped * x, skipped);
        }

        return ((x - 0.5) * T.Log(x)) - x + T.Log(T.Sqrt(2 * T.Pi) / T.Abs(skipped)) + (Stirling(-1, x) * x);
    }

    public static T Polygamma<T>(int order, T x)
        where T : struct, IReal<T>
    {
        int from = (T.Bits / 4) + (2 * order);
        T skipped = 0;
        for (x = T.IfLess(x, Lowest, double.NaN, x); T.AnyLess(x, from); x = T.IfLess(x, from, x + 1, x))
        {
            skipped = T.IfLess(x, from, skipped + (1 / WholePower(x, order + 1)), skipped);
        }

        T series = Stirling(order, x) + (0.5 / x);
        T result =
            order == 0 ? T.Log(x) - series - skipped : -(skipped + ((series + ((T)1 / order)) / WholePower(x, order)));
        for (int factor = 1; factor <= order; factor++)
        {
            result *= -factor;
        }

        return result;
    }

    /// <summary>
    /// Σ B₂ₖ·(2k + n − 1)!/(n!·(2k)!)/x²ᵏ for the derivative of order n of ψ; an order of −1, with 1 for n!, is ln Γ.
    /// </summary>
    public static T[] Coefficients<T>(int order)
        where T : struct, IReal<T> =>
        Known<T>.ByOrder.GetOrAdd(
            (order, T.Bits),
            static key =>
            {
                var coefficients = new T[(key.Bits / 7) + 1];
                T ratio = 1;
                for (int k = 1; k <= coefficients.Length; k++)
                {
                    ratio =
                        ratio
                        * (Math.Max(key.Order + (2.0 * k) - 1, 1) * (k == 1 ? 1 : key.Order + (2.0 * k) - 2))
                        / (2 * k * ((2 * k) - 1));
                    coefficients[k - 1] = ratio * T.Bernoulli(k);
                }

                return coefficients;
            }
        );

    /// <summary>A large x needs fewer terms.</summary>
    private static T Stirling<T>(int order, T x)
        where T : struct, IReal<T>
    {
        T[] coefficients = Coefficients<T>(order);
        T inverseSquare = 1 / (x * x),
            series = 0;
        for (int k = T.AnyLess(x, 4 * T.Bits) ? coefficients.Length : (coefficients.Length / 2) + 1; k >= 1; k--)
        {
            series = (series + coefficients[k - 1]) * inverseSquare;
        }

        return series;
    }

    private static T WholePower<T>(T x, int power)
        where T : struct, IReal<T> => power == 1 ? x : x * WholePower(x, power - 1);

    private static class Known<T>
    {
        public static readonly ConcurrentDictionary<(int Order, int Bits), T[]> ByOrder = [];
    }
}
