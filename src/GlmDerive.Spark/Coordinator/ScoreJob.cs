using System.Text.Json.Nodes;
using GlmDerive.Designs.Subsets;
using GlmDerive.Models;
using GlmDerive.Scoring;
using GlmDerive.Spark.Worker;

namespace GlmDerive.Spark.Coordinator;

/// <summary>The job whose executors write predictions.</summary>
internal sealed class ScoreJob(
    Driver driver,
    SourceSchema schema,
    FittedContents model,
    PredictOptions options,
    RowSelector? selector
)
{
    public List<GlmWarning> Run(string output, IReadOnlyList<string> keep)
    {
        var results = new PredictionColumns(model, options);
        string[] kept = [.. keep.Select(schema.Spelt).Distinct()],
            needed = [.. results.Scorer.Inputs.Select(input => schema.Spelt(input.Name))],
            columns = [.. kept.Union(selector?.WithItsColumns(needed) ?? needed)];
        IEnumerable<string> names = kept.Select(name =>
                results.Names.Contains(name, StringComparer.OrdinalIgnoreCase) ? "input_" + name : name
            )
            .Concat(results.Names);
        JsonNode counts = driver
            .Ask(
                new()
                {
                    ["do"] = "score",
                    ["columns"] = schema.Positions(columns),
                    ["kept"] = new JsonArray([.. kept.Select((_, index) => (JsonNode)index)]),
                    ["names"] = new JsonArray([.. names.Select(name => (JsonNode)name)]),
                    ["statuses"] = Enum.GetValues<PredictionStatus>().Length,
                    ["output"] = output,
                },
                Messages.Write(new ScoreTask(schema, columns, model, options, selector)),
                options.CancellationToken
            )
            .Details["counts"]!;
        return new RowNotes([.. counts.AsArray().Select(count => (long)count!)]).Warnings();
    }
}
