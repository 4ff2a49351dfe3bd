namespace GlmDerive.Algebra;

/// <summary>
/// What netstandard2.0 lacks, to the dozen digits that checking a derivation takes. Generated code does not use these.
/// </summary>
public static class SpecialFunctions
{
    private const double AsymptoticFrom = 20;

    /// <summary>B₂, B₄, …</summary>
    private static readonly double[] Bernoulli =
    [
        1.0 / 6,
        -1.0 / 30,
        1.0 / 42,
        -1.0 / 30,
        5.0 / 66,
        -691.0 / 2730,
        7.0 / 6,
    ];

    public static bool IsFinite(this double value) => Math.Abs(value) <= double.MaxValue;

    public static double Log1P(double x) =>
        1 + x == 1 || double.IsInfinity(x) ? x : Math.Log(1 + x) * (x / (1 + x - 1));

    public static double ExpM1(double x) =>
        Math.Abs(x) < 1 ? 2 * Math.Tanh(x / 2) / (1 - Math.Tanh(x / 2)) : Math.Exp(x) - 1;

    public static double GammaSign(double x) => x > 0 || Math.Floor(x) % 2 == 0 ? 1 : -1;

    public static double LogGamma(double x)
    {
        if (x <= 0)
        {
            return x == Math.Floor(x)
                ? double.PositiveInfinity
                : Math.Log(Math.PI / Math.Abs(Math.Sin(Math.PI * x))) - LogGamma(1 - x);
        }

        double skipped = 1;
        for (; x < AsymptoticFrom; x++)
        {
            skipped *= x;
        }

        double sum = (x * (Math.Log(x) - 1)) + (0.5 * Math.Log(2 * Math.PI / x)) - Math.Log(skipped),
            power = x;
        for (int k = 1; k <= Bernoulli.Length; k++, power *= x * x)
        {
            sum += Bernoulli[k - 1] / (2 * k * ((2 * k) - 1) * power);
        }

        return sum;
    }

    public static double Polygamma(int order, double x)
    {
        if (x < -100)
        {
            return double.NaN;
        }

        double sum = 0;
        for (; x < AsymptoticFrom + order; x++)
        {
            sum += Math.Pow(x, -order - 1);
        }

        double term = Math.Pow(x, -order);
        sum += (order == 0 ? -Math.Log(x) : term / order) + (term / (2 * x));
        for (int k = 1; k <= Bernoulli.Length; k++)
        {
            term *= (order + (2.0 * k) - 1) * (k == 1 ? 1 : order + (2.0 * k) - 2) / (2 * k * ((2 * k) - 1) * x * x);
            sum += Bernoulli[k - 1] * term;
        }

        return Enumerable.Range(1, order).Aggregate(-sum, (product, next) => -product * next);
    }

    public static double Erf(double x)
    {
        if (!(Math.Abs(x) < 2))
        {
            return double.IsNaN(x) ? x : Math.Sign(x) * (1 - Erfc(Math.Abs(x)));
        }

        double sum = 0,
            term = x;
        for (int n = 1; sum + term != sum; n++)
        {
            sum += term;
            term *= 2 * x * x / ((2 * n) + 1);
        }

        return 2 / Math.Sqrt(Math.PI) * Math.Exp(-x * x) * sum;
    }

    public static double Erfc(double x)
    {
        if (!(x >= 2))
        {
            return 1 - Erf(x);
        }

        return Math.Exp(-x * x) * ScaledErfc(x);
    }

    public static double LogErfc(double x) => x >= 2 ? Math.Log(ScaledErfc(x)) - (x * x) : Math.Log(Erfc(x));

    public static double Asinh(double x) =>
        x < 0 ? -Asinh(-x)
        : x > 1e8 ? Math.Log(x) + Math.Log(2)
        : Log1P(x + (x * x / (1 + Math.Sqrt(1 + (x * x)))));

    /// <summary>exp(x²)·erfc(x), by a continued fraction that needs x ≥ 2.</summary>
    public static double ScaledErfc(double x)
    {
        double fraction = x;
        for (int n = 70; n > 0; n--)
        {
            fraction = x + (n / (2 * fraction));
        }

        return 1 / (Math.Sqrt(Math.PI) * fraction);
    }
}
