using System.Text.RegularExpressions;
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

/// <summary>Fits a GLM as a step of a pipeline.</summary>
public sealed class GlmTrainer : IEstimator<GlmTransformer>
{
    private readonly string formula;
    private readonly Family family;
    private readonly FitOptions? options;
    private readonly bool classifies;

    internal GlmTrainer(string formula, Family family, FitOptions? options, bool classifies)
    {
        ArgumentNullException.ThrowIfNull(formula);
        ArgumentNullException.ThrowIfNull(family);
        (this.formula, this.family, this.options, this.classifies) = (formula, family, options, classifies);
    }

    /// <inheritdoc/>
    public GlmTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        string expanded = ViewColumn
            .Of(input.Schema)
            .Where(column => column.IsVector)
            .Aggregate(formula, (text, vector) =>
                Regex.Replace(text, $@"(?<![\w.`]){Regex.Escape(vector.Source.Name)}(?![\w.`])", _ =>
                    $"({string.Join(" + ", vector.Names)})"
                )
            );
        return new(GlmDerive.Glm.Fit(expanded, input.ToGlmTable(), family, options), classifies);
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        // ML.NET lets only its own estimators describe a column.
        TransformsCatalog transforms = new MLContext().Transforms;
        return classifies
            ? transforms.CustomMapping<NoColumns, Classified>((_, _) => { }, null).GetOutputSchema(inputSchema)
            : transforms.CustomMapping<NoColumns, Scored>((_, _) => { }, null).GetOutputSchema(inputSchema);
    }

    private sealed class NoColumns;

    private class Scored
    {
        public float Score { get; set; }

        public float StandardError { get; set; }

        public float Lower { get; set; }

        public float Upper { get; set; }
    }

    private sealed class Classified : Scored
    {
        public float Probability { get; set; }

        public bool PredictedLabel { get; set; }
    }
}
