using GlmDerive.Runtime;

namespace GlmDerive.Numerics;

/// <summary>The logarithms of the modified Bessel functions of any real order, in any kind of number.</summary>
internal static class BesselFunctions
{
    /// <summary>Up to here the power series, which is about eˣ, is a double.</summary>
    private const double LargestForRecurrence = 600;

    /// <summary>Enough to cross a double's range. Rounding can keep the terms of a huge order from falling.</summary>
    private const int MostNodesPerBit = 200;

    /// <summary>NaN where the function is negative, as it can be for an order below −1 that is not whole.</summary>
    public static T LogI<T>(T order, T x)
        where T : struct, IReal<T>
    {
        const double Reflected = -0.999;
        if (!T.AnyLess(order, Reflected))
        {
            return LogIAboveMinusOne(order, x);
        }

        // I₋ᵥ = Iᵥ + (2/π)·sin(vπ)·Kᵥ, with the sine taken from the nearest whole number so that it vanishes there.
        T size = T.IfLess(order, Reflected, -order, order),
            log = LogIAboveMinusOne(size, x);
        T whole = T.Floor(size + 0.5);
        T sine = T.Sin(T.Pi * (size - whole)) * T.Cos(T.Pi * whole);
        return T.IfLess(order, Reflected, log + T.Log1P(2 / T.Pi * sine * T.Exp(LogK(size, x) - log)), log);
    }

    /// <summary>
    /// The trapezoidal rule on ½∫exp(vt − x·cosh t) dt, outwards from its peak. The step resolves both the strip in
    /// which the integrand is analytic and the peak's width.
    /// </summary>
    public static T LogK<T>(T order, T x)
        where T : struct, IReal<T>
    {
        x = T.IfLess(0, x, x, double.NaN);
        double digits = (T.Bits + 16) * Math.Log(2),
            strip = digits / (Math.PI * Math.PI);
        T peak = T.Plain(T.Asinh(order / x));
        T step = T.Plain(1 / T.Sqrt((1.5 * strip * strip) + (0.6 * strip * T.Sqrt((order * order) + (x * x)))));
        T grown = T.Exp(peak),
            rising = 0.5 * x * grown,
            falling = 0.5 * x / grown,
            sum = 1,
            term = 1;
        for (int n = 1; T.AnyLess(T.Epsilon * T.Magnitude(sum), T.Magnitude(term)); n++)
        {
            T t = n * step,
                up = T.ExpM1(t),
                down = T.ExpM1(-t);
            term =
                T.Exp((order * t) - (rising * up) - (falling * down))
                + T.Exp(-(order * t) - (rising * down) - (falling * up));
            term = n < MostNodesPerBit * T.Bits ? term : double.NaN;
            sum += term;
        }

        return (order * peak) - rising - falling + T.Log(0.5 * step * sum);
    }

    private static T LogIAboveMinusOne<T>(T order, T x)
        where T : struct, IReal<T>
    {
        T far = T.Plain((0.5 * order * order) + (0.4 * T.Bits) + 5);
        T near = T.AnyLess(x, far) ? LogPowerSeries(order, T.IfLess(x, far, x, 1)) : double.NaN;
        return T.AllLess(x, far) ? near : T.IfLess(x, far, near, LogAsymptotic(order, T.IfLess(x, far, 2 * far, x)));
    }

    private static T LogPowerSeries<T>(T order, T x)
        where T : struct, IReal<T>
    {
        T logHalf = T.Log(0.5 * x);
        if (T.AnyLess(LargestForRecurrence, x))
        {
            (T scale, T total) = T.Sum(0, double.PositiveInfinity, j =>
                ((((2 * j) + order) * logHalf) - T.LogGamma(j + 1) - T.LogGamma(j + order + 1), 1)
            );
            return scale + T.Log(total);
        }

        T quarterSquare = 0.25 * x * x,
            term = quarterSquare / (order + 1),
            rest = term;
        for (int j = 2; T.AnyLess(T.Epsilon * T.Magnitude(rest), T.Magnitude(term)); j++)
        {
            term = term * quarterSquare / (j * (order + j));
            rest += term;
        }

        return T.Times(order, logHalf) - T.LogGamma(order + 1) + T.Log1P(rest);
    }

    /// <summary>Hankel's expansion, whose least term is about e^(−2x).</summary>
    private static T LogAsymptotic<T>(T order, T x)
        where T : struct, IReal<T>
    {
        T term = 1,
            rest = 0;
        for (int k = 1; k < T.Bits && T.AnyLess(0.01 * T.Epsilon, T.Magnitude(term)); k++)
        {
            term = term * ((((2.0 * k) - 1) * ((2 * k) - 1)) - (4 * order * order)) / (8 * k * x);
            rest += term;
        }

        return x - (0.5 * T.Log(2 * T.Pi * x)) + T.Log1P(rest);
    }
}
