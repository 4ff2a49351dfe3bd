using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Passes;

/// <summary>What the s and the W of Xᵀs and XᵀWX are.</summary>
internal abstract record Summands
{
    /// <summary>Fills the block's scores and weights, and adds to any totals.</summary>
    public abstract void Fill(RowBlock block, PointTotals totals);
}

/// <summary>A function of each row's predictors, to be minimised: by default −2 times the log-likelihood.</summary>
internal record RowObjective
{
    public static RowObjective Likelihood { get; } = new();

    /// <summary>From the block's predictors, fills its objective, scores and weights.</summary>
    public virtual void Fill(RowBlock block, Evaluation evaluation, PointTotals totals) =>
        block.Evaluate(evaluation, totals);
}

/// <summary>An objective's derivatives at one position.</summary>
internal sealed record ObjectiveSummands(RowObjective Objective, LinearPredictor[] Predictors, Evaluation Evaluation)
    : Summands
{
    public ObjectiveSummands(LinearPredictor[] predictors, Curvature curvature)
        : this(RowObjective.Likelihood, predictors, new Evaluation(curvature)) { }

    public override void Fill(RowBlock block, PointTotals totals)
    {
        block.Predict(Predictors);
        Objective.Fill(block, Evaluation, totals);
        totals.Add(block.Terms, Predictors.Length);
    }
}

/// <summary>A weight of 1 in each row that helps to determine the coefficients, and 0 in the others.</summary>
internal sealed record UnitWeights : Summands
{
    public override void Fill(RowBlock block, PointTotals totals)
    {
        Span<double> weight = block.Terms.Weight[..block.Count];
        weight.Fill(1);
        for (int row = 0; (block.AnyInactive || block.Observations.Separated is not null) && row < weight.Length; row++)
        {
            weight[row] = block.IsInformative(row) ? 1 : 0;
        }

        for (int k = 1; k < block.Terms.PredictorCount; k++)
        {
            weight.CopyTo(block.Terms.WeightOf(k, k));
        }

        ClearCrossWeights(block);
    }

    /// <summary>Leaves each predictor's columns a block of XᵀWX of their own.</summary>
    public static void ClearCrossWeights(RowBlock block)
    {
        for (int k = 1; k < block.Terms.PredictorCount; k++)
        {
            for (int j = 0; j < k; j++)
            {
                block.Terms.WeightOf(k, j).Clear();
            }
        }
    }
}
