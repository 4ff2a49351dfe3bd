using System.CommandLine;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Output;
using GlmDerive.Scoring;

namespace GlmDerive.Cli.Models;

/// <summary><c>glmderive predict</c>.</summary>
internal sealed class PredictCommand : RowCommand
{
    private readonly Option<string> type;
    private readonly Option<string> level;

    public PredictCommand()
        : base(
            "predict",
            "Predicts for each row of a data file, from a saved model.",
            "glmderive predict model.json insurance.csv --keep District,Age --output scored.csv"
        )
    {
        type = Choice(
            "--type",
            "E[Y], the linear predictor, the mean of T(y), or the declared parameter. Default: response.",
            "response",
            "link",
            "mean",
            "parameter"
        );
        level = Value("--level", "0.95", "The confidence level of the interval.");
    }

    protected override RowTable Rows(
        ParseResult arguments,
        GlmModel model,
        IRowSource source,
        string[] kept,
        RowNotes notes,
        CancellationToken cancellation
    )
    {
        var scorer = new Scorer(model, arguments.Choice<PredictionType>(type), arguments.Level(level));
        return new RowTable(
            kept,
            ["prediction", "standard_error", "lower", "upper"],
            scorer
                .Score(source, kept, notes, cancellation)
                .Select(batch => new RowBatch(batch.Table, (row, column) => Figure(in batch.Results[row], column))),
            cancellation
        );
    }

    private static double? Figure(in Prediction prediction, int column) =>
        column switch
        {
            0 => prediction.Value,
            1 => prediction.StandardError,
            2 => prediction.Lower,
            _ => prediction.Upper,
        };
}
