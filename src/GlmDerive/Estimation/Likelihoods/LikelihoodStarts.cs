using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Estimation.Likelihoods;

/// <summary>
/// Turns one value of each predictor into coefficients: the intercepts are fitted alone, and the slopes start from 0.
/// </summary>
/// <param name="values">By predictor, an average row's η.</param>
/// <param name="meanOffsets">By predictor.</param>
internal sealed class LikelihoodStarts(double[] values, double[] meanOffsets)
{
    /// <summary>
    /// The intercepts need no more rows than this, nor more than about a standard error's accuracy. Going further could
    /// run one to its limit.
    /// </summary>
    private const int EnoughRows = 8192,
        MostIterations = 25;

    private const double Decrement = 0.5;

    public double[] FromIntercepts(Objective objective, Parametrisation columns)
    {
        double[] start = Constants(objective, columns);
        bool IsSlope(int column) =>
            columns.Predictors[columns.PredictorOf(column)] is var own
            && !(own.HasIntercept && column == own.Layout.FirstColumn);
        Parametrisation intercepts = columns.Holding(IsSlope, start);
        int thinning = (int)Math.Clamp(objective.Scale.Rows / EnoughRows, 1, int.MaxValue);
        Objective sample = objective with { Rows = objective.Rows with { Thinning = thinning } };
        var each = new Evaluation(Curvature.Expected, IsRough: true);
        var search = new Optimiser(
            sample.Evaluate(intercepts, intercepts.PositionOf(start), each),
            new NewtonSteps(each.Curvature),
            new LineSearch(sample, new TrustRadius(objective.Scale.TailScale)),
            new DecrementBelow(Decrement * objective.Scale.Dispersion!.Value),
            new PassSchedule(each)
        );
        search.Run(MostIterations);
        return search.At.Coefficients;
    }

    /// <summary>
    /// The grid's own values. They suit the extreme rows, which a sample may lack and a moving support must reach.
    /// </summary>
    public double[] Constants(Objective objective, Parametrisation columns)
    {
        if (columns.HoldsAny || Array.Exists(columns.Predictors, own => own is { HasIntercept: false, Count: > 0 }))
        {
            // Without an intercept, or beside held coefficients, the nearest that the columns come to the constants.
            var summands = new ObjectiveSummands(
                new DistanceToConstants(values),
                LinearPredictor.At(columns, new double[columns.Count]),
                default
            );
            (double[] score, ISymmetricSums? products) = objective.Rows.Run(new DesignPass(summands, columns)).Finish();
            return columns.CoefficientsAt(products!.Factorise(objective.Rows.Parallelism).Solve(score));
        }

        var start = new double[columns.ColumnCount];
        foreach ((int k, PredictorColumns own) in columns.Predictors.Index().Where(pair => pair.Item.HasIntercept))
        {
            start[own.Layout.FirstColumn] = values[k] - meanOffsets[k];
        }

        return start;
    }

    private sealed record DistanceToConstants(double[] Values) : RowObjective
    {
        public override void Fill(RowBlock block, Evaluation evaluation, PointTotals totals)
        {
            new UnitWeights().Fill(block, totals);
            for (int k = 0; k < Values.Length; k++)
            {
                for (int row = 0; row < block.Count; row++)
                {
                    block.Terms.ScoreOf(k)[row] = block.Terms.Weight[row] * (Values[k] - block.Terms.EtaOf(k)[row]);
                }
            }
        }
    }
}
