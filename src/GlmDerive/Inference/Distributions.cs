using GlmDerive.Numerics;
using GlmDerive.Runtime;
using MathNet.Numerics;

namespace GlmDerive.Inference;

/// <summary>The tails and quantiles of test statistics. Null degrees of freedom mean the normal.</summary>
internal static class Distributions
{
    public static double TwoSided(double statistic, double? degreesOfFreedom)
    {
        // The incomplete beta function loses digits in proportion to the degrees of freedom, while Fisher's expansion
        // about the normal gains them.
        if (degreesOfFreedom is { } df and <= 1_000_000)
        {
            return FTail(statistic * statistic, 1, df);
        }

        double t = Math.Min(Math.Abs(statistic), 100),
            square = t * t,
            v = degreesOfFreedom ?? double.PositiveInfinity;
        double z = t * (1 - ((square + 1) / (4 * v)) + (((13 * square * square) + (8 * square) + 3) / (96 * v * v)));
        return SpecialFunctions.Erfc(z / Math.Sqrt(2));
    }

    public static double ChiSquareTail(double statistic, double degreesOfFreedom) =>
        statistic <= 0 ? 1
        : double.IsPositiveInfinity(statistic) ? 0
        : SpecialFunctions.GammaUpperRegularized(degreesOfFreedom / 2, statistic / 2);

    public static double FTail(double statistic, double numerator, double denominator) =>
        double.IsNaN(statistic) || denominator <= 0 ? double.NaN
        : statistic <= 0 ? 1
        : SpecialFunctions.BetaRegularized(
            denominator / 2,
            numerator / 2,
            denominator / (denominator + (numerator * statistic))
        );

    /// <summary>The q with P(|statistic| ≤ q) = level.</summary>
    /// <exception cref="GlmInputException">The level is not between 0 and 1.</exception>
    public static double Quantile(double level, double? degreesOfFreedom)
    {
        if (!(level > 0 && level < 1))
        {
            throw new GlmInputException(
                "invalid-option",
                FormattableString.Invariant(
                    $"The confidence level must lie between 0 and 1, as in 0.95; it is {level}."
                )
            );
        }

        if (degreesOfFreedom is not > 0)
        {
            return degreesOfFreedom is null ? Math.Sqrt(2) * SpecialFunctions.ErfcInv(1 - level) : double.NaN;
        }

        // Math.NET's inverse of t gives up beyond 800, which one degree of freedom passes.
        return Root.Find<Unbounded, StudentTail>(
            new(degreesOfFreedom.Value),
            -Math.Log(1 - level),
            0,
            double.PositiveInfinity,
            []
        ).Value[0];
    }

    /// <summary>−ln P(|T| > t), which rises with t.</summary>
    private readonly struct StudentTail(double degreesOfFreedom) : IMonotone
    {
        public (T Value, T Slope) At<T>(T x, ReadOnlySpan<T> symbols)
            where T : struct, IReal<T>
        {
            double t = T.Lane(x, 0),
                tail = TwoSided(t, degreesOfFreedom);
            return (-Math.Log(tail), 2 * MathNet.Numerics.Distributions.StudentT.PDF(0, 1, degreesOfFreedom, t) / tail);
        }
    }
}
