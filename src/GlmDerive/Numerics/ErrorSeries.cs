using GlmDerive.Runtime;

namespace GlmDerive.Numerics;

/// <summary>
/// The error function in any precision: a series of positive terms near 0, and Laplace's continued fraction beyond.
/// </summary>
internal static class ErrorSeries
{
    public static T Erf<T>(T x)
        where T : struct, IReal<T>
    {
        double edge = Edge(T.Bits);
        T size = T.Abs(x),
            far = T.AllLess(size, edge) ? 0 : 1 - (2 * T.Exp(LogHalfTail(T.IfLess(size, edge, edge, size))));
        return T.IfLess(size, edge, NearZero(T.IfLess(size, edge, x, 0)), T.IfLess(x, 0, -far, far));
    }

    public static T LogHalfErfc<T>(T x)
        where T : struct, IReal<T>
    {
        double edge = Edge(T.Bits);
        T size = T.Abs(x),
            far = T.AllLess(size, edge) ? 0 : LogHalfTail(T.IfLess(size, edge, edge, size));
        return T.IfLess(
            size,
            edge,
            T.Log(0.5 * (1 - NearZero(T.IfLess(size, edge, x, 0)))),
            T.IfLess(x, 0, T.Log1P(-T.Exp(far)), far)
        );
    }

    public static T NearZero<T>(T x)
        where T : struct, IReal<T>
    {
        T sum = x,
            term = x,
            twiceSquare = 2 * x * x,
            negligible = T.Epsilon * T.Abs(x);
        for (int n = 3; T.AnyLess(negligible, T.Abs(term)); n += 2)
        {
            term = term * twiceSquare / n;
            sum += term;
        }

        return 2 / T.Sqrt(T.Pi) * T.Exp(-(x * x)) * sum;
    }

    /// <summary>
    /// Where 1 − erf x has lost a sixteenth of the bits, and the fraction needs about twice as many terms as there are
    /// bits.
    /// </summary>
    private static double Edge(int bits) => Math.Sqrt(bits / 24.0);

    private static T LogHalfTail<T>(T x)
        where T : struct, IReal<T>
    {
        T fraction = x;
        for (
            int n =
                T.AnyLess(x * x, T.Bits) ? 2 * T.Bits
                : T.AnyLess(x, T.Bits) ? T.Bits / 3
                : T.Bits / 8;
            n > 0;
            n--
        )
        {
            fraction = x + (0.5 * n / fraction);
        }

        return -(x * x) - T.Log(2 * T.Sqrt(T.Pi) * fraction);
    }
}
