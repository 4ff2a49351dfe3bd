using GlmDerive.Estimation;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Inference;

/// <summary>The coefficient table of an optimum.</summary>
internal static class CoefficientFigures
{
    public static Coefficient[] Of(string[] names, Optimum optimum, LinearEstimate linear, double? degreesOfFreedom)
    {
        CoefficientLimit?[]? limits = optimum.Separation?.Limits(names.Length);
        int[] reported = optimum.Rows.Layout.Reported;
        var table = new Coefficient[reported.Length];
        foreach ((int place, int j) in reported.Index())
        {
            double estimate = linear.Values[j],
                error = linear.ErrorOf(j).Size;
            double? statistic = Figure.Of(estimate / error);
            table[place] =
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
