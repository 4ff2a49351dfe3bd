using GlmDerive.Fitting;
using GlmDerive.Fitting.Rows;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Inference;

/// <summary>The coefficient table of an optimum.</summary>
internal static class CoefficientFigures
{
    public static Coefficient[] Of(Optimum optimum, LinearEstimate linear, long? degreesOfFreedom)
    {
        string[] names = optimum.Observations.Layout.ColumnNames;
        var table = new Coefficient[names.Length];
        for (int j = 0; j < table.Length; j++)
        {
            double[] root = linear.CovarianceRoot[j];
            double estimate = linear.Values[j],
                error = root.Length == 0 ? double.NaN : Math.Sqrt(Spans.Dot(root, root));
            double? statistic = Figure.Of(estimate / error);
            table[j] =
                optimum.Estimable.IndexOf(j) == Basis.Absent ? new(names[j])
                : optimum.Separation?.IsInfinite(j) == true ? new(names[j]) { Limit = optimum.Separation.LimitOf(j) }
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
