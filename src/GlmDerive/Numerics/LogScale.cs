namespace GlmDerive.Numerics;

/// <summary>Arithmetic on probabilities that are held as their logarithms.</summary>
internal static class LogScale
{
    /// <summary>ln(1 − p) from ln p. A p that rounding has taken above 1 counts as 1.</summary>
    public static double Complement(double log) =>
        log >= 0 ? double.NegativeInfinity : Unbounded.Log1MExp(log).Value[0] + 0.0;

    /// <summary>ln(p + q).</summary>
    public static double Sum(double a, double b) =>
        Math.Min(a, b) == double.NegativeInfinity
            ? Math.Max(a, b)
            : Math.Max(a, b) + Unbounded.Log1P(Math.Exp(-Math.Abs(a - b))).Value[0];

    /// <summary>ln π, for the π that has this logit.</summary>
    public static double OfLogit(double logit) => -Sum(0, -logit);
}
