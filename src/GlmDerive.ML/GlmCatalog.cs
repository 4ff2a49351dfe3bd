using Microsoft.ML;

namespace GlmDerive.ML;

/// <summary>Adds GLMs to ML.NET's catalogues of trainers.</summary>
public static class GlmCatalog
{
    /// <summary>
    /// A trainer whose <c>Score</c> is E[Y], with its <c>StandardError</c>, <c>Lower</c> and <c>Upper</c>.
    /// </summary>
    /// <param name="catalog">The catalogue.</param>
    /// <param name="formula">Such as <c>Label ~ Features + offset(log(Years))</c>. A vector stands for its slots.</param>
    /// <param name="family">The family.</param>
    /// <param name="options">The link, the weights, a penalty and so on.</param>
    public static GlmTrainer Glm(
        this RegressionCatalog.RegressionTrainers catalog,
        string formula,
        Family family,
        FitOptions? options = null
    ) => new(formula, family, options, classifies: false);

    /// <summary>
    /// A trainer whose <c>Score</c> is the linear predictor, with its <c>StandardError</c>, <c>Lower</c> and
    /// <c>Upper</c>; and with the <c>Probability</c> and the <c>PredictedLabel</c>.
    /// </summary>
    /// <inheritdoc cref="Glm(RegressionCatalog.RegressionTrainers, string, Family, FitOptions?)" path="/param"/>
    public static GlmTrainer GlmClassifier(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        string formula,
        Family family,
        FitOptions? options = null
    ) => new(formula, family, options, classifies: true);
}
