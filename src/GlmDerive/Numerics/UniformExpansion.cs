using GlmDerive.Runtime;

namespace GlmDerive.Numerics;

/// <summary>
/// Temme's uniform asymptotic expansion of the incomplete gamma and beta functions, for large shapes near the mean. Its
/// cost depends only on the precision. The beta's density is taken in w = (x − p)/pq, and the gamma is its limit p = 0.
/// </summary>
/// <remarks>
/// With ζ²/2 = −ln(1 + qw)/q − ln(1 − pw)/p, the density is e^(−size·ζ²/2)·ζ/w in ζ. The power series of ζ/w is
/// integrated by parts, which leaves a normal tail and a correction.
/// </remarks>
/// <param name="size">The gamma's shape a, or the beta's ab/(a + b).</param>
/// <param name="p">The beta's mean.</param>
/// <param name="q">1 − p.</param>
/// <param name="w">The distance from the mean: the gamma's x/a − 1.</param>
internal readonly struct UniformExpansion<T>(T size, T p, T q, T w)
    where T : struct, IReal<T>
{
    /// <summary>Within this w each term gains five bits. Beyond it the ordinary series converge fast.</summary>
    private const double Reach = 0.1;

    /// <summary>1 in the lanes that it serves.</summary>
    private readonly T serves = T.IfLess(LeastSize, size, T.IfLess(T.Abs(w), Reach, 1, 0), 0);

    /// <summary>
    /// From here on the ordinary series cost more than the coefficients do. Doubles change method where double-doubles
    /// do, since their error bounds serve for both.
    /// </summary>
    private static double LeastSize =>
        Math.Max(T.Bits, DoubleDouble.Precision) * Math.Max(T.Bits, DoubleDouble.Precision);

    private static int TermCount => (T.Bits / 5) + 5;

    public static bool MayServe(T shape) => T.AnyLess(LeastSize, shape);

    /// <summary>A value in the lanes that it does not serve, and a stand-in in the others.</summary>
    public T Elsewhere(T value, T standIn) => T.IfLess(0, serves, standIn, value);

    /// <summary>The logarithm of a tail in the lanes that it serves, and another value in the rest.</summary>
    public T LogTail(bool upper, T elsewhere)
    {
        if (!T.AnyLess(0, serves))
        {
            return elsewhere;
        }

        T near = T.IfLess(0, serves, w, 0),
            large = T.IfLess(0, serves, size, LeastSize);
        T zeta = near * T.Sqrt(2 * ((q * LogRemainder(q * near)) + (p * LogRemainder(-(p * near)))));
        T side = T.IfLess(zeta, 0, -1, 1),
            z = side * zeta * T.Sqrt(0.5 * large);
        T smaller = T.Log(ScaledTail(z) + (side * Correction(zeta, large) / T.Sqrt(2 * T.Pi * large))) - (z * z),
            larger = T.Log1MExp(smaller);
        return T.IfLess(0, serves, T.IfLess(upper ? side : -side, 0, larger, smaller), elsewhere);
    }

    /// <summary>(u − ln(1 + u))/u² for a small u, by the series of artanh(u/(2 + u)).</summary>
    private static T LogRemainder(T u)
    {
        T ratio = u / (2 + u),
            series = 0;
        for (int k = (T.Bits / 8) + 2; k >= 1; k--)
        {
            series = (series * ratio * ratio) + ((T)1 / ((2 * k) + 1));
        }

        return (1 - (2 * ratio * series / (2 + u))) / (2 + u);
    }

    /// <summary>e^(z²)·erfc(z)/2. Far out it is Laplace's continued fraction, in which nothing cancels.</summary>
    private static T ScaledTail(T z)
    {
        double edge = Math.Sqrt(T.Bits);
        T near = T.IfLess(z, edge, z, edge),
            far = T.IfLess(z, edge, edge, z),
            fraction = far;
        for (int n = T.AllLess(z, edge) ? 0 : T.Bits / 3; n > 0; n--)
        {
            fraction = far + (0.5 * n / fraction);
        }

        return T.IfLess(z, edge, T.Exp(T.LogHalfErfc(near) + (near * near)), 0.5 / (T.Sqrt(T.Pi) * fraction));
    }

    /// <summary>Σ βₙζⁿ/(1 + β₁/size), where βₙ = dₙ₊₁ + (n + 2)·βₙ₊₂/size and ζ/w = Σ dₙζⁿ.</summary>
    private T Correction(T zeta, T large)
    {
        T[] series = Coefficients();
        T sum = 0,
            next = 0,
            afterNext = 0;
        for (int n = series.Length - 2; n >= 0; n--)
        {
            (next, afterNext) = (series[n + 1] + ((n + 2) * afterNext / large), next);
            sum = (sum * zeta) + next;
        }

        return sum / (1 + (afterNext / large));
    }

    /// <summary>Those of ζ/w, from the series w = Σ cₙζⁿ that solves w·w′ = ζ(1 + qw)(1 − pw).</summary>
    private T[] Coefficients()
    {
        T[] c = new T[TermCount + 1],
            reciprocal = new T[TermCount];
        (c[1], reciprocal[0]) = (1, 1);
        for (int n = 2; n < c.Length; n++)
        {
            T square = 0,
                product = 0,
                rest = 0;
            for (int k = 2; k < n; k++)
            {
                square += c[k - 1] * c[n - k];
                product += c[k] * c[n + 1 - k];
                rest += c[k] * reciprocal[n - k];
            }

            c[n] = ((((q - p) * c[n - 1]) - (p * q * square)) / (n + 1)) - (0.5 * product);
            reciprocal[n - 1] = -(rest + c[n]);
        }

        return reciprocal;
    }
}
