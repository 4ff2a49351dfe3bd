using System.Text.Json;
using GlmDerive.Foundation;
using GlmDerive.Passes.Likelihoods;

namespace GlmDerive.ModelFiles;

/// <summary>What only the model of a likelihood fit has.</summary>
internal static partial class ModelWriter
{
    public const string LikelihoodKey = "likelihood";

    public static string KindOf(LikelihoodChoice choice) =>
        choice.Categories switch
        {
            CategoryModel.Multinomial => "multinomial",
            CategoryModel.Ordinal => "ordinal",
            _ => choice.Family is null ? "distribution" : "family",
        };

    /// <summary>
    /// The link of part k; null where it has none to choose, or has the default of a set that rescales it.
    /// </summary>
    public static Link? LinkOf(LikelihoodStructure structure, int k) =>
        structure switch
        {
            { Choice: { Family: { } family } choice } when k == 0 => choice.Link ?? family.DefaultLink,
            DensityStructure { Density.Predictors: var predictors } => predictors[k].IsRescaled
                ? null
                : predictors[k].Link,
            { Choice: { Categories: CategoryModel.Ordinal } choice } when k == 0 => choice.Link ?? new LogitLink(),
            _ => null,
        };

    private static void WriteLikelihood(Utf8JsonWriter json, LikelihoodStructure structure)
    {
        LikelihoodChoice choice = structure.Choice;
        json.WriteStartObject(LikelihoodKey);
        json.WriteString("kind", KindOf(choice));
        json.WriteString("name", choice.Name);
        json.WriteString("declaration", choice.Family?.Declaration ?? choice.Distribution?.Declaration);
        json.WriteStartObject("symbols");
        foreach (DeclaredSymbol symbol in choice.Symbols)
        {
            json.WriteStartObject(symbol.Name);
            json.WriteFigure("value", symbol.Value);
            json.WriteString("column", choice.ColumnOf(symbol.Name));
            json.WriteEndObject();
        }

        json.WriteEndObject();
        json.WriteObjects(
            "parts",
            structure.Parts.Index(),
            part =>
            {
                json.WriteString("name", part.Item.Name);
                WriteLink(json, LinkOf(structure, part.Index));
            }
        );
        json.WriteString("truncateBelow", choice.TruncateBelow);
        json.WriteString("truncateAbove", choice.TruncateAbove);
        json.WritePropertyName("emptyLevels");
        json.WriteRawValue(OnOneLine([.. choice.EmptyLevels.Select(level => (double)level)]));
        json.WriteEndObject();
        json.WriteString("weights", choice.Weights);
    }
}
