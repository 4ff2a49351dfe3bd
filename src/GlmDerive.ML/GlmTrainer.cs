using System.Text.RegularExpressions;
using GlmDerive.Tables;
using Microsoft.ML;

namespace GlmDerive.ML;

/// <summary>Fits a GLM as a step of a pipeline.</summary>
public sealed partial class GlmTrainer : IEstimator<GlmTransformer>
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
        ILookup<string, ViewColumn> vectors = ViewColumn
            .Of(input.Schema)
            .Where(column => column.IsVector)
            .ToLookup(column => column.Source.Name);
        string expanded = NameOrText()
            .Replace(formula, token =>
                vectors[token.Value.Trim('`')].FirstOrDefault() is { } vector
                    ? $"({string.Join(" + ", vector.Names.Select(FormulaName.Of))})"
                    : token.Value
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

    [GeneratedRegex("""`[^`]*`|"[^"]*"|'[^']*'|[\w.]+""")]
    private static partial Regex NameOrText();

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
