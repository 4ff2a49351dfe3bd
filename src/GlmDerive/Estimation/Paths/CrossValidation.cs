using GlmDerive.Foundation;

namespace GlmDerive.Estimation.Paths;

/// <summary>From the folds' held-out deviances to a choice of λ.</summary>
internal static class CrossValidation
{
    /// <summary>As in cv.glmnet, the spread is that of the rows where a fold has fewer, since its mean is of no use.</summary>
    private const int LeastRowsToFold = 3;

    /// <summary>The held-out deviance for a unit of weight at one λ, and its standard error.</summary>
    public static (double Mean, double StandardError) Summarise((FoldSolution Fit, double Weight)[] folds, long rows)
    {
        double total = folds.Sum(fold => fold.Weight),
            mean = folds.Sum(fold => fold.Fit.HeldOut) / total;
        double variance =
            rows < LeastRowsToFold * folds.Length
                ? ((folds.Sum(fold => fold.Fit.HeldOutSquares) / total) - (mean * mean)) / (rows - 1)
                : folds.Sum(fold => fold.Weight * Math.Pow((fold.Fit.HeldOut / fold.Weight) - mean, 2))
                    / total
                    / (folds.Length - 1);
        return (mean, Math.Sqrt(variance));
    }

    public static PathStep Choose(PathStep[] steps, LambdaRule rule)
    {
        PathStep best = steps.Where(step => double.IsFinite(step.Deviance)).MinBy(step => step.Deviance)
            ?? throw new GlmInputException(
                "no-cross-validation",
                "At every λ some held-out row has an infinite deviance, or a mean outside the family's range. "
                    + $"Choose a link that covers the whole range, or give "
                    + $"{Advice.Option("PenaltyOptions.Lambda", "--lambda")} a number."
            );
        return rule == LambdaRule.Minimum
            ? best
            : Array.Find(steps, step => step.Deviance <= best.Deviance + best.StandardError) ?? best;
    }
}
