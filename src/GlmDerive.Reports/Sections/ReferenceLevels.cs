using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Planning;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Reports.Documents;
using GlmDerive.Summaries;

namespace GlmDerive.Reports.Sections;

/// <summary>
/// The level that each factor's coefficients are differences from. It is the first, unless that took no part in the
/// fit, as when all its rows have weight 0. Then another level's column is aliased, and that level is the reference.
/// </summary>
internal sealed class ReferenceLevels
{
    /// <summary>A longer list would not read as a sentence.</summary>
    private const int MaxNamed = 12;

    /// <summary>
    /// One level that is compared with a candidate settles it. Each try costs a pass over the null space.
    /// </summary>
    private const int MaxLevelsTried = 20;

    private readonly FitAnalysis fit;

    /// <summary>The first column in whose name a factor's level stands, alone or as part of an interaction.</summary>
    private readonly Dictionary<string, int> columnOfLevel = [];

    private ReferenceLevels(FitAnalysis fit)
    {
        this.fit = fit;
        foreach (PredictorLayout predictor in fit.Predictors)
        {
            foreach ((int column, string name) in predictor.Design.Reported.Zip(predictor.Design.ReportedNames))
            {
                foreach (string part in name.Split(':').Append(name))
                {
                    columnOfLevel.TryAdd(part, predictor.FirstColumn + column);
                }
            }
        }
    }

    /// <summary>Null if no factor has a reference.</summary>
    public static Prose? Describe(FitAnalysis fit)
    {
        DesignPlan plan = fit.Design.Encoding.Plan;
        Prose[] references =
        [
            .. plan
                .Factors.Where(factor => factor is { Contrasts: null, IsRandom: false } && factor != plan.Response)
                .DistinctBy(factor => factor.Label)
                .Select(new ReferenceLevels(fit).Describe)
                .OfType<Prose>(),
        ];
        return references.Length == 0
            ? null
            : Prose.Of($"A factor’s levels are compared with its reference level: {Prose.List(references, MaxNamed)}.");
    }

    private Prose? Describe(Factor factor)
    {
        string first = factor.Levels[0];
        (string Level, int Column)[] others =
        [
            .. factor
                .Levels.Skip(1)
                .Select(level => (level, Column: columnOfLevel.GetValueOrDefault(factor.Label + level, -1)))
                .Where(other => other.Column >= 0),
        ];
        if (columnOfLevel.ContainsKey(factor.Label + first))
        {
            return null;
        }

        int[] finite =
        [
            .. others
                .Select(other => other.Column)
                .Where(column => fit.Fitted.At(column)!.Estimate is not null)
                .Take(MaxLevelsTried),
        ];
        bool hasInfinite = others.Any(other => fit.Fitted.At(other.Column)!.Limit is not null);
        if (finite.Length == 0 ? hasInfinite : finite.Any(column => IsEstimable(column, null)))
        {
            return $"{new Code(first)} for {new Code(factor.Label)}";
        }

        string? standIn = others
            .Where(other => fit.Fitted.At(other.Column)! is { Estimate: null, Limit: null })
            .Reverse()
            .Take(MaxLevelsTried)
            .FirstOrDefault(other => finite.Any(column => IsEstimable(column, other.Column)))
            .Level;
        return standIn is null
            ? null
            : Prose.Of(
                $"{new Code(standIn)} for {new Code(factor.Label)} (the fit cannot compare them with {new Code(first)})"
            );
    }

    /// <summary>The fit determines a coefficient, or its difference from another.</summary>
    private bool IsEstimable(int column, int? less)
    {
        var contrast = new double[fit.Fitted.Linear.Values.Length];
        contrast[column] = 1;
        if (less is { } other)
        {
            contrast[other] = -1;
        }

        return fit.Fitted.Linear.Determines(SparseVector.Of(contrast));
    }
}
