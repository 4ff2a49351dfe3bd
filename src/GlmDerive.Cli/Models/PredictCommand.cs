using System.CommandLine;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Output;
using GlmDerive.Cli.Terminals;
using GlmDerive.Models;
using GlmDerive.Scoring;
using GlmDerive.Tables;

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
    private readonly SparkArguments spark;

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
            "X,...",
            "The probability of a quantile, or the response at which survival or density is taken. "
                + "Each of several gets its own columns."
        );
        level = Value("--level", "0.95", "The confidence level of the interval.");
        population = Flag("--population", "Takes every random effect as 0.");
        skipUnseen = Flag(
            "--skip-unseen-levels",
            "Gives a row with a new level or an undefined term no prediction, rather than stopping."
        );
        spark = new SparkArguments(this);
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
        var columns = new PredictionColumns(model, OptionsOf(arguments, model));
        IEnumerable<RowBatch> batches = columns
            .Scorer.Score(source, kept, notes, cancellation)
            .Select(batch => new RowBatch(batch.Table, (row, column) => columns.Figure(batch.Results, row, column)));
        return new RowTable(kept, columns.Names, batches, cancellation) { JsonKeys = columns.JsonKeys };
    }

    protected override bool RunElsewhere(ParseResult arguments, Terminal terminal)
    {
        if (!spark.IsChosen(arguments))
        {
            return false;
        }

        string output =
            Output.File(arguments) is { } folder && !Output.HasFormat(arguments)
                ? folder
                : throw new GlmInputException(
                    "not-on-spark",
                    "With --spark the executors write Parquet: give --output a new folder, and leave out --format."
                );
        FittedContents model = LoadModel(arguments, terminal);
        var options = OptionsOf(arguments, model) with { CancellationToken = terminal.Cancellation };
        _ = new PredictionColumns(model, options);
        using var rows = spark.Open(
            DataPath(arguments),
            Data.Reading(arguments, terminal, savedMissing: model.MissingMarkers),
            arguments
        );
        terminal.Warn(
            rows.Predict(model, output, KeptColumns(arguments, Header.Of(rows)), options, Subset.Condition(arguments))
        );
        return true;
    }

    private PredictOptions OptionsOf(ParseResult arguments, FittedContents model)
    {
        bool modelsLevels = model is LikelihoodContents { Structure.Choice.Categories: not null };
        double[] points = [.. arguments.Numbers(at)?.Distinct() ?? []];
        return new PredictOptions
        {
            Type =
                modelsLevels && arguments.GetValue(type) is null
                    ? PredictionType.Probability
                    : arguments.Choice<PredictionType>(type),
            Part = arguments.GetValue(part),
            At = points is [var only] ? only : null,
            Points = points.Length > 1 ? points : null,
            Level = arguments.Level(level),
            Population = arguments.GetValue(population),
            SkipUnseenLevels = arguments.GetValue(skipUnseen),
        };
    }
}
