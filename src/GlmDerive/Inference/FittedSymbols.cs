using GlmDerive.Estimation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Inference;

/// <summary>The values of a family's symbols at an optimum.</summary>
internal static class FittedSymbols
{
    /// <summary>NaN for a symbol that varies by row, or that has no estimate.</summary>
    public static double[] Of(Optimum optimum, double dispersion)
    {
        SymbolPlan plan = optimum.GlmRows.Plan;
        double[] values = [.. optimum.GlmRows.Symbols];
        for (int s = 0; s < values.Length; s++)
        {
            values[s] = plan.ExtraOf[s] == RowWeighting.None && s != plan.Total ? values[s] : double.NaN;
        }

        if (plan.EstimatesDispersion && plan.DispersionSymbol != RowWeighting.None)
        {
            values[plan.DispersionSymbol] = dispersion;
            optimum.GlmRows.Model.NuisanceAt(values.AsSpan(plan.DispersionSymbol, 1));
        }

        return values;
    }

    public static NuisanceValue? NuisanceOf(Optimum optimum, double[] values, LinearEstimate linear)
    {
        SymbolPlan plan = optimum.GlmRows.Plan;
        return plan.Nuisance == RowWeighting.None
            ? null
            : new NuisanceValue(optimum.GlmRows.Family.Symbols[plan.Nuisance].Name)
            {
                Value = Figure.Of(optimum.Shape?.Limit ?? values[plan.Nuisance]),
                IsEstimated = plan.EstimatesShape || plan.EstimatesDispersion,
                StandardError =
                    optimum.Shape is not { Limit: null } shape ? null
                    : linear.ShapeRoot is { } root ? (root.Length == 0 ? null : Math.Sqrt(Spans.Dot(root, root)))
                    : Figure.Of(1 / Math.Sqrt(shape.Information)),
            };
    }
}
