using System.Numerics;
using System.Runtime.CompilerServices;
using Lanes = System.Numerics.Vector<double>;

namespace GlmDerive.Numerics;

/// <summary>
/// Vector functions that .NET lacks, loses the small arguments of, or will not inline. Each is right to a few units in
/// the last place. A condition has all bits set in the lanes where it holds.
/// </summary>
/// <remarks>Wide.targets compiles this file a second time, for AVX-512.</remarks>
internal static class VectorMath
{
    public const int HighestPolygamma = 3;

    private const int StirlingFrom = 10;

    /// <summary>Adding it rounds to a whole number, which is then in the low bits.</summary>
    private const double Rounder = 1.5 * (1L << 52);

    /// <summary>ln 2 in two parts, the first so short that its whole multiples are exact.</summary>
    private const double Ln2High = 0.6931471803691238,
        Ln2Low = 1.9082149292705877e-10;

    private static readonly double[] LogFactorials = LogFactorialsTo(171);

    private static double[][] PolygammaSeries =>
        field ??= [
            .. Enumerable
                .Range(0, HighestPolygamma + 1)
                .Select(order =>
                    GammaSeries
                        .Coefficients<Bounded>(order)
                        .Select(coefficient => coefficient.Value[0])
                        .Reverse()
                        .ToArray()
                ),
        ];

    /// <summary>B₂ₖ/(2k(2k − 1)), from k = 7 down.</summary>
    private static ReadOnlySpan<double> StirlingSeries =>
        [1.0 / 156, -691.0 / 360360, 1.0 / 1188, -1.0 / 1680, 1.0 / 1260, -1.0 / 360, 1.0 / 12];

    /// <summary>
    /// (1 + 2x)·e^(x²)·erfc x in t = (x − 4)/(x + 4), highest power first: its Chebyshev interpolant, right to 5e-17.
    /// </summary>
    private static ReadOnlySpan<double> ScaledErfcSeries =>
        [
            9.655408225482863e-10,
            1.5712153638319064e-09,
            -1.2544825403855518e-08,
            -1.6357383982124768e-08,
            1.0683442926744586e-07,
            7.111912428010423e-08,
            -8.218020654813044e-07,
            2.980596055322769e-07,
            5.707239573693257e-06,
            -1.1225140354449658e-05,
            -2.439811794207995e-05,
            0.0001506231178516207,
            -0.00019925700412184815,
            -0.0007577737141838885,
            0.005031970032548695,
            -0.01619773397992426,
            0.0371675155318432,
            -0.06633036582050367,
            0.09373283499865172,
            -0.10103906603585294,
            0.0680970542546862,
            0.015379652102610162,
            -0.1396211168405625,
            1.2329951186255526,
        ];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Choose(Lanes condition, Lanes whereTrue, Lanes whereFalse) =>
        Vector.ConditionalSelect(condition, whereTrue, whereFalse);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes IsFinite(Lanes x) =>
        Vector.LessThanOrEqual<double>(Vector.Abs(x), Vector.Create(double.MaxValue));

    /// <summary>
    /// 2ᵏ·eʳ with a small r. The power of two is applied in halves, so that overflow and underflow need no branch.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Exp(Lanes x)
    {
        x = Vector.MinNative(Vector.Create(711.0), Vector.MaxNative(Vector.Create(-747.0), x));
        Lanes rounder = Vector.Create(Rounder),
            k = Fma(x, Vector.Create(1.4426950408889634), rounder) - rounder,
            half = Fma(k, Vector.Create(0.5), rounder);
        return (Lanes.One + SmallExpM1(Fma(k, Vector.Create(-Ln2Low), Fma(k, Vector.Create(-Ln2High), x))))
            * PowerOfTwo(half)
            * PowerOfTwo(k - (half - rounder) + rounder);
    }

    /// <summary>k·ln 2 + ln m with m near 1, by the series of 2·artanh((m − 1)/(m + 1)).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Log(Lanes x)
    {
        const long RootHalf = 0x3FE6A09E667F3BCD,
            One = 0x3FF0000000000000;

        // Rare arguments are mended in line: a call, even one that is never made, would spill the caller's registers.
        Lanes bias = Vector.Create<double>((1L << 52) + 1023);
        Lanes isNormal = Vector.GreaterThan<double>(x, Vector.Create(2.3e-308));
        if (!Vector.AllWhereAllBitsSet(isNormal & Vector.LessThan<double>(x, Vector.Create(double.PositiveInfinity))))
        {
            Lanes isPositive = Vector.GreaterThan<double>(x, Lanes.Zero) & IsFinite(x);
            Lanes limit = Choose(
                Vector.Equals<double>(x, Lanes.Zero),
                Vector.Create(double.NegativeInfinity),
                Vector.SquareRoot(x)
            );
            bias = Choose(isPositive, Choose(isNormal, bias, bias + Vector.Create(54.0)), -limit);
            x = Choose(isNormal, x, x * (1L << 54));
        }

        Vector<long> shifted = Vector.As<double, long>(x) + Vector.Create(One - RootHalf);
        Lanes k =
            Vector.As<long, double>((shifted >>> 52) | Vector.As<double, long>(Vector.Create<double>(1L << 52))) - bias;
        Lanes f =
            Vector.As<long, double>((shifted & Vector.Create((1L << 52) - 1)) + Vector.Create(RootHalf)) - Lanes.One;
        Lanes s = f / (f + Vector.Create(2.0)),
            z = s * s,
            z2 = z * z,
            z4 = z2 * z2;
        Lanes series = Fma(
            Fma(Line(2.0 / 19, 2.0 / 21, z), z4, Fma(Line(2.0 / 15, 2.0 / 17, z), z2, Line(2.0 / 11, 2.0 / 13, z))),
            z4,
            Fma(Line(2.0 / 7, 2.0 / 9, z), z2, Line(2.0 / 3, 2.0 / 5, z))
        );
        return Fma(k, Vector.Create(Ln2High), Fma(s, Fma(z, series, -f), Fma(k, Vector.Create(Ln2Low), f)));
    }

    /// <summary>The logarithm of the rounded sum, corrected by what the rounding dropped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Log1P(Lanes x)
    {
        Lanes sum = Lanes.One + x,
            correction = (x - (sum - Lanes.One)) / sum;
        return Log(sum) + (correction & IsFinite(correction));
    }

    public static Lanes ExpM1(Lanes x) =>
        Choose(Vector.LessThan<double>(Vector.Abs(x), Vector.Create(0.35)), SmallExpM1(x), Exp(x) - Lanes.One);

    /// <summary>e^(x²)·erfc x, for x ≥ 0.</summary>
    public static Lanes ScaledErfc(Lanes x) =>
        Polynomial(ScaledErfcSeries, Lanes.One - (Vector.Create(8.0) / (x + Vector.Create(4.0)))) / (Lanes.One + x + x);

    /// <summary>ln Γ(x) for x > 0, and the size of the terms that it was summed from.</summary>
    public static (Lanes Value, Lanes Size) LogGamma(Lanes x)
    {
        // Counts are the usual arguments.
        if (Vector.EqualsAll(x, Vector.Floor(x)) && Vector.LessThanAll(x, Vector.Create<double>(LogFactorials.Length)))
        {
            Lanes known = default;
            for (int lane = 0; lane < Lanes.Count; lane++)
            {
                Unsafe.Add(ref Unsafe.As<Lanes, double>(ref known), lane) = LogFactorials[
                    double.ConvertToIntegerNative<int>(x[lane]) - 1
                ];
            }

            return (known, known);
        }

        // x(x + 1)…(x + 7), by pairs from the two ends.
        Lanes low = Vector.LessThan<double>(x, Vector.Create<double>(StirlingFrom));
        Lanes ends = x * (x + Vector.Create(7.0)),
            skipped = Choose(
                low,
                ends * (ends + Vector.Create(6.0)) * ((ends + Vector.Create(10.0)) * (ends + Vector.Create(12.0))),
                Lanes.One
            );
        x = Choose(low, x + Vector.Create(8.0), x);
        Lanes inverse = Lanes.One / x,
            leading = (x - Vector.Create(0.5)) * Log(x),
            shift = Log(skipped);
        return (
            leading
                - x
                - shift
                + Vector.Create(0.9189385332046728)
                + (inverse * Polynomial(StirlingSeries, inverse * inverse)),
            leading + x + Vector.Abs(shift)
        );
    }

    /// <summary>ψ⁽ⁿ⁾(x) for x > 0 and a low order, and the size of the terms that it was summed from.</summary>
    public static (Lanes Value, Lanes Size) Polygamma(int order, Lanes x)
    {
        Lanes skipped = Lanes.Zero,
            series = Lanes.Zero;
        for (
            Lanes low;
            Vector.AnyWhereAllBitsSet(
                low = Vector.LessThan<double>(x, Vector.Create<double>(StirlingFrom + (2 * order)))
            );
            x = Choose(low, x + Lanes.One, x)
        )
        {
            skipped += (Lanes.One / WholePower(x, order + 1)) & low;
        }

        Lanes inverse = Lanes.One / x;
        foreach (double coefficient in PolygammaSeries[order])
        {
            series = (series + Vector.Create(coefficient)) * (inverse * inverse);
        }

        series += 0.5 * inverse;
        Lanes leading = order == 0 ? Log(x) : -WholePower(inverse, order) / order,
            rest = skipped + (series * WholePower(inverse, order));
        double factor = order switch
        {
            0 => 1,
            1 => -1,
            2 => 2,
            _ => -6,
        };
        return (factor * (leading - rest), Math.Abs(factor) * (Vector.Abs(leading) + rest));
    }

    public static Lanes Each(Lanes x, Func<double, double> function)
    {
        Span<double> values = stackalloc double[Lanes.Count];
        for (int lane = 0; lane < values.Length; lane++)
        {
            values[lane] = function(x[lane]);
        }

        return Vector.Create<double>(values);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Polynomial(ReadOnlySpan<double> coefficients, Lanes x)
    {
        Lanes sum = Vector.Create(coefficients[0]);
        foreach (double coefficient in coefficients[1..])
        {
            sum = Vector.MultiplyAddEstimate(sum, x, Vector.Create(coefficient));
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Fma(Lanes a, Lanes b, Lanes addend) => Vector.MultiplyAddEstimate(a, b, addend);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Line(double constant, double slope, Lanes x) =>
        Vector.MultiplyAddEstimate(Vector.Create(slope), x, Vector.Create(constant));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes PowerOfTwo(Lanes rounded) =>
        Vector.As<long, double>((Vector.As<double, long>(rounded) + Vector.Create(1023L)) << 52);

    /// <summary>Taylor's series for |x| ≤ 0.35, by Estrin's scheme, whose chains are short.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes SmallExpM1(Lanes x)
    {
        Lanes x2 = x * x,
            x4 = x2 * x2;
        Lanes low = Fma(Line(1.0 / 24, 1.0 / 120, x), x2, Line(1.0 / 2, 1.0 / 6, x)),
            middle = Fma(Line(1.0 / 40320, 1.0 / 362880, x), x2, Line(1.0 / 720, 1.0 / 5040, x));
        Lanes high = Fma(Line(1.0 / 479001600, 1.0 / 6227020800, x), x2, Line(1.0 / 3628800, 1.0 / 39916800, x));
        return Fma(Fma(Fma(high, x4, middle), x4, low), x2, x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes WholePower(Lanes x, int power) =>
        power switch
        {
            0 => Lanes.One,
            1 => x,
            2 => x * x,
            3 => x * x * x,
            _ => x * x * (x * x),
        };

    private static double[] LogFactorialsTo(int count)
    {
        var logs = new double[count];
        double factorial = 1;
        for (int n = 1; n < count; n++)
        {
            logs[n] = Math.Log(factorial *= n);
        }

        return logs;
    }
}
