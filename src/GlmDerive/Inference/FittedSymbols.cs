using GlmDerive.Fitting;
using GlmDerive.Fitting.Rows;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Inference;

/// <summary>The values of a family's symbols at an optimum.</summary>
internal static class FittedSymbols
{
    /// <summary>NaN for a symbol that varies by row, or that has no estimate.</summary>
    public static double[] Of(Optimum optimum, double dispersion)
    {
        SymbolPlan plan = optimum.Observations.Plan;
        double[] values = [.. optimum.Observations.Symbols];
        for (int s = 0; s < values.Length; s++)
        {
            values[s] = plan.ExtraOf[s] == SymbolPlan.None && s != plan.Total ? values[s] : double.NaN;
        }

        if (plan.EstimatesDispersion && plan.DispersionSymbol != SymbolPlan.None)
        {
            values[plan.DispersionSymbol] = dispersion;
            optimum.Observations.Model.NuisanceAt(values.AsSpan(plan.DispersionSymbol, 1));
        }

        return values;
    }

    public static NuisanceValue? NuisanceOf(Optimum optimum, double[] values, LinearEstimate linear)
    {
        SymbolPlan plan = optimum.Observations.Plan;
        return plan.Nuisance == SymbolPlan.None
            ? null
            : new NuisanceValue(optimum.Observations.Family.Symbols[plan.Nuisance].Name)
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
