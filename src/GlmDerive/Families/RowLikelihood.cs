namespace GlmDerive.Families;

/// <summary>
/// A row's log-likelihood ℓ as a function of its K linear predictors: all that a pass knows of a model. A GLM has
/// K = 1. Stateless, so threads share it.
/// </summary>
internal abstract class RowLikelihood
{
    public abstract int PredictorCount { get; }

    /// <summary>
    /// Fills a block's <c>Objective</c> (−2ℓ, up to a term that no predictor moves), each <c>ScoreOf</c> (∂ℓ/∂η) and
    /// each <c>WeightOf</c> (−∂²ℓ/∂η∂η′; a GLM gives its expectation). A row outside the domain has a NaN objective.
    /// </summary>
    /// <param name="rows">The responses, symbols and predictors.</param>
    /// <param name="extras">What else to fill.</param>
    /// <param name="mayBeRough">The terms only steer, so nothing need bound their rounding error.</param>
    public abstract void Evaluate(RowBuffers rows, RowOutputs extras, bool mayBeRough = false);
}
