using System.Numerics;
using System.Runtime.CompilerServices;
using Lanes = System.Numerics.Vector<double>;

namespace GlmDerive.Numerics;

/// <summary>The vector functions that .NET lacks, or whose small arguments it loses. Each is right to a few units in the last place.</summary>
internal static class VectorMath
{
    private const int StirlingFrom = 10;

    private static readonly double[] LogFactorials = LogFactorialsTo(171);

    /// <summary>1/15!, 1/14!, … 1/2!.</summary>
    private static ReadOnlySpan<double> ExpSeries =>
    [
        1.0 / 1307674368000, 1.0 / 87178291200, 1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880,
        1.0 / 40320, 1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2,
    ];

    /// <summary>B₂ₖ/(2k(2k − 1)), from k = 7 down.</summary>
    private static ReadOnlySpan<double> StirlingSeries => [1.0 / 156, -691.0 / 360360, 1.0 / 1188, -1.0 / 1680, 1.0 / 1260, -1.0 / 360, 1.0 / 12];

    /// <summary>(1 + 2x)·e^(x²)·erfc x in t = (x − 4)/(x + 4), highest power first: its Chebyshev interpolant, right to 5e-17.</summary>
    private static ReadOnlySpan<double> ScaledErfcSeries =>
    [
        9.655408225482863e-10, 1.5712153638319064e-09, -1.2544825403855518e-08, -1.6357383982124768e-08, 1.0683442926744586e-07, 7.111912428010423e-08,
        -8.218020654813044e-07, 2.980596055322769e-07, 5.707239573693257e-06, -1.1225140354449658e-05, -2.439811794207995e-05, 0.0001506231178516207,
        -0.00019925700412184815, -0.0007577737141838885, 0.005031970032548695, -0.01619773397992426, 0.0371675155318432, -0.06633036582050367,
        0.09373283499865172, -0.10103906603585294, 0.0680970542546862, 0.015379652102610162, -0.1396211168405625, 1.2329951186255526,
    ];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Choose(Vector<long> condition, Lanes whereTrue, Lanes whereFalse) => Vector.ConditionalSelect(condition, whereTrue, whereFalse);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<long> IsFinite(Lanes x) => Vector.LessThanOrEqual(Vector.Abs(x), new Lanes(double.MaxValue));

    /// <summary>The logarithm of the rounded sum, corrected by what the rounding dropped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Log1P(Lanes x)
    {
        Lanes sum = Lanes.One + x, correction = (x - (sum - Lanes.One)) / sum;
        return Vector.Log(sum) + (correction & Vector.AsVectorDouble(IsFinite(correction)));
    }

    public static Lanes ExpM1(Lanes x) =>
        Choose(Vector.LessThan(Vector.Abs(x), new Lanes(0.5)), x + (x * x * Polynomial(ExpSeries, x)), Vector.Exp(x) - Lanes.One);

    /// <summary>e^(x²)·erfc x, for x ≥ 0.</summary>
    public static Lanes ScaledErfc(Lanes x) => Polynomial(ScaledErfcSeries, Lanes.One - (new Lanes(8) / (x + new Lanes(4)))) / (Lanes.One + x + x);

    /// <summary>ln Γ(x) for x > 0, and the size of the terms that it was summed from.</summary>
    public static (Lanes Value, Lanes Size) LogGamma(Lanes x)
    {
        // Counts are the usual arguments.
        if (Vector.EqualsAll(x, Vector.Floor(x)) && Vector.LessThanAll(x, new Lanes(LogFactorials.Length)))
        {
            Lanes known = Each(x, static whole => LogFactorials[(int)whole - 1]);
            return (known, known);
        }

        Lanes skipped = Lanes.One;
        for (Vector<long> low; (low = Vector.LessThan(x, new Lanes(StirlingFrom))) != Vector<long>.Zero; x = Choose(low, x + Lanes.One, x))
        {
            skipped = Choose(low, skipped * x, skipped);
        }

        Lanes inverse = Lanes.One / x, leading = (x - new Lanes(0.5)) * Vector.Log(x), shift = Vector.Log(skipped);
        return (leading - x - shift + new Lanes(0.9189385332046728) + (inverse * Polynomial(StirlingSeries, inverse * inverse)), leading + x + Vector.Abs(shift));
    }

    public static Lanes Each(Lanes x, Func<double, double> function)
    {
        Span<double> values = stackalloc double[Lanes.Count];
        for (int lane = 0; lane < values.Length; lane++)
        {
            values[lane] = function(x[lane]);
        }

        return new Lanes(values);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Polynomial(ReadOnlySpan<double> coefficients, Lanes x)
    {
        Lanes sum = new(coefficients[0]);
        foreach (double coefficient in coefficients[1..])
        {
            sum = Vector.MultiplyAddEstimate(sum, x, new Lanes(coefficient));
        }

        return sum;
    }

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
