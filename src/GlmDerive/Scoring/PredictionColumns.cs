using GlmDerive.Models;
using GlmDerive.Tables;

namespace GlmDerive.Scoring;

/// <summary>
/// Predictions as the columns of a table: four figures, or four for each level of a factor response or for each point.
/// </summary>
internal sealed class PredictionColumns
{
    private readonly string[] suffixes;
    private readonly string estimate;

    public PredictionColumns(FittedContents model, PredictOptions options)
    {
        bool givesAllLevels = options is { Type: PredictionType.Probability, Part: null };
        (Scorer, suffixes) =
            options.Points is { } points
                ? (Scorer.OfPoints(model, options), Array.ConvertAll(points, point => "_" + NumberText.Write(point)))
            : givesAllLevels
                ? (
                    Scorer.OfLevels(model, options),
                    Array.ConvertAll(model.Encoding.ResponseLevels!, name => "_" + name)
                )
            : (Scorer.Of(model, options), [""]);
        estimate = givesAllLevels ? "probability" : "prediction";
    }

    public Scorer Scorer { get; }

    public string[] Names => NamesWith("standard_error");

    public string[] JsonKeys => NamesWith("standardError");

    public double? Figure(Prediction[] results, int row, int column)
    {
        ref Prediction prediction = ref results[(row * suffixes.Length) + (column % suffixes.Length)];
        return (column / suffixes.Length) switch
        {
            0 => prediction.Value,
            1 => prediction.StandardError,
            2 => prediction.Lower,
            _ => prediction.Upper,
        };
    }

    public PredictionStatus StatusOf(Prediction[] results, int row) =>
        Scorer.FirstFault(results.AsSpan(row * suffixes.Length, suffixes.Length));

    private string[] NamesWith(string error) =>
        [
            .. ((string[])[estimate, error, "lower", "upper"]).SelectMany(figure =>
                suffixes.Select(suffix => figure + suffix)
            ),
        ];
}
