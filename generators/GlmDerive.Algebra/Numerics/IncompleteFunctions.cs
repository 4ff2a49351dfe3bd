using static GlmDerive.Algebra.SpecialFunctions;

namespace GlmDerive.Algebra;

/// <summary>
/// The functions that take a series or a continued fraction, in logarithms where they can overflow. Like
/// <see cref="SpecialFunctions"/> they serve only the checks. NaN stands for an argument out of their reach.
/// </summary>
internal static class IncompleteFunctions
{
    private const int MostTerms = 20_000;
    private const double Negligible = 1e-16;

    /// <summary>From here, and from the order's square, Hankel's expansion of I_v reaches full precision.</summary>
    private const double HankelFrom = 40;

    /// <summary>The terms of ζ that are added before the Euler–Maclaurin formula takes the rest.</summary>
    private const int ZetaTerms = 60;

    /// <summary>ln P(a, x), or ln Q(a, x).</summary>
    public static double LogGammaTail(double a, double x, bool upper)
    {
        if (!(a > 0 && x > 0 && x.IsFinite()))
        {
            return a > 0 && x >= 0 ? (upper == (x == 0) ? 0 : double.NegativeInfinity) : double.NaN;
        }

        bool fromAbove = x > a + 1;
        double log =
            (a * Math.Log(x))
            - x
            - LogGamma(a)
            + Math.Log(
                fromAbove
                    ? 1 / Fraction(x + 1 - a, n => (-n * (n - a), x + 1 - a + (2 * n)))
                    : Hypergeometric(n => x / (a + n)) / a
            );
        return upper == fromAbove ? log : Log1P(-Math.Exp(log));
    }

    /// <summary>ln I_x(a, b).</summary>
    public static double LogBeta(double a, double b, double x)
    {
        if (!(a > 0 && b > 0 && x > 0 && x < 1))
        {
            return x is 0 or 1 ? Math.Log(x)
                : a == 0 && b > 0 ? 0
                : b == 0 && a > 0 ? double.NegativeInfinity
                : double.NaN;
        }

        return x <= (a + 1) / (a + b + 2) ? LowerTail(a, b, x) : Log1P(-Math.Exp(LowerTail(b, a, 1 - x)));

        static double LowerTail(double a, double b, double x) =>
            (a * Math.Log(x))
            + (b * Log1P(-x))
            + LogGamma(a + b)
            - LogGamma(a + 1)
            - LogGamma(b)
            - Math.Log(
                Fraction(
                    1,
                    n =>
                        (
                            x
                                * (n / 2 is var m && n % 2 == 0 ? m * (b - m) : -(a + m) * (a + b + m))
                                / ((a + n - 1) * (a + n)),
                            1
                        )
                )
            );
    }

    /// <summary>ln |I_v(x)|, for x ≥ 0.</summary>
    public static double LogBesselI(double order, double x) => BesselI(order, x).Log;

    /// <summary>At a negative argument only a whole order has a real value.</summary>
    public static double BesselISign(double order, double x) =>
        x < 0 ? Math.Pow(-1, order)
        : order > -1 ? 1
        : BesselI(order, x).Sign;

    /// <summary>ln ∫ exp(−x·cosh t)·cosh(vt) dt, by the trapezoid rule about the integrand's peak.</summary>
    public static double LogBesselK(double order, double x)
    {
        if (!(x > 0 && x.IsFinite()))
        {
            return x >= 0 ? -Math.Log(x) : double.NaN;
        }

        double peak = Asinh(order / x),
            curvature = x * Math.Cosh(peak),
            step = Math.Min(0.2, 0.5 / Math.Sqrt(curvature)),
            sum = 1;
        foreach (int way in new[] { -1, 1 })
        {
            double term = 1;
            for (int n = 1; term > Negligible && n < MostTerms; n++)
            {
                double shift = way * n * step;
                sum += term = Math.Exp(
                    (order * shift) - (2 * x * Math.Sinh(peak + (shift / 2)) * Math.Sinh(shift / 2))
                );
                Work.Spend(1);
            }
        }

        return (order * peak) - curvature + Math.Log(sum * step / 2);
    }

    /// <summary>A derivative of ζ, for s ≥ 1.</summary>
    public static double Zeta(int order, double s)
    {
        if (!(s > 1))
        {
            return s == 1 ? Math.Pow(-1, order) * double.PositiveInfinity : double.NaN;
        }

        Work.Spend(ZetaTerms / 4);
        double log = Math.Log(ZetaTerms),
            tail = 0;
        for (int power = 0; power <= order; power++)
        {
            tail = (Math.Pow(log, power) + (power * tail)) / (s - 1);
        }

        // The slope and the third derivative at the first omitted term, by differences.
        double near = Term(ZetaTerms + 1) - Term(ZetaTerms - 1),
            far = Term(ZetaTerms + 2) - Term(ZetaTerms - 2);
        double sum =
            (tail * Math.Pow(ZetaTerms, 1 - s))
            + (Term(ZetaTerms) / 2)
            - (((8 * near) - far) / 144)
            + ((far - (2 * near)) / 1440);
        return Math.Pow(-1, order) * (sum + Enumerable.Range(1, ZetaTerms - 1).Sum(Term));

        double Term(int j) => Math.Pow(Math.Log(j), order) * Math.Pow(j, -s);
    }

    private static (double Log, double Sign) BesselI(double order, double x)
    {
        order = order == Math.Floor(order) ? Math.Abs(order) : order;
        if (x > Math.Max(HankelFrom, order * order))
        {
            double expansion = Hypergeometric(n =>
                n > HankelFrom ? 0 : ((((2 * n) - 1) * ((2 * n) - 1)) - (4 * order * order)) / (8 * n * x)
            );
            return (x + Math.Log(expansion / Math.Sqrt(2 * Math.PI * x)), 1);
        }

        double sum = Hypergeometric(n => x * x / (4 * n * (order + n)));
        return (
            (order == 0 ? 0 : order * Math.Log(x / 2)) - LogGamma(order + 1) + Math.Log(Math.Abs(sum)),
            GammaSign(order + 1) * (sum < 0 ? -1 : 1)
        );
    }

    /// <summary>1 + r₁ + r₁r₂ + …</summary>
    private static double Hypergeometric(Func<int, double> ratio)
    {
        double sum = 1,
            term = 1;
        int n = 1;
        for (; Math.Abs(term) > Negligible * Math.Abs(sum) && n < MostTerms; n++)
        {
            sum += term *= ratio(n);
        }

        Work.Spend(n / 8);
        return n < MostTerms && sum.IsFinite() ? sum : double.NaN;
    }

    /// <summary>first + a₁/(b₁ + a₂/(b₂ + …)), by Lentz's method.</summary>
    private static double Fraction(double first, Func<int, (double Numerator, double Denominator)> level)
    {
        double value = first,
            upward = first,
            downward = 0,
            change = 0;
        int n = 1;
        for (; Math.Abs(change - 1) > 4 * Negligible && n < MostTerms; n++)
        {
            (double numerator, double denominator) = level(n);
            (upward, downward) = (denominator + (numerator / upward), 1 / (denominator + (numerator * downward)));
            value *= change = upward * downward;
        }

        Work.Spend(n / 4);
        return n < MostTerms ? value : double.NaN;
    }
}
