using GlmDerive.Testing;
using MathNet.Numerics.LinearAlgebra;

namespace GlmDerive.Tests.Fitting;

/// <summary>Compares two fits of one model.</summary>
internal static class Same
{
    /// <summary>To the 1e-7 that the defaults promise.</summary>
    public static void Figures(GlmFit expected, GlmFit actual)
    {
        Assert.Equal(
            expected.Warnings.Select(warning => warning.Code),
            actual.Warnings.Select(warning => warning.Code)
        );
        Assert.Equal(
            expected.Coefficients.Select(c => (c.Name, c.Limit)),
            actual.Coefficients.Select(c => (c.Name, c.Limit))
        );
        foreach ((Coefficient first, Coefficient second) in expected.Coefficients.Zip(actual.Coefficients))
        {
            Near(
                first.Estimate,
                second.Estimate,
                0,
                1e-7 * (first.StandardError ?? (expected.Penalty is null ? 0 : 1e-2)),
                first.Name
            );
            Near(first.StandardError, second.StandardError, 1e-7, 0, $"{first.Name}'s standard error");
        }

        Near(expected.Deviance, actual.Deviance, 1e-8, 0, "deviance");
        Near(expected.NullDeviance, actual.NullDeviance, 1e-8, 0, "null deviance");
        Near(expected.Dispersion, actual.Dispersion, 1e-7, 0, "dispersion");
        // Each row's log density is good to a few roundings of 1, so a total near 0 has only an absolute accuracy.
        Near(expected.LogLikelihood, actual.LogLikelihood, 1e-9, 1e-15 * expected.Observations, "log-likelihood");
        Near(expected.Nuisance?.Value, actual.Nuisance?.Value, 1e-7, 0, "nuisance");
    }

    public static void Bits(GlmFit expected, GlmFit actual)
    {
        Assert.Equal(expected.Coefficients, actual.Coefficients);
        Assert.Equal(
            (expected.Deviance, expected.NullDeviance, expected.LogLikelihood, expected.Nuisance),
            (actual.Deviance, actual.NullDeviance, actual.LogLikelihood, actual.Nuisance)
        );
    }

    public static Vector<double> Estimates(GlmFit fit) =>
        Vector<double>.Build.DenseOfEnumerable(fit.Coefficients.Select(c => c.Estimate!.Value));

    private static void Near(double? expected, double? actual, double relative, double absolute, string what)
    {
        Assert.Equal(expected is null, actual is null);
        Close.To(expected ?? 0, actual ?? 0, relative, absolute, what);
    }
}
