using GlmDerive.Runtime;

namespace GlmDerive.Numerics;

/// <summary>ln Γ and its derivatives in any precision: the recurrence moves x up to where Stirling's series has enough digits.</summary>
internal static class GammaSeries
{
    /// <summary>Below this the recurrence would take too long, and the result is NaN.</summary>
    private const double Lowest = -1000;

    public static T LogGamma<T>(T x)
        where T : struct, IReal<T>
    {
        (int from, int terms) = Reach(T.Bits, 0);
        T skipped = 1;
        for (x = T.IfLess(x, Lowest, double.NaN, x); T.AnyLess(x, from); x = T.IfLess(x, from, x + 1, x))
        {
            skipped = T.IfLess(x, from, skipped * x, skipped);
        }

        T inverseSquare = 1 / (x * x), series = 0;
        for (int k = terms; k >= 1; k--)
        {
            series = (series * inverseSquare) + (T.Bernoulli(k) / (2 * k * ((2 * k) - 1)));
        }

        return ((x - 0.5) * T.Log(x)) - x + T.Log(T.Sqrt(2 * T.Pi) / T.Abs(skipped)) + (series / x);
    }

    public static T Polygamma<T>(int order, T x)
        where T : struct, IReal<T>
    {
        (int from, int terms) = Reach(T.Bits, order);
        T skipped = 0;
        for (x = T.IfLess(x, Lowest, double.NaN, x); T.AnyLess(x, from); x = T.IfLess(x, from, x + 1, x))
        {
            skipped = T.IfLess(x, from, skipped + WholePower(1 / x, order + 1), skipped);
        }

        T inverse = 1 / x, inverseSquare = inverse * inverse, series = 0;
        for (int k = terms; k >= 1; k--)
        {
            series = (series + T.Bernoulli(k)) * inverseSquare * ((order + (2.0 * k) - 1) * (k == 1 ? 1 : order + (2.0 * k) - 2)) / (2 * k * ((2 * k) - 1));
        }

        series += 0.5 * inverse;
        T result = order == 0 ? T.Log(x) - series - skipped : -(skipped + (WholePower(inverse, order) * (series + ((T)1 / order))));
        for (int factor = 1; factor <= order; factor++)
        {
            result *= -factor;
        }

        return result;
    }

    private static (int From, int Terms) Reach(int bits, int order) => ((bits / 4) + (2 * order), (bits / 7) + 1);

    private static T WholePower<T>(T x, int power)
        where T : struct, IReal<T> => power == 1 ? x : x * WholePower(x, power - 1);
}
