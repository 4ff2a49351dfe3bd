using GlmDerive.Designs;
using GlmDerive.Formulas;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Passes.Coordinates;

/// <summary>Finds the factor whose columns are eliminated: the one that has the most.</summary>
internal static class LevelBlocks
{
    /// <summary>Beyond this size a core of absorbed factors costs less to solve by iteration than to factor.</summary>
    private const int LargestFactoredCore = 4000;

    /// <summary>Null where no factor has so many levels.</summary>
    /// <param name="columns">The coordinates.</param>
    /// <param name="leastLevels">The fewest levels that are worth it.</param>
    public static Elimination? Of(Parametrisation columns, int leastLevels)
    {
        if (Array.TrueForAll(columns.Predictors, predictor => predictor.Map.Coded.Length == 0))
        {
            return null;
        }

        List<Use>? largest = columns
            .Predictors.Where(predictor => predictor.Whitening is null)
            .SelectMany(predictor => predictor.Layout.Design.Terms, (predictor, term) => (predictor, term))
            .SelectMany(pair => pair.term.Factors, (pair, factor) => new Use(pair.predictor.Layout, pair.term, factor))
            .Where(use => use.Factor.Levels.Length >= leastLevels && use.Term.Role != TermRole.Smooth)
            .Where(use => use.Term.Role != TermRole.Random || use.Factor == use.Term.Factors[^1])
            .GroupBy(use => (use.Factor.Label, use.Factor.Levels.Length), (_, uses) => uses.ToList())
            .MaxBy(uses => uses.Sum(use => (long)use.Term.ColumnCount));
        if (largest is null)
        {
            return null;
        }

        var blockOf = new int[columns.Count];
        Array.Fill(blockOf, Elimination.InCore);
        foreach ((PredictorLayout predictor, DesignTerm term, TermFactor factor) in largest)
        {
            for (int column = 0; column < term.ColumnCount; column++)
            {
                if (columns.CoordinateOf(predictor.FirstColumn + term.FirstColumn + column) is >= 0 and var coordinate)
                {
                    blockOf[coordinate] = factor.LevelOf(column);
                }
            }
        }

        bool isIterative =
            largest[0].Term.Role == TermRole.Absorbed
            && blockOf.AsSpan().Count(Elimination.InCore) > LargestFactoredCore
            && columns.Predictors.All(own =>
                !own.Layout.Design.Has(TermRole.Smooth) && !own.Layout.Design.Has(TermRole.Random)
            )
            && columns.Predictors.Sum(own => own.Layout.Design.Reported.Count()) <= LargestFactoredCore;
        return new(blockOf, largest[0].Factor.Levels.Length) { IsIterative = isIterative };
    }

    private sealed record Use(PredictorLayout Predictor, DesignTerm Term, TermFactor Factor);
}
