using GlmDerive.Runtime;

namespace GlmDerive.Numerics;

/// <summary>
/// The logarithms of the regularised incomplete gamma and beta functions, in any kind of number. The smaller tail is
/// computed, and the other is its complement. Continued fractions are summed by Steed's method, whose terms vanish
/// together with their derivatives. Near its mean a tail takes some ten times √a terms, so large shapes go to
/// <see cref="UniformExpansion{T}"/> there.
/// </summary>
internal static class IncompleteFunctions
{
    public static T LogGammaTail<T>(T a, T x, bool upper)
        where T : struct, IReal<T>
    {
        if (!UniformExpansion<T>.MayServe(a))
        {
            return GammaByTerms(a, x, upper);
        }

        var expansion = new UniformExpansion<T>(a, 0, 1, (x - a) / a);
        return expansion.LogTail(upper, GammaByTerms(expansion.Elsewhere(a, 1), expansion.Elsewhere(x, 1), upper));
    }

    public static T LogBeta<T>(T a, T b, T x, T complement)
        where T : struct, IReal<T>
    {
        if (!UniformExpansion<T>.MayServe(a) || !UniformExpansion<T>.MayServe(b))
        {
            return BetaByTerms(a, b, x, complement);
        }

        (T p, T q) = (a / (a + b), b / (a + b));
        var expansion = new UniformExpansion<T>(a * q, p, q, (x / p) - (complement / q));
        return expansion.LogTail(
            upper: false,
            BetaByTerms(expansion.Elsewhere(a, 1), expansion.Elsewhere(b, 1), x, complement)
        );
    }

    /// <summary>Ten times what any valid arguments take.</summary>
    private static int MostTerms<T>()
        where T : struct, IReal<T> => 4 * T.Bits * T.Bits;

    private static T GammaByTerms<T>(T a, T x, bool upper)
        where T : struct, IReal<T>
    {
        T inside = T.IfLess(0, T.Abs(x), T.IfLess(double.MaxValue, x, 1, x), 1),
            switchPoint = T.Plain(a) + 1 + (T.Bits / 16.0);
        T logFront = (a * T.Log(inside)) - inside - T.LogGamma(a);
        T series = T.AnyLess(inside, switchPoint) ? LowerSeries(a, T.IfLess(inside, switchPoint, inside, 0)) : 1,
            fraction = T.AllLess(inside, switchPoint)
                ? 1
                : UpperFraction(a, T.IfLess(inside, switchPoint, 100 * switchPoint, inside));
        T direct = logFront + T.Log(T.IfLess(inside, switchPoint, series, fraction)),
            complement = T.Log1MExp(direct);
        T tail = upper
            ? T.IfLess(inside, switchPoint, complement, direct)
            : T.IfLess(inside, switchPoint, direct, complement);
        (double atZero, double atInfinity) = upper ? (0.0, double.NegativeInfinity) : (double.NegativeInfinity, 0.0);
        return T.IfLess(
            0,
            T.Abs(x),
            T.IfLess(double.MaxValue, x, atInfinity, tail),
            T.IfLess(-1, x, T.IfSureOfSign(x, atZero), double.NaN)
        );
    }

    private static T BetaByTerms<T>(T a, T b, T x, T complement)
        where T : struct, IReal<T>
    {
        T nearest = T.IfLess(x, complement, x, complement);
        (T low, T high) = (
            T.IfLess(nearest, 0, double.NaN, T.IfLess(0, nearest, x, 0.5)),
            T.IfLess(0, nearest, complement, 0.5)
        );
        T logLow = T.IfLess(low, high, T.Log(low), T.Log1P(-high)),
            logHigh = T.IfLess(low, high, T.Log1P(-low), T.Log(high));
        T logFront = (a * logLow) + (b * logHigh) + T.LogGamma(a + b) - T.LogGamma(a) - T.LogGamma(b);

        // The fraction converges below x = (a + 1)/(a + b + 2), and by symmetry serves the other tail above it.
        (T left, T right) = (low * (b + 1), high * (a + 1));
        T first = T.IfLess(left, right, a, b);
        T direct =
            logFront
            + T.Log(BetaFraction(first, T.IfLess(left, right, b, a), T.IfLess(left, right, low, high)) / first);
        T atEnd = T.IfSureOfSign(nearest, T.IfLess(x, complement, double.NegativeInfinity, 0));
        return T.IfLess(
            0,
            T.Abs(nearest),
            T.IfLess(left, right, direct, T.Log1MExp(direct)),
            T.IfLess(-1, nearest, atEnd, double.NaN)
        );
    }

    /// <summary>Σ xⁿ/(a(a + 1)…(a + n)).</summary>
    private static T LowerSeries<T>(T a, T x)
        where T : struct, IReal<T>
    {
        T term = 1 / a,
            sum = term;
        for (int n = 1; Counts(term, sum); n++)
        {
            term = n < MostTerms<T>() ? term * x / (a + n) : double.NaN;
            sum += term;
        }

        return sum;
    }

    /// <summary>Legendre's 1/(x + 1 − a − 1·(1 − a)/(x + 3 − a − …)).</summary>
    private static T UpperFraction<T>(T a, T x)
        where T : struct, IReal<T>
    {
        T excess = x - a,
            ratio = 1 / (excess + 1),
            term = ratio,
            sum = term;
        for (int n = 1; Counts(term, sum); n++)
        {
            T carried = n * (n - a) * ratio;
            ratio = 1 / (excess + ((2 * n) + 1) - carried);
            term = n < MostTerms<T>() ? term * carried * ratio : double.NaN;
            sum += term;
        }

        return sum;
    }

    /// <summary>1/(1 + d₁/(1 + d₂/(1 + …))), two steps at a time, since every other term may be tiny.</summary>
    private static T BetaFraction<T>(T a, T b, T x)
        where T : struct, IReal<T>
    {
        T ratio = 1,
            term = 1,
            odd = 1,
            sum = 1;
        for (int m = 0; Counts(T.Magnitude(odd) + T.Magnitude(term), sum); m++)
        {
            T middle = a + ((2 * m) + 1);
            odd = Step(-((a + m) * (a + b + m) * x / ((a + (2 * m)) * middle)));
            Step(m < MostTerms<T>() ? (m + 1) * (b - (m + 1)) * x / (middle * (middle + 1)) : double.NaN);
        }

        return sum;

        T Step(T numerator)
        {
            T carried = numerator * ratio;
            ratio = 1 / (1 + carried);
            term = -(term * carried * ratio);
            sum += term;
            return term;
        }
    }

    private static bool Counts<T>(T term, T sum)
        where T : struct, IReal<T> => T.AnyLess(T.Epsilon * T.Magnitude(sum), 8 * T.Magnitude(term));
}
