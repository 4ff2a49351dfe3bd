using GlmDerive.Estimation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Inference;

/// <summary>The coefficient table of an optimum.</summary>
internal static class CoefficientFigures
{
    public static Coefficient[] Of(string[] names, Optimum optimum, LinearEstimate linear, long? degreesOfFreedom)
    {
        CoefficientLimit?[]? limits = optimum.Separation?.Limits(names.Length);
        var table = new Coefficient[names.Length];
        for (int j = 0; j < table.Length; j++)
        {
            double[] root = linear.CovarianceRoot[j];
            double estimate = linear.Values[j],
                error = root.Length == 0 ? double.NaN : Vectors.Length(root);
            double? statistic = Figure.Of(estimate / error);
            table[j] =
                optimum.Estimable.CoordinateOf(j) == Parametrisation.Absent ? new(names[j])
                : limits?[j] is { } limit ? new(names[j]) { Limit = limit }
                : optimum.PinnedAtZero?[j] == true ? new(names[j]) { Estimate = 0 }
                : new(names[j])
                {
                    Estimate = estimate,
                    StandardError = Figure.Of(error),
                    Statistic = statistic,
                    PValue = statistic is { } value ? Figure.Of(Distributions.TwoSided(value, degreesOfFreedom)) : null,
                };
        }

        return table;
    }
}
