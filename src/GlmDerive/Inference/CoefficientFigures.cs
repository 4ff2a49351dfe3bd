using GlmDerive.Fitting;
using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Sums;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Inference;

/// <summary>The coefficient table of an optimum.</summary>
internal static class CoefficientFigures
{
    public static Coefficient[] Of(Optimum optimum, LinearEstimate linear, long? degreesOfFreedom)
    {
        string[] names = optimum.Observations.Layout.ColumnNames;
        bool[]? pinned = optimum.IsOnBoundary ? PinnedAtZero(optimum) : null;
        var table = new Coefficient[names.Length];
        for (int j = 0; j < table.Length; j++)
        {
            double[] root = linear.CovarianceRoot[j];
            double estimate = linear.Values[j], error = root.Length == 0 ? double.NaN : Math.Sqrt(Spans.Dot(root, root));
            double? statistic = Figure.Of(estimate / error);
            table[j] =
                optimum.Estimable.IndexOf(j) == Basis.Absent ? new(names[j])
                : optimum.Separation?.IsInfinite(j) == true ? new(names[j]) { Limit = optimum.Separation.LimitOf(j) }
                : pinned?[j] == true ? new(names[j]) { Estimate = 0 }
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

    /// <summary>The search stays a hair inside a boundary, so a coefficient that the boundary holds at 0 comes out as that hair.</summary>
    private static bool[] PinnedAtZero(Optimum optimum)
    {
        Basis raw = Basis.Full(optimum.Observations.Layout, new double[optimum.Coefficients.Length]);
        Triangle products = WeightedSums.Of(optimum.Observations, raw, 0, (block, _) => block.Live.CopyTo(block.Terms.Weight)).Products;
        double[] sizes = [.. optimum.Coefficients.Select((value, j) => Math.Abs(value) * Math.Sqrt(products[j, j]))];
        double largest = Math.Max(sizes.Max(), sizes.Length == 1 ? Math.Sqrt(products[0, 0]) * 0.1 : 0);
        return Array.ConvertAll(sizes, size => size <= 1e-9 * largest);
    }
}
