using System.CommandLine;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Output;
using GlmDerive.Models;
using GlmDerive.Scoring;

namespace GlmDerive.Cli.Models;

/// <summary><c>glmderive predict</c>.</summary>
internal sealed class PredictCommand : RowCommand
{
    private readonly Option<string> type;
    private readonly Option<string> part;
    private readonly Option<string> at;
    private readonly Option<string> level;
    private readonly Option<bool> population;
    private readonly Option<bool> skipUnseen;

    public PredictCommand()
        : base(
            "predict",
            "Predicts for each row of a data file, from a saved model.",
            "glmderive predict model.json insurance.csv --keep District,Age --output scored.csv",
            "glmderive predict weibull.json patients.csv --type survival --at 365"
        )
    {
        type = Choice(
            "--type",
            "What to predict. Default: response, or probability for a multinomial or ordinal model.",
            "response",
            "link",
            "mean",
            "parameter",
            "variance",
            "quantile",
            "survival",
            "density",
            "probability"
        );
        part = Value(
            "--part",
            "NAME",
            "The part whose link or parameter is wanted, such as zi; or the one level of a probability."
        );
        at = Value(
            "--at",
            "X",
            "The probability of a quantile, or the response at which survival or density is taken."
        );
        level = Value("--level", "0.95", "The confidence level of the interval.");
        population = Flag("--population", "Takes every random effect as 0.");
        skipUnseen = Flag("--skip-unseen-levels", "Gives a row with a new level no prediction, rather than stopping.");
    }

    public override string Remarks =>
        "response is E[Y], link the linear predictor, mean the mean of a family's T(y), and parameter the "
        + "declared parameter. variance, quantile, survival (P(Y > X)) and density describe Y before "
        + "censoring and truncation, extra zeros included.";

    protected override RowTable Rows(
        ParseResult arguments,
        FittedContents model,
        IRowSource source,
        string[] kept,
        RowNotes notes,
        CancellationToken cancellation
    )
    {
        bool modelsLevels = model is LikelihoodContents { Structure.Choice.Categories: not null };
        var options = new PredictOptions
        {
            Type =
                modelsLevels && arguments.GetValue(type) is null
                    ? PredictionType.Probability
                    : arguments.Choice<PredictionType>(type),
            Part = arguments.GetValue(part),
            At = arguments.Number(at),
            Level = arguments.Level(level),
            Population = arguments.GetValue(population),
            SkipUnseenLevels = arguments.GetValue(skipUnseen),
        };
        bool givesAllLevels = options is { Type: PredictionType.Probability, Part: null };
        Scorer scorer = givesAllLevels ? Scorer.OfLevels(model, options) : Scorer.Of(model, options);
        string[] suffixes = givesAllLevels
            ? Array.ConvertAll(model.Encoding.ResponseLevels!, name => "_" + name)
            : [""];
        string estimate = givesAllLevels ? "probability" : "prediction";
        int width = suffixes.Length;
        IEnumerable<RowBatch> batches = scorer
            .Score(source, kept, notes, cancellation)
            .Select(batch => new RowBatch(batch.Table, (row, column) =>
                Figure(in batch.Results[(row * width) + (column % width)], column / width)
            ));
        return new RowTable(kept, Names(estimate, "standard_error", "lower", "upper"), batches, cancellation)
        {
            JsonKeys = Names(estimate, "standardError", "lower", "upper"),
        };

        string[] Names(params string[] figures) =>
            [.. figures.SelectMany(figure => suffixes.Select(suffix => figure + suffix))];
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
