using GlmDerive.Runtime;

namespace GlmDerive.Numerics;

/// <summary>
/// The sine and cosine of an angle within ±π, and the arctangent, by Taylor's series in any precision.
/// </summary>
internal static class CircularSeries
{
    private const int Halvings = 4;

    public static T Sin<T>(T x)
        where T : struct, IReal<T> => Alternating(x, x, 1);

    public static T Cos<T>(T x)
        where T : struct, IReal<T> => Alternating(x, 1, 0);

    public static T Arctan<T>(T x)
        where T : struct, IReal<T>
    {
        T angle = T.IfLess(1, T.Abs(x), 1 / x, x);
        for (int halving = 0; halving < Halvings; halving++)
        {
            angle /= 1 + T.Sqrt(1 + (angle * angle));
        }

        T sum = angle,
            power = angle,
            negligible = T.Epsilon * T.Abs(angle);
        for (int n = 3; T.AnyLess(negligible, T.Abs(power)); n += 2)
        {
            power *= -(angle * angle);
            sum += power / n;
        }

        sum *= 1 << Halvings;
        return T.AnyLess(1, T.Abs(x)) ? T.IfLess(1, T.Abs(x), (T.IfLess(x, 0, -0.5, 0.5) * T.Pi) - sum, sum) : sum;
    }

    private static T Alternating<T>(T x, T first, int degree)
        where T : struct, IReal<T>
    {
        T sum = first,
            term = first,
            negligible = T.Epsilon * T.Abs(first);
        for (int n = degree + 2; n < T.Bits && T.AnyLess(negligible, T.Abs(term)); n += 2)
        {
            term = -(term * x * x) / (n * (n - 1));
            sum += term;
        }

        return sum;
    }
}
